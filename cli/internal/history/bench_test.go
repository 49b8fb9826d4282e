package history

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"
	"time"

	"github.com/regspec/regspec/invariants"
)

var keep = flag.String("keep", "", "a `folder` in which BenchmarkFile leaves its histories")

// writeHistory saves JSON Lines from 50 clients of atomic registers. Half of the
// operations write, and no value is written twice.
func writeHistory(b *testing.B, path string, operations, keys int) {
	b.Helper()
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	type client struct {
		step, key, value int
		f                string
	}
	out, rng := bufio.NewWriterSize(file, 1<<20), rand.New(rand.NewPCG(5, 6))
	clients, registers := make([]client, 50), make([]int, keys)
	log := func(p int, phase string, c *client) {
		line := strconv.AppendInt(append(out.AvailableBuffer(), `{"process": `...), int64(p), 10)
		line = append(append(append(append(line, `, "type": "`...), phase...), `", "f": "`...), c.f...)
		if line = append(line, '"'); keys > 1 {
			line = strconv.AppendInt(append(line, `, "key": `...), int64(c.key), 10)
		}
		if line = append(line, `, "value": `...); c.value == 0 {
			line = append(line, "null"...)
		} else {
			line = strconv.AppendInt(line, int64(c.value), 10)
		}
		_, _ = out.Write(append(line, "}\n"...)) // Flush has the error
	}
	for started, ended := 0, 0; ended < operations; {
		p := rng.IntN(len(clients))
		switch c := &clients[p]; {
		case c.step == 0 && started < operations:
			started++
			if *c = (client{step: 1, key: rng.IntN(keys), f: "read"}); rng.IntN(2) == 0 {
				c.f, c.value = "write", started
			}
			log(p, "invoke", c)
		case c.step == 1 && c.f == "write":
			c.step, registers[c.key] = 2, c.value
		case c.step == 1:
			c.step, c.value = 2, registers[c.key]
		case c.step == 2:
			c.step, ended = 0, ended+1
			log(p, "ok", c)
		}
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
}

// peakMemory returns the most that the process was seen to hold during some work.
func peakMemory(work func()) (peak int64) {
	debug.FreeOSMemory()
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	for {
		select {
		case <-done:
			return peak
		case <-time.After(5 * time.Millisecond):
			peak = max(peak, memoryInUse())
		}
	}
}

func readAndJudge(in *os.File) error {
	file, err := Reader{}.Read(in)
	if err != nil {
		return err
	}
	report, err := file.Judge("", Options{Workers: runtime.GOMAXPROCS(0)})
	if err == nil && report.Verdict(invariants.Atomic) != invariants.Holds {
		err = fmt.Errorf("the history is not atomic: %s", report.Text())
	}
	return err
}

func onlyDecode(in *os.File) (err error) {
	var entry struct {
		Process, Key, Value int
		Type, F             string
	}
	for lines := bufio.NewScanner(in); err == nil && lines.Scan(); {
		err = json.Unmarshal(lines.Bytes(), &entry)
	}
	return err
}

// BenchmarkFile reads a file and judges every level. Its peer is encoding/json,
// which only decodes the same lines.
func BenchmarkFile(b *testing.B) {
	for _, size := range []struct{ operations, keys int }{{1_000_000, 1}, {10_000_000, 1}, {10_000_000, 1000}} {
		b.Run(fmt.Sprintf("ops=%d/keys=%d", size.operations, size.keys), func(b *testing.B) {
			path := filepath.Join(cmp.Or(*keep, b.TempDir()), fmt.Sprintf("%d-on-%d.jsonl", size.operations, size.keys))
			writeHistory(b, path, size.operations, size.keys)
			run := func(name string, work func(*os.File) error) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						in, err := os.Open(path)
						if err != nil {
							b.Fatal(err)
						}
						peak := peakMemory(func() { err = errors.Join(work(in), in.Close()) })
						if err != nil {
							b.Fatal(err)
						}
						b.ReportMetric(float64(peak)/float64(size.operations), "peak-B/operation")
					}
				})
			}
			if run("regspec", readAndJudge); size.operations <= 1_000_000 {
				run("encoding-json", onlyDecode)
			}
		})
	}
}

package conform_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli/internal/conform"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

const honestServers = "multiwriter byzantine=0 clients=3"

func writeLog(t testing.TB, to io.Writer, instance string, messages int, without ...string) {
	t.Helper()
	repairs, err := registry.Repairs(proofs.Repaired, without...)
	if err != nil {
		t.Fatal(err)
	}
	words := strings.Fields(instance)
	d, err := registry.Deploy(explore.Origin{Protocol: words[0], Args: words[1:], Repairs: repairs}, proofs.DeployOptions{Symbols: true})
	if err == nil {
		err = conform.WriteLog(to, d, messages)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func logLines(t *testing.T, instance string, messages int, without ...string) []string {
	t.Helper()
	var log strings.Builder
	writeLog(t, &log, instance, messages, without...)
	return slices.Collect(strings.Lines(log.String()))
}

func checkLog(t *testing.T, args string, lines []string) output {
	t.Helper()
	return regspec(t, strings.Join(lines, ""), "conform "+args+" --log -")
}

func author(text string) string {
	line, _ := wire.Parse([]byte(text))
	if line.Event == wire.Sending {
		return line.Src
	}
	return line.Dest
}

func byProcess(lines []string) []string {
	return slices.SortedStableFunc(slices.Values(lines), func(a, b string) int { return strings.Compare(author(a), author(b)) })
}

func find(t *testing.T, lines []string, from int, words ...string) int {
	t.Helper()
	for i, line := range lines[from:] {
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(line, word) }) {
			return from + i
		}
	}
	t.Fatalf("no line has %q", words)
	return 0
}

func TestALogNeedsOnlyEachProcesssOwnOrder(t *testing.T) {
	for _, instance := range []string{honestServers, "coded/bounded clients=2", "space/adaptive clients=3", "stabilizing/atomic byzantine=0"} {
		protocol, lines := strings.Fields(instance)[0], logLines(t, instance, 300)
		asRun := checkLog(t, protocol+" --json", lines).expect(t, 0).result(t)
		apart := checkLog(t, protocol+" --json", byProcess(lines)).expect(t, 0).result(t)
		if asRun.Steps < 300 || apart.Steps != asRun.Steps || apart.Entries != int64(len(lines)) {
			t.Errorf("%s: %d steps as it ran, and %d in %d of %d lines by process", protocol, asRun.Steps, apart.Steps, apart.Entries, len(lines))
		}
	}
}

func TestALogMayHaveSomeProcessesAndManyKeys(t *testing.T) {
	lines := logLines(t, honestServers, 200)
	checkLog(t, "multiwriter", slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return author(line) != "s2" })).expect(t, 0)
	var keyed []string
	for _, line := range lines {
		keyed = append(keyed, `{"key":"a",`+line[1:], `{"key":"b",`+line[1:])
	}
	checkLog(t, "multiwriter", keyed).expect(t, 0)
	checkLog(t, "multiwriter", []string{strings.ReplaceAll(strings.Join(keyed, ""), `"key":"b"`, `"key":"a"`)}).expect(t, 1, `key "a"`)
}

func TestTimersThatSendNeedNotBeLogged(t *testing.T) {
	lines := logLines(t, "coded/unbounded clients=2", 300)
	fewer := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.Contains(line, `"timer"`) && strings.Contains(line, `"peer"`) })
	if checkLog(t, "coded/unbounded", fewer).expect(t, 0); len(fewer) == len(lines) {
		t.Error("the log has no such timer")
	}
}

func TestTheFirstUnexplainedLineIsNamed(t *testing.T) {
	inOrder := logLines(t, honestServers, 300)
	for _, lines := range [][]string{inOrder, byProcess(inOrder)} {
		wantLine := func(at int, edited []string, says string) {
			t.Helper()
			if d := checkLog(t, "multiwriter --json", edited).expect(t, 1, says).result(t).Findings[0].Difference; d.Line != at+1 {
				t.Errorf("got %+v, want line %d", d, at+1)
			}
		}
		replaced := func(at int, before, after string) []string {
			return slices.Replace(slices.Clone(lines), at, at+1, strings.Replace(lines[at], before, after, 1))
		}
		at := find(t, lines, 50, `"read_ok"`)
		wantLine(at, replaced(at, `"read_ok","value":`, `"read_ok","value":"x","was":`), "allowed")
		wantLine(at+1, slices.Insert(slices.Clone(lines), at, lines[at]), "allowed")
		at = find(t, lines, 50, `"recv"`, `"write_ack"`)
		wantLine(at, replaced(at, `"t":`, `"t":99`), "send that message")
		// What is left out is missed when the process goes on.
		at = find(t, lines, 50, `"write_ok"`)
		shorter := slices.Delete(slices.Clone(lines), at, at+1)
		wantLine(find(t, shorter, at, `"recv"`, fmt.Sprintf(`"dest":%q`, author(lines[at]))), shorter, "write_ok")
	}
}

func TestALogShowsAnErratum(t *testing.T) {
	lines := logLines(t, "coded/bounded clients=2", 1000, "coded/final-share")
	checkLog(t, "coded/bounded", lines).expect(t, 1, "differs from the specification (coded/final-share)")
	for _, malformed := range []string{lines[0][:30], "junk\n", `{"event":"recv","src":"c1","dest":"s99","body":{}}`} {
		checkLog(t, "coded/bounded", append(slices.Clip(lines), malformed)).expect(t, 1, "differs from the specification (coded/final-share)")
	}
}

func TestALogMayBeGzippedOrComeFromWindows(t *testing.T) {
	text := strings.Join(logLines(t, honestServers, 50), "")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	want := checkLog(t, "multiwriter", []string{text}).expect(t, 0)
	for _, variant := range []string{zipped.String(), "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n\r\n")} {
		if got := checkLog(t, "multiwriter", []string{variant}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	checkLog(t, "multiwriter", []string{zipped.String()[:zipped.Len()/2]}).expect(t, 2, "unexpected EOF")
}

func TestABadLogIsRefused(t *testing.T) {
	const done = `{"event":"recv","src":"c1","dest":"s1","body":{"type":"done"}}` + "\n"
	init := func(fields string) string {
		return `{"event":"recv","src":"regspec","dest":"s1","body":{"type":"init","node_id":"s1",` + fields + "}}\n"
	}
	for log, says := range map[string]string{
		"":                              "no step",
		init(`"format":1`):              "no step",
		done + done[:30]:                "line 2: the last line is cut off",
		done + done[:30] + "\n":         "line 2: not a JSON object",
		done + "[1]":                    "line 2: not a JSON object",
		`{"event":"recv"}`:              "needs a src",
		"[" + done + "]":                "it is a JSON array",
		"[\n" + done + "]":              "it is a JSON array",
		"[INFO] ready\n":                "line 1: not a JSON object",
		init(`"format":"1"`):            `line 1: its "format" cannot be a JSON string`,
		init(`"format":2`):              "format 2",
		init(`"protocol":"space/safe"`): "not for multiwriter",
		init(`"params":{"m":1}`):        `"m"`,
		init(`"params":{"n":4}`) + init(`"params":{"n":5}`): "line 2: this init has the parameters",
		strings.Replace(done, "recv", "got", 1):             `"recv" or "send"`,
		strings.Replace(done, "s1", "s9", 1):                `"s9" is none of the processes`,
		strings.Replace(done, "done", "undone", 1):          `"undone" is none of`,
		strings.Replace(done, "done", "get_info", 1):        `"t"`,
	} {
		checkLog(t, "multiwriter", []string{log}).expect(t, 2, says)
	}
}

// heapWatcher notes the most memory in use as a file is read.
type heapWatcher struct {
	io.ReadSeeker
	unwatched int
	peak      uint64
}

func (w *heapWatcher) Read(p []byte) (int, error) {
	if w.unwatched -= len(p); w.unwatched < 0 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		w.unwatched, w.peak = 4<<20, max(w.peak, stats.HeapAlloc)
	}
	return w.ReadSeeker.Read(p)
}

// Each message is two lines of the log: it is sent, and it is received.
func BenchmarkLog(b *testing.B) {
	for _, instance := range []string{honestServers, "coded/bounded clients=3", "space/adaptive clients=3", "stabilizing/atomic byzantine=0"} {
		for _, messages := range []int{100_000, 1_000_000} {
			protocol := strings.Fields(instance)[0]
			b.Run(fmt.Sprintf("%s/%d", strings.ReplaceAll(protocol, "/", "-"), messages), func(b *testing.B) {
				file, err := os.Create(filepath.Join(b.TempDir(), "log.jsonl"))
				if err != nil {
					b.Fatal(err)
				}
				defer file.Close()
				buffered := bufio.NewWriter(file)
				if writeLog(b, buffered, instance, messages); buffered.Flush() != nil {
					b.Fatal("cannot write the log")
				}
				log := &heapWatcher{ReadSeeker: file}
				for b.Loop() {
					r, err := conform.CheckLog(b.Context(), registry, conform.Options{Protocol: protocol}, log)
					if err != nil || r.Verdict != explore.Sampled || r.Steps < int64(messages) {
						b.Fatalf("%v: %+v", err, r)
					}
					b.ReportMetric(float64(r.Entries), "lines")
				}
				b.ReportMetric(float64(log.peak)/1e6, "live-MB")
			})
		}
	}
}

package history

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/regspec/regspec/invariants"
)

// BenchmarkFile reads JSON Lines and judges every level, beside encoding/json
// only decoding the same lines.
func BenchmarkFile(b *testing.B) {
	for _, operations := range []int{100_000, 1_000_000} {
		text, _ := record(rand.New(rand.NewPCG(5, 6)), operations, 50, 0, 0)
		run := func(name string, work func() error) {
			b.Run(fmt.Sprintf("ops=%d/%s", operations, name), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					if err := work(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		run("regspec", func() error {
			file, err := read(text, "initial=0")
			if err != nil {
				return err
			}
			report, err := file.Judge("", Options{})
			if err == nil && report.Verdict(invariants.Atomic) != invariants.Holds {
				err = fmt.Errorf("the history is not atomic: %s", report.Text())
			}
			return err
		})
		run("encoding-json", func() error {
			var entry struct {
				Process, Value int
				Type, F        string
			}
			for lines := bufio.NewScanner(strings.NewReader(text)); lines.Scan(); {
				if err := json.Unmarshal(lines.Bytes(), &entry); err != nil {
					return err
				}
			}
			return nil
		})
	}
}

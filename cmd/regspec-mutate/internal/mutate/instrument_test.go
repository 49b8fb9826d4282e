package mutate

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const handler = `package toy

type step struct{}

func (s step) At(string, int) step { return s }
func (step) Send()                 {}

func handle(s step, acks, quorum int) (done bool) {
	s.At("fig", 1)
	acks++
	if acks > 0 {
		s.At("fig", 2).Send()
	}
	done = acks >= quorum
	return done
}
`

const other = `package toy

func same(a, b int) bool { return a == b }

func (s step) String() string { return map[bool]string{}[s == s] }

//regspec:wiring
func valid(n int) bool { return n > 0 }
`

const wired = `//regspec:wiring

package toy

func large(n int) bool { return n > 9 }
`

const replaced = `package toy

func NewFigure(id string) string { return id }

var fig2 = NewFigure("toy/fig2")

func printed(s step, n int) bool { s.At(fig2, 1); return n == 1 && odd(n) && shared(n) }

func odd(n int) bool { return n != 2 }

func shared(n int) bool { return n != 3 }

//regspec:replaces toy/fig2
func repaired(n int) bool { return shared(n) }

//regspec:mutate
func checked(s step, n int) bool { s.At(fig2, 2); return even(n) }

func even(n int) bool { return n != 5 }
`

func TestAllButWiringIsInstrumented(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"handler.go": handler, "other.go": other, "wired.go": wired, "replaced.go": replaced} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	sites, texts, err := instrumentPackage(".")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range sites {
		got = append(got, filepath.Base(s.String()))
	}
	want := []string{
		"handler.go:10: drop `acks++`",
		"handler.go:11: flip `acks > 0`",
		"handler.go:12: drop `s.At(\"fig\", 2).Send()`",
		"handler.go:14: drop `done = acks >= quorum`",
		"handler.go:14: flip `acks >= quorum`",
		"handler.go:14: right side +1 `acks >= quorum`",
		"handler.go:14: right side -1 `acks >= quorum`",
		"other.go:3: flip `a == b`",
		"replaced.go:11: flip `n != 3`",
		"replaced.go:19: flip `n != 5`",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	const nested = "\tif !mutant.On(4) { done = mutant.Flip(5, acks >= mutant.Shift(6, quorum)) }"
	if line := strings.Split(texts["handler.go"], "\n")[13]; line != nested || len(texts) != 3 {
		t.Errorf("%d files changed, and line 14 is %s", len(texts), line)
	}
}

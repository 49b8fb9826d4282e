package listings

import (
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/all"
)

func listerOf(t *testing.T, registry *proofs.Registry) *Lister {
	t.Helper()
	index, err := xref.New(registry)
	if err != nil {
		t.Fatal(err)
	}
	return New(registry, index)
}

const preamble = `package p

var fig = model.NewFigure("p/fig", "", "1-9", "")

var next = model.NewFigure("p/next", "", "1-9", "").Extending(fig)

`

// list returns a view of some source on one line. Its switches A and B are those of the errata p/a and p/b.
func list(t *testing.T, source, figure, view string) string {
	t.Helper()
	base := model.NewFigure("p/fig", "", "1-9", "")
	listing, err := listerOf(t, proofs.NewRegistry(proofs.Paper{
		Key: "p", Figures: []*model.Figure{base, model.NewFigure("p/next", "", "1-9", "").Extending(base)},
		Sources: []proofs.Source{{Dir: "p", Files: fstest.MapFS{"p.go": {Data: []byte(preamble + source)}}}},
		Errata:  []proofs.Erratum{{ID: "p/a", Switch: "A"}, {ID: "p/b", Switch: "B"}},
	})).List(figure, view)
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for _, block := range listing.Blocks {
		words = append(words, block.Errata...)
		for _, row := range block.Rows {
			if len(row.Lines) > 0 {
				row.Text = "[" + strings.Join(row.Lines, ",") + "] " + row.Text
			}
			words = append(words, strings.Fields(row.Change+" "+row.Text)...)
		}
	}
	return strings.Join(words, " ")
}

func TestSwitchesAreResolved(t *testing.T) {
	for _, c := range []struct{ body, printed, repaired string }{
		{"if c.A { x() } else { y() }", "y()", "x()"},
		{"if p && (q || c.A) { x() }", "if p && q { x() }", "if p { x() }"},
		{"if (p || q) && !c.A { x() }", "if p || q { x() }", ""},
		{"if r && (p || q || c.A && s) { x() }", "if r && (p || q) { x() }", "if r && (p || q || s) { x() }"},
		{"v = !(c.A && !p)", "v = true", "v = p"},
		{"v = p == c.A", "v = !p", "v = p"},
		{"if send(step) && c.A { x() }", "if send(step) && false { x() }", "if send(step) { x() }"},
		{"if p { x() } else if c.A { y() } else if q { z() }", "if p { x() } else if q { z() }", "if p { x() } else { y() }"},
		{"if c.A { y(); return }\nx()", "x()", "y()"},
		{"if p {\nif c.A { return }\nx()\n}", "if p { x() }", "if p { return }"},
		{"n := 2\nif c.A { n = 4 }\nx(n)", "n := 2 x(n)", "n := 4 x(n)"},
		{"n := 2\nif c.A { n = n + 1 }\nx(n)", "n := 2 x(n)", "n := 2 n = n + 1 x(n)"},
		{"if p { if c.A { x() } } else { y() }", "if !p { y() }", "if p { x() } else { y() }"},
		{"if v := g(); c.A { x(v) }", "", "v := g() x(v)"},
		{"for range all {\nif c.A { x() }\n}", "", "for range all { x() }"},
		{"for c.A && p {\nx()\n}", "", "for p { x() }"},
		{"switch {\ncase p:\nx()\ncase c.A:\ny()\ndefault:\nz()\n}", "switch { case p: x() default: z() }", "switch { case p: x() default: y() }"},
		{"switch {\ncase c.A:\ny()\ncase p:\nz()\n}", "if p { z() }", "y()"},
		{"on := c.A || c.B\nif on { x() }", "", "x()"},
		{"on := c.A\nif p { on = q }\nx(on)", "on := false if p { on = q } x(on)", "on := true if p { on = q } x(on)"},
		{"// only then\nif c.A { x() }\n// c.B is why\ny() // always", "y() // always", "// only then x() y() // always"},
		{"model.Emit(step, e)\nx()", "x()", "x()"},
		{"if p { x() } else if step.At(fig, 2); q || c.A { y(step.At(fig, 3)) }", "if p { x() [2] } else if q { [3] y(step) }", "if p { x() } else { [2] [3] y(step) }"},
	} {
		source := "func f() {\nstep.At(fig, 1).Send()\n" + c.body + "\n}"
		for view, want := range map[string]string{Printed: c.printed, Repaired: c.repaired} {
			if got, want := list(t, source, "p/fig", view), strings.Join(strings.Fields("func f() { [1] step.Send() "+want+" }"), " "); got != want {
				t.Errorf("%s\n%s is %s\n   want %s", c.body, view, got, want)
			}
		}
	}
}

const server = `
type state struct {
	A, B bool
	value, spare, unused int
}

func (s state) late() {
	step.At(fig, 3, 4)
	s.value = s.helper()
	if s.either() {
		s.spare = s.extra()
	}
	s.foreign()
}

func (s state) early() {
	step.At(fig, 1)
	one()
	two()
	three()
	if s.B {
		four()
	}
}

func (s state) either() bool { return s.A }

func (s state) helper() int { return 1 }

func (s state) extra() int { return 2 }

func (s state) foreign() { step.At(next, 1).Send() }

func (s state) String() string { return "" }

//regspec:figure p/fig p/b
func refresh() {}
`

func TestAListingHasWhatItsReadingNeeds(t *testing.T) {
	const early, late = "func (s state) early() { [1] one() two() three() ", "[3] func (s state) late() { [4] s.value = s.helper() "
	const helper, extra = " func (s state) helper() int { return 1 }", " func (s state) extra() int { return 2 }"
	for _, c := range []struct{ source, figure, view, want string }{
		{server, "p/fig", Printed, "type state struct { value int } " + early + "} " + late + "s.foreign() }" + helper},
		{server, "p/fig", Repaired, "type state struct { value, spare int } " + early + "four() } " + late + "s.spare = s.extra() s.foreign() } func refresh() {}" + helper + extra},
		{server, "p/next", Printed, "type state struct { value int } func (s state) foreign() { [1] step.Send() } " + late + "s.foreign() }" + helper},
		{server, "p/fig", Diff, "p/a type state struct { - value int + value, spare int } p/b two() three() + four() } p/a " + late +
			"+ s.spare = s.extra() s.foreign() } p/b + func refresh() {} p/a +" + extra},
		{server + "//regspec:replaces p/fig\nfunc anew() { state{}.extra() }", "p/fig", Repaired, "func anew() { state{}.extra() }" + extra + " type state struct { value, spare, unused int }"},
		{"func f() {\nstep.At(fig, 1).Send()\nif c.A { x() }\nif c.B { y() }\n}", "p/fig", Diff, "p/a func f() { [1] step.Send() + x() p/b + y() }"},
		{"func f() {\nstep.At(fig, 1).Send()\nif c.A || c.B { x() }\n}", "p/fig", Diff, "p/a p/b func f() { [1] step.Send() + x() }"},
		{"func f() {\nstep.At(fig, 1).Send()\nif c.A && c.B { x() }\n}", "p/fig", Diff, "p/a p/b func f() { [1] step.Send() + x() }"},
		{
			"func f() { step.At(fig, 1).Send() }\n//regspec:replaces p/fig\nfunc g() { x() }\nfunc wire() {\nif c.A { g() } else { f() }\n}",
			"p/fig", Diff, "p/a + func g() { x() } p/a - func f() { - [1] step.Send() - }",
		},
		{"func f() {\nstep.At(fig, 1)\nif c.A { x() }\ny()\n}", "p/fig", Repaired, "func f() { x() [1] y() }"},
		{"func f() {\nstep.At(fig, 1)\nif c.A { x() }\nstep.At(fig, 2).Send()\n}", "p/fig", Repaired, "[1] func f() { x() [2] step.Send() }"},
		{"func f() {\nstep.At(fig, 1).Send()\nif c.A { x() }\n}\nfunc build() { c.A = !setup.Repaired(a) }", "p/fig", Printed, "func f() { [1] step.Send() x() }"},
	} {
		if diff := cmp.Diff(c.want, list(t, c.source, c.figure, c.view)); diff != "" {
			t.Errorf("%s, %s:\n%s", c.figure, c.view, diff)
		}
	}
}

func TestEveryFigureIsListed(t *testing.T) {
	registry := all.Registry()
	lister := listerOf(t, registry)
	for _, paper := range registry.Papers {
		var blamed []string
		for _, figure := range paper.Figures {
			for _, view := range Views {
				listing, err := lister.List(figure.ID(), view)
				if err != nil {
					t.Fatal(err)
				}
				blamed = append(blamed, checkListing(t, paper, figure, listing)...)
			}
		}
		for _, e := range paper.Errata {
			if e.Switch != "" && e.Kind != proofs.Withdrawn && !slices.Contains(blamed, e.ID) {
				t.Errorf("no figure's diff shows the repair of %s", e.ID)
			}
		}
	}
}

func checkListing(t *testing.T, paper proofs.Paper, figure *model.Figure, listing *Listing) (blamed []string) {
	t.Helper()
	name, code, labels := listing.Figure+", "+listing.Reading, "package p\n", map[string]bool{}
	for _, block := range listing.Blocks {
		if blamed = append(blamed, block.Errata...); listing.Reading == Diff && len(block.Errata) == 0 {
			t.Errorf("%s: a hunk of %s names no erratum", name, block.Name)
		}
		for _, row := range block.Rows {
			code += row.Text + "\n"
			for _, label := range row.Lines {
				labels[label] = true
			}
		}
	}
	words := word.FindAllString(code, -1)
	for _, e := range paper.Errata {
		if slices.Contains(words, e.Switch) {
			t.Errorf("%s names the switch %s", name, e.Switch)
		}
	}
	if _, err := parser.ParseFile(token.NewFileSet(), name, code, 0); listing.Reading != Diff && (err != nil || !slices.Contains(words, "func")) {
		t.Errorf("%s is empty or no Go: %v", name, err)
	}
	for _, line := range figure.Lines() {
		if listing.Reading == Printed && !line.Passive() && !labels[line.Label()] {
			t.Errorf("%s lacks line %s", name, line.Label())
		}
	}
	return blamed
}

package xref

import (
	"testing"
	"testing/fstest"

	"github.com/regspec/regspec/proofs"
)

const source = `package p

var alg = model.NewFigure("p/alg")

func f() {
	step.At(alg, 1)
	a()
	b()
	c()
	d()
	step.At(alg, 2)
	step.At(alg, 3)
	e()
}

func g() {}

func h() {
	if a() {
		step.At(alg, 4)
		b()
	}
	c()
}
`

func TestLastLineBoundsWhatALocationShows(t *testing.T) {
	files := fstest.MapFS{"p.go": {Data: []byte(source)}}
	index, err := New(&proofs.Registry{Papers: []proofs.Paper{{Sources: []proofs.Source{{Dir: ".", Files: files}}}}})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ from, want int }{
		"up to the next citation":        {6, 10},
		"a citation that labels nothing": {11, 11},
		"up to the function's end":       {12, 13},
		"context for other lines":        {1, 4},
		"up to the file's end":           {24, 24},
		"up to the block's end":          {20, 21},
	} {
		if got := index.LastLine(Location{"p.go", c.from}); got != c.want {
			t.Errorf("%s: from line %d want %d, got %d", name, c.from, c.want, got)
		}
	}
}

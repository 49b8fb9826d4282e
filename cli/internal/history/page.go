package history

import (
	_ "embed"
	"html/template"
	"io"
	"slices"

	"github.com/regspec/regspec/internal/story"
)

//go:embed page.html
var pageSource string

var page = template.Must(template.New("page").Parse(pageSource))

// section is one file on the page.
type section struct {
	Name, Error, Summary string
	Rows                 []row
	Drawings             []drawing
	Notes                []string
}

// drawing lays a finding's operations out on a grid, with a row for each process
// and a column from each entry to the next.
type drawing struct {
	Levels, Sentence string
	Axis             string
	EndRow           int
	Ticks            []tick
	Lanes            []lane
	Bars             []bar
}

type tick struct{ Column, Number int }

type lane struct {
	Row     int
	Process string
}

type bar struct {
	Located
	Row, From, To int
	Label         string
}

// WritePage writes the reports as one HTML page that needs no other file, with
// the operations of each violation drawn as bars.
func WritePage(w io.Writer, reports []Report) error {
	var sections []section
	for _, r := range reports {
		s := section{Name: story.Printable(r.File), Error: r.Error, Notes: r.Notes}
		if r.Error == "" {
			s.Summary, s.Rows = r.summary(), r.rows()
		}
		for _, g := range r.groups() {
			s.Drawings = append(s.Drawings, draw(g))
		}
		sections = append(sections, s)
	}
	return page.Execute(w, sections)
}

func draw(g group) drawing {
	const firstColumn, firstRow = 2, 2 // after the names of processes, and the axis
	d := drawing{Levels: g.Levels, Sentence: g.Sentence, Axis: "line"}
	lineOf := map[int]int{}
	var entries []int
	for _, op := range g.Operations {
		lineOf[op.Entry], lineOf[op.EndEntry] = op.Line, op.EndLine
		entries = append(entries, op.Entry)
		if op.EndEntry != 0 {
			entries = append(entries, op.EndEntry)
		}
		if op.sharesLine {
			d.Axis = "entry"
		}
	}
	slices.Sort(entries)
	for i, number := range entries {
		if d.Axis == "line" {
			number = lineOf[number]
		}
		d.Ticks = append(d.Ticks, tick{firstColumn + i, number})
	}

	latest := map[string]bar{}
	for _, op := range g.Operations {
		b := bar{Located: op, From: firstColumn + slices.Index(entries, op.Entry), To: firstColumn + len(entries), Label: op.label()}
		if op.EndEntry != 0 {
			b.To = firstColumn + slices.Index(entries, op.EndEntry)
		}
		// A process may go on after an operation that never finished.
		if last, ok := latest[op.Process]; ok && last.To <= b.From {
			b.Row = last.Row
		} else {
			b.Row = firstRow + len(d.Lanes)
			d.Lanes = append(d.Lanes, lane{b.Row, op.Process})
		}
		latest[op.Process] = b
		d.Bars = append(d.Bars, b)
	}
	d.EndRow = firstRow + len(d.Lanes)
	return d
}

func (l Located) label() string {
	switch l.F {
	case "read":
		return "read → " + l.Value.String()
	case "cas":
		return "cas(" + l.Expected.String() + ", " + l.Value.String() + ")"
	}
	return "write(" + l.Value.String() + ")"
}

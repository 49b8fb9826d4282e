package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Figure is one listing of a paper, whose lines steps cite with [Step.At].
// Declare it as a package variable, by [NewFigure] with a literal ID, so that
// the cross-reference can find the citations in the source.
type Figure struct {
	id, title string
	labels    []string
	passive   []string
	byNumber  []int // a line number's place in labels, plus one
	base      *Figure
}

// NewFigure declares a listing. The id is paper/figure, as in "coded/alg3".
// lines names every numbered line in printed order, as in "1-6 N2 N3 7-23", and
// passive those that do nothing: declarations, blank lines and ends.
func NewFigure(id, title, lines, passive string) *Figure {
	f := &Figure{id: id, title: title, labels: expandLabels(lines), passive: expandLabels(passive)}
	for i, label := range f.labels {
		if number, err := strconv.Atoi(label); err == nil {
			f.byNumber = append(f.byNumber, make([]int, max(0, number+1-len(f.byNumber)))...)
			f.byNumber[number] = i + 1
		}
	}
	return f
}

func expandLabels(text string) []string {
	var labels []string
	for _, field := range strings.Fields(text) {
		var from, to int
		if _, err := fmt.Sscanf(field, "%d-%d", &from, &to); err != nil {
			labels = append(labels, field)
			continue
		}
		for number := from; number <= to; number++ {
			labels = append(labels, strconv.Itoa(number))
		}
	}
	return labels
}

// Extending records that f reprints base with changes, so that the lines with
// the same label are the same code. See [System.Runs]. It returns f.
func (f *Figure) Extending(base *Figure) *Figure {
	f.base = base
	return f
}

// ID returns the figure's name, as in "coded/alg3".
func (f *Figure) ID() string { return f.id }

// Title says what the figure shows.
func (f *Figure) Title() string { return f.title }

// Base returns the figure that f extends, or nil.
func (f *Figure) Base() *Figure { return f.base }

// Lines returns every numbered line in printed order.
func (f *Figure) Lines() []Line {
	lines := make([]Line, len(f.labels))
	for i := range lines {
		lines[i] = Line{f, i}
	}
	return lines
}

// Line looks a line up by its label.
func (f *Figure) Line(label string) (Line, bool) {
	at := slices.Index(f.labels, label)
	return Line{f, at}, at >= 0
}

// Line is one numbered line of a figure.
type Line struct {
	figure *Figure
	index  int
}

// Figure returns the figure that the line is in.
func (l Line) Figure() *Figure { return l.figure }

// Label returns the line's printed number, as in "93" or "N6".
func (l Line) Label() string { return l.figure.labels[l.index] }

// Passive reports whether the line is a declaration, a blank or an end.
func (l Line) Passive() bool { return slices.Contains(l.figure.passive, l.Label()) }

// String returns the line's address, as in "coded/alg3:93".
func (l Line) String() string { return l.figure.id + ":" + l.Label() }

// Coverage counts how often lines ran.
type Coverage map[*Figure][]int

// Add counts one execution of each line.
func (c Coverage) Add(lines []Line) {
	var figure *Figure
	var counts []int
	for _, line := range lines {
		if line.figure != figure {
			figure, counts = line.figure, c.of(line.figure)
		}
		counts[line.index]++
	}
}

// Merge adds the counts of other.
func (c Coverage) Merge(other Coverage) {
	for figure, counts := range other {
		sums := c.of(figure)
		for i, count := range counts {
			sums[i] += count
		}
	}
}

// ByAddress returns the count of each line that ran, keyed by [Line.String].
func (c Coverage) ByAddress() map[string]int {
	byAddress := map[string]int{}
	for figure, counts := range c {
		for i, count := range counts {
			if count > 0 {
				byAddress[Line{figure, i}.String()] += count
			}
		}
	}
	return byAddress
}

func (c Coverage) of(figure *Figure) []int {
	if c[figure] == nil {
		c[figure] = make([]int, len(figure.labels))
	}
	return c[figure]
}

// At cites the lines that the code after it executes. It returns the step, so
// that an effect can follow on the same line.
func (s *Step) At(figure *Figure, lines ...int) *Step {
	for _, number := range lines {
		if number < 0 || number >= len(figure.byNumber) || figure.byNumber[number] == 0 {
			panic(fmt.Sprintf("%s has no line %d", figure.id, number))
		}
		s.cite(Line{figure, figure.byNumber[number] - 1})
	}
	return s
}

// AtLabel is [Step.At] for lines whose labels are not numbers, such as "N6".
func (s *Step) AtLabel(figure *Figure, labels ...string) *Step {
	for _, label := range labels {
		line, ok := figure.Line(label)
		if !ok {
			panic(fmt.Sprintf("%s has no line %s", figure.id, label))
		}
		s.cite(line)
	}
	return s
}

func (s *Step) cite(line Line) {
	s.spend(lineCost)
	for _, running := range s.system.running {
		if running.base != line.figure {
			continue
		}
		if same, ok := running.Line(line.Label()); ok {
			line = same
		}
	}
	s.effect.Lines = append(s.effect.Lines, line)
}

package history

import (
	"bytes"
	"fmt"
)

// points is what a column of numbers says of its full stops, which some
// spreadsheets put between thousands.
type points struct {
	// unsure is the first cell such as 1.250, and line is where it is.
	unsure string
	line   int
	// whole is set by a cell such as 250 or 1.250.000, and decimal by one such as 1.25 or 0.250.
	whole, decimal bool
}

func (p *points) note(cell []byte, line int) {
	before, after, found := bytes.Cut(cell, []byte{'.'})
	switch {
	case !found:
		// Thousands would have been marked in a longer one.
		p.whole, p.decimal = true, p.decimal || len(cell) > 3 && isDigits(cell)
	case bytes.ContainsAny(after, ".,"):
		p.whole = true
	case len(after) != 3 || len(before) == 0 || len(before) > 3 || before[0] == '0':
		p.decimal = true
	case p.line == 0:
		p.unsure, p.line = string(cell), line
	}
}

// doubt is an error if the order of the numbers depends on what a full stop means.
func (p *points) doubt() error {
	if p.line == 0 || !p.whole || p.decimal {
		return nil
	}
	return atLine(p.line, fmt.Errorf("the full stop in the time %s may mark thousands or decimals; save every time with no mark for thousands, or with the same number of decimals", p.unsure))
}

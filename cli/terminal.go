package cli

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/regspec/regspec/internal/story"
)

func terminalWidth(w io.Writer) (width int, isTerminal bool) {
	if checked, ok := w.(*checkedWriter); ok {
		w = checked.w
	}
	file, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return 0, false
	}
	width, _, err := term.GetSize(int(file.Fd()))
	return width, err == nil
}

func styleFor(w io.Writer) story.Style {
	_, isTerminal := terminalWidth(w)
	return story.Style{Colour: isTerminal && os.Getenv("NO_COLOR") == ""}
}

// statusLine is one line of progress that rewrites itself, and only on a terminal.
type statusLine struct {
	mu sync.Mutex
	w  io.Writer
}

func (s *statusLine) show(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if width, isTerminal := terminalWidth(s.w); isTerminal {
		fmt.Fprintf(s.w, "\r\x1b[K%.*s", max(width-1, 20), text)
	}
}

func (s *statusLine) clear() { s.show("") }

// log prints a line that stays.
func (s *statusLine) log(text string) {
	s.clear()
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintln(s.w, text)
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9]*m")

// printTable aligns rows in columns. Unlike text/tabwriter it gives colour codes no width.
func printTable(w io.Writer, rows [][]string) {
	width := func(cell string) int { return utf8.RuneCountInString(colourCode.ReplaceAllString(cell, "")) }
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row[:len(row)-1] {
			widths[i] = max(widths[i], width(cell))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(cell + strings.Repeat(" ", max(0, widths[i]+2-width(cell))))
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

// wrap breaks a paragraph into indented lines.
func wrap(text, indent string) string {
	const width = 96
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		last := &lines[len(lines)-1]
		if *last != "" && utf8.RuneCountInString(indent+*last+word) >= width {
			lines = append(lines, word)
		} else {
			*last = strings.TrimSpace(*last + " " + word)
		}
	}
	return indent + strings.Join(lines, "\n"+indent)
}

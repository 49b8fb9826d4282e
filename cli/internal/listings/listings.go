// Package listings derives a figure's code, with its repair switches resolved,
// from the source that runs.
package listings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// The views of a figure.
const (
	Printed  = string(proofs.Printed)
	Repaired = string(proofs.Repaired)
	Diff     = "diff"
)

// Views lists them all.
var Views = []string{Printed, Repaired, Diff}

// Listing is one view of a figure.
type Listing struct {
	Figure  string `json:"figure"`
	Title   string `json:"title"`
	Reading string `json:"reading"`
	// Blocks are declarations or, in a diff, hunks.
	Blocks []Block `json:"blocks"`
	// Notes say what the reader will not find in the blocks.
	Notes []string `json:"notes"`
}

// View names the reading in words.
func (l *Listing) View() string {
	return map[string]string{Printed: "as printed", Repaired: "repaired", Diff: "what the repairs change"}[l.Reading]
}

// Block is a declaration, or a hunk of one with the errata whose repairs make it.
type Block struct {
	File   string   `json:"file"`
	Name   string   `json:"name"`
	Errata []string `json:"errata,omitempty"`
	Rows   []Row    `json:"rows"`

	of *declaration
}

// Row is a line of Go, with the labels of the paper's lines that it does.
type Row struct {
	Lines []string `json:"lines,omitempty"`
	// Change is "-" or "+" for a row of a diff that the repairs remove or add.
	Change string `json:"change,omitempty"`
	Text   string `json:"text"`
}

// Lister makes the listings of a registry's figures. It is for one goroutine.
type Lister struct {
	registry *proofs.Registry
	index    *xref.Index
	programs map[string]*program
}

// New returns the lister of a registry with its index.
func New(registry *proofs.Registry, index *xref.Index) *Lister {
	return &Lister{registry, index, map[string]*program{}}
}

// List returns a view of a figure.
func (l *Lister) List(id, view string) (*Listing, error) {
	if !slices.Contains(Views, view) {
		return nil, suggest.Unknown("reading", view, Views)
	}
	p, figure, err := l.find(id)
	if err != nil {
		return nil, err
	}
	listing := &Listing{Figure: id, Title: figure.Title(), Reading: view, Blocks: []Block{}, Notes: []string{}}
	r := p.with(nil)
	if view != Printed {
		r = p.with(p.repairs())
	}
	roots, replacements := r.roots(figure), p.replacements(figure)
	if len(replacements) > 0 && view != Printed {
		listing.note("The repaired reading is an algorithm of its own, in %s.", replacements[0].file)
	}
	if len(replacements) > 0 && view == Repaired {
		roots = replacements
	}
	s := r.choose(figure, roots)
	if view == Diff {
		err = p.diff(figure, listing)
	} else {
		listing.Blocks, err = s.blocks()
		s.explain(listing, len(replacements) > 0 && view == Repaired)
	}
	if view != Printed {
		l.noteUnswitched(p.paper, figure, listing)
	}
	return listing, err
}

func (l *Lister) find(id string) (*program, *model.Figure, error) {
	var known []string
	for _, paper := range l.registry.Papers {
		for _, figure := range paper.Figures {
			if known = append(known, figure.ID()); figure.ID() != id {
				continue
			}
			var err error
			if l.programs[paper.Key] == nil {
				l.programs[paper.Key], err = load(l.index, paper)
			}
			return l.programs[paper.Key], figure, err
		}
	}
	if len(known) == 0 {
		return nil, nil, fmt.Errorf("there is no figure %q: no paper has Figures", id)
	}
	return nil, nil, suggest.Unknown("figure", id, known)
}

func (p *program) repairs() (ids []string) {
	for _, e := range p.paper.Errata {
		ids = append(ids, e.ID)
	}
	return ids
}

func (l *Listing) note(format string, args ...any) {
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}

func (s *selection) blocks() ([]Block, error) {
	blocks := []Block{}
	for _, d := range s.chosen {
		text := s.text(d)
		if text == "" {
			continue
		}
		rows, err := s.rows(d, text)
		if err != nil {
			return nil, err
		}
		if d.varies && isFunction(d) && len(s.repairs) > 0 {
			printed, err := s.rows(d, s.with(nil).resolve(d).text)
			if err != nil {
				return nil, err
			}
			rows = keepLabels(printed, rows)
		}
		block := Block{File: d.file, Name: d.name, of: d}
		for _, row := range rows {
			var labels []string
			for _, address := range row.Lines {
				if label, ok := label(s.figure, address); ok && !slices.Contains(labels, label) {
					labels = append(labels, label)
				}
			}
			if last := len(block.Rows) - 1; row.Text != "" || len(labels) > 0 || (len(row.Lines) == 0 && last >= 0 && !opens(block.Rows[last].Text)) {
				block.Rows = append(block.Rows, Row{Lines: labels, Text: row.Text})
			}
		}
		blocks = append(blocks, block)
	}
	return blocks, nil
}

// explain says which lines and which callees are not in a listing.
func (s *selection) explain(listing *Listing, replaced bool) {
	var shown, passive, absent []string
	for _, block := range listing.Blocks {
		for _, row := range block.Rows {
			shown = append(shown, row.Lines...)
		}
	}
	for _, line := range s.figure.Lines() {
		switch {
		case replaced || slices.Contains(shown, line.Label()):
		case line.Passive():
			passive = append(passive, line.Label())
		default:
			absent = append(absent, line.Label())
		}
	}
	if len(passive) > 0 {
		listing.note("Lines that only declare, end or are blank: %s.", strings.Join(passive, ", "))
	}
	if len(absent) > 0 {
		listing.note("Lines that have no code in this reading: %s.", strings.Join(absent, ", "))
	}
	var homes []string
	callees := map[string][]string{}
	for _, d := range s.elsewhere {
		home := d.file
		if len(d.cites) > 0 {
			home, _, _ = strings.Cut(d.cites[0], ":")
		}
		if callees[home] = append(callees[home], d.name); len(callees[home]) == 1 {
			homes = append(homes, home)
		}
	}
	for _, home := range homes {
		listing.note("In %s: %s.", home, strings.Join(callees[home], ", "))
	}
}

// noteUnswitched names the errata of a figure that the code cannot show.
func (l *Lister) noteUnswitched(paper proofs.Paper, figure *model.Figure, listing *Listing) {
	_, touching := l.index.Touching(figure.Lines()...)
	for _, e := range paper.Errata {
		switch {
		case !slices.Contains(touching, e.ID):
		case e.Unrepaired:
			listing.note("%s has no known repair: %s.", e.ID, e.Title)
		case e.Switch == "" && slices.Contains([]proofs.Kind{proofs.Flaw, proofs.Ambiguity, proofs.Typo}, e.Kind):
			listing.note("%s is repaired outside this code: %s", e.ID, e.Repair)
		}
	}
}

func opens(text string) bool { return strings.HasSuffix(text, "{") || strings.HasSuffix(text, "(") }

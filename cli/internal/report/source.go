package report

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/model"
)

// excerpt is a declaration of Go source, with its comment.
type excerpt struct {
	File string
	Rows []row
}

// row is a line of Go source.
type row struct {
	// Depth is its indentation, which Tokens leave out so that a long line can wrap under its start.
	Number, Depth int
	Tokens        []piece
	// Cites are the paper's lines in its margin.
	Cites []cite
	// Under has the addresses of the citation that it belongs to.
	Under string
	// Switched is set if it depends on a repair's switch.
	Switched bool
	// Ran and Errata are filled in on a figure's page.
	Ran    *count
	Errata []string

	text string
}

type cite struct {
	Address, Label string
	// Anchor is set at one citation of each line, on its figure's page.
	Anchor string
}

// piece is some source text in one colour.
type piece struct{ Class, Text string }

// sources cuts the papers' Go files into excerpts.
type sources struct {
	*xref.Index
	byFile map[string][]excerpt
}

// declarations returns a file's excerpts, with empty margins. The caller may change the rows.
func (s sources) declarations(file string) []excerpt {
	if s.byFile[file] == nil {
		s.byFile[file] = cut(file, s.Files[file])
	}
	copied := slices.Clone(s.byFile[file])
	for i := range copied {
		copied[i].Rows = slices.Clone(copied[i].Rows)
	}
	return copied
}

func cut(name string, lines []string) []excerpt {
	text := strings.Join(lines, "\n")
	positions := token.NewFileSet()
	file, _ := parser.ParseFile(positions, name, text, parser.ParseComments|parser.SkipObjectResolution) // the index has parsed it
	pieces := highlight(text)
	var excerpts []excerpt
	for _, declaration := range file.Decls {
		var doc *ast.CommentGroup
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			doc = d.Doc
		case *ast.GenDecl:
			if doc = d.Doc; d.Tok == token.IMPORT {
				continue
			}
		}
		start, e := declaration.Pos(), excerpt{File: name}
		if doc != nil {
			start = doc.Pos()
		}
		for n := positions.PositionFor(start, false).Line; n <= positions.PositionFor(declaration.End(), false).Line; n++ {
			text := strings.TrimLeft(lines[n-1], "\t")
			e.Rows = append(e.Rows, row{Number: n, Depth: len(lines[n-1]) - len(text), Tokens: pieces[n-1], text: text})
		}
		excerpts = append(excerpts, e)
	}
	return excerpts
}

// highlight splits each line of Go source into comments, keywords, literals and the rest.
func highlight(text string) [][]piece {
	lines, done := [][]piece{nil}, 0
	add := func(class string, end int) {
		for i, part := range strings.Split(text[done:end], "\n") {
			if i > 0 {
				lines = append(lines, nil)
			}
			if len(lines[len(lines)-1]) == 0 {
				part = strings.TrimLeft(part, "\t")
			}
			if part != "" {
				lines[len(lines)-1] = append(lines[len(lines)-1], piece{class, part})
			}
		}
		done = end
	}
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(text))
	s.Init(file, []byte(text), nil, scanner.ScanComments)
	for at, kind, literal := s.Scan(); kind != token.EOF; at, kind, literal = s.Scan() {
		class := "literal"
		switch {
		case kind == token.COMMENT:
			class = "comment"
		case kind.IsKeyword():
			class = "keyword"
		case !kind.IsLiteral() || kind == token.IDENT:
			continue
		}
		add("", file.Offset(at))
		add(class, done+len(literal))
	}
	add("", len(text))
	return lines
}

// margins says which of some lines each row of source cites, and lists the files in the order of the lines.
func (s sources) margins(lines []model.Line) (cites map[xref.Location][]cite, files []string) {
	cites = map[xref.Location][]cite{}
	for _, line := range lines {
		for _, at := range s.Locations(line) {
			if c := (cite{Address: line.String(), Label: line.Label()}); !slices.Contains(cites[at], c) {
				cites[at] = append(cites[at], c)
			}
			if !slices.Contains(files, at.File) {
				files = append(files, at.File)
			}
		}
	}
	return cites, files
}

// annotate fills in an excerpt's margin, and says which rows each citation covers.
func (s sources) annotate(e excerpt, cites map[xref.Location][]cite) {
	under, last := "", 0
	for i := range e.Rows {
		r := &e.Rows[i]
		at := xref.Location{File: e.File, Line: r.Number}
		if r.Cites = slices.Clone(cites[at]); len(r.Cites) > 0 {
			var addresses []string
			for _, c := range r.Cites {
				addresses = append(addresses, c.Address)
			}
			under, last = strings.Join(addresses, " "), s.LastLine(at)
		}
		if r.Number <= last {
			r.Under = under
		}
	}
}

func (e excerpt) has(at xref.Location) bool {
	return at.File == e.File && e.Rows[0].Number <= at.Line && at.Line < e.Rows[0].Number+len(e.Rows)
}

// citesAny reports whether a row's margin has a line for which wanted is true.
func (e excerpt) citesAny(wanted func(cite) bool) bool {
	return slices.ContainsFunc(e.Rows, func(r row) bool { return slices.ContainsFunc(r.Cites, wanted) })
}

// markSwitch marks the row that tests a switch, and the block or the case that it opens.
func (e excerpt) markSwitch(at xref.Location) {
	rows := e.Rows[at.Line-e.Rows[0].Number:]
	rows[0].Switched = true
	depth := rows[0].Depth
	for i := 1; i < len(rows); i++ {
		closes := rows[i].Depth == depth && rows[i-1].Depth > depth && strings.HasPrefix(rows[i].text, "}")
		if rows[i].Depth <= depth && rows[i].text != "" && !closes {
			return
		}
		rows[i].Switched = true
	}
}

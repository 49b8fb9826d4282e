// Package xref links a paper's lines to the Go source that cites them, and to
// the claims and errata that speak of them.
package xref

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// Location is a line of Go source.
type Location struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

// Index is what a registry's embedded sources say.
type Index struct {
	// Files has the lines of each source file, by its path in the module.
	Files map[string][]string
	// Citations are by address, as in "coded/alg3:93".
	Citations map[string][]Location

	registry *proofs.Registry
	// literals are where each string stands, which finds the claims and errata.
	literals map[string][]Location
	// blockEnds has, for each line that cites, the last line of the statements that it stands among.
	blockEnds map[Location]int
	byPaper   map[string][]string
}

// New parses the sources of a registry's papers.
func New(registry *proofs.Registry) (*Index, error) {
	x := &Index{map[string][]string{}, map[string][]Location{}, registry, map[string][]Location{}, map[Location]int{}, map[string][]string{}}
	for _, paper := range registry.Papers {
		positions := token.NewFileSet()
		var parsed []*ast.File
		for _, source := range paper.Sources {
			for _, name := range goFiles(source.Files) {
				text, err := fs.ReadFile(source.Files, name)
				if err != nil {
					return nil, err
				}
				name = path.Join(source.Dir, name)
				x.byPaper[paper.Key] = append(x.byPaper[paper.Key], name)
				file, err := parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
				if err != nil {
					return nil, err
				}
				parsed, x.Files[name] = append(parsed, file), strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")
			}
		}
		x.scan(positions, parsed)
	}
	return x, nil
}

func goFiles(folder fs.FS) (names []string) {
	_ = fs.WalkDir(folder, ".", func(name string, _ fs.DirEntry, _ error) error { // the visit never fails
		if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			names = append(names, name)
		}
		return nil
	})
	return names
}

// FilesOf returns the paths of a paper's sources.
func (x *Index) FilesOf(paper string) []string {
	return slices.Compact(slices.Sorted(slices.Values(x.byPaper[paper])))
}

func (x *Index) scan(positions *token.FileSet, parsed []*ast.File) {
	locate := func(node ast.Node) Location {
		at := positions.Position(node.Pos())
		return Location{at.Filename, at.Line}
	}
	figures := FigureVariables(parsed)
	for _, file := range parsed {
		ast.PreorderStack(file, nil, func(node ast.Node, stack []ast.Node) bool {
			if text, ok := literal(node); ok {
				x.literals[text] = append(x.literals[text], locate(node))
			}
			if call, ok := node.(*ast.CallExpr); ok {
				for _, address := range Cited(call, figures) {
					at := locate(call.Args[1])
					x.Citations[address], x.blockEnds[at] = append(x.Citations[address], at), positions.Position(blockEnd(call, stack)).Line
				}
			}
			return true
		})
	}
}

// blockEnd returns the end of the last statement of the innermost block or case round a node.
func blockEnd(node ast.Node, stack []ast.Node) token.Pos {
	for _, outer := range slices.Backward(stack) {
		switch outer := outer.(type) {
		case *ast.BlockStmt:
			return outer.List[len(outer.List)-1].End()
		case *ast.CaseClause:
			return outer.End()
		}
	}
	return node.End()
}

// Cited returns the addresses of the lines that a node cites, if it is a citation.
func Cited(node ast.Node, figures map[string]string) (addresses []string) {
	call, ok := node.(*ast.CallExpr)
	if !ok || !slices.Contains([]string{"At", "AtLabel"}, LastName(call.Fun)) || len(call.Args) < 2 {
		return nil
	}
	figure, known := figures[LastName(call.Args[0])]
	for _, arg := range call.Args[1:] {
		if label, ok := literal(arg); ok && known {
			addresses = append(addresses, figure+":"+label)
		}
	}
	return addresses
}

// FigureVariables maps each variable made by NewFigure to the figure's id.
func FigureVariables(parsed []*ast.File) map[string]string {
	figures := map[string]string{}
	for _, file := range parsed {
		for node := range ast.Preorder(file) {
			spec, ok := node.(*ast.ValueSpec)
			if !ok || len(spec.Values) != 1 {
				continue
			}
			for inner := range ast.Preorder(spec.Values[0]) {
				if call, ok := inner.(*ast.CallExpr); ok && LastName(call.Fun) == "NewFigure" && len(call.Args) > 0 {
					figures[spec.Names[0].Name], _ = literal(call.Args[0])
				}
			}
		}
	}
	return figures
}

// LastName returns the name that an identifier or a selector ends in, or "".
func LastName(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

func literal(node ast.Node) (string, bool) {
	basic, ok := node.(*ast.BasicLit)
	if !ok {
		return "", false
	}
	if text, err := strconv.Unquote(basic.Value); err == nil {
		return text, true
	}
	return basic.Value, true
}

// Locations returns where a line is cited. A line that a figure reprints is cited in its base.
func (x *Index) Locations(line model.Line) []Location {
	own := x.Citations[line.String()]
	if base := line.Figure().Base(); base != nil && len(own) == 0 {
		if same, ok := base.Line(line.Label()); ok {
			return x.Locations(same)
		}
	}
	return own
}

// LastLine is where the source that starts at a location ends. A citation covers its
// statement and those after it in its block, up to the next citation.
func (x *Index) LastLine(at Location) int {
	const context = 3
	source := x.Files[at.File]
	end, cites := x.blockEnds[at]
	if !cites {
		return min(at.Line+context, len(source))
	}
	last := at.Line
	for next := at.Line + 1; next <= end && x.blockEnds[Location{at.File, next}] == 0; next++ {
		if text := strings.TrimSpace(source[next-1]); text != "" && !strings.HasPrefix(text, "//") {
			last = next
		}
	}
	return last
}

// Entry is the answer to a query.
type Entry struct {
	Locations []Location `json:"locations"`
	Claims    []string   `json:"claims"`
	Errata    []string   `json:"errata"`
}

// Lookup answers for lines, a figure, a claim or an erratum.
func (x *Index) Lookup(query string) (Entry, error) {
	entry := Entry{[]Location{}, []string{}, []string{}}
	lines, errLines := x.registry.Lines(query)
	claim, errClaim := x.registry.Claim(query)
	erratum, errErratum := x.registry.Erratum(query)
	switch {
	case errLines == nil:
		entry.Claims, entry.Errata = x.Touching(lines...)
	case errClaim == nil:
		entry.Claims = append(entry.Claims, claim.ID)
		for _, e := range x.registry.Errata() {
			if slices.Contains(e.Claims, claim.ID) {
				entry.Errata = append(entry.Errata, e.ID)
			}
		}
		lines, errLines = x.registry.Lines(claim.Lines...)
	case errErratum == nil:
		entry.Claims, entry.Errata = append(entry.Claims, erratum.Claims...), append(entry.Errata, erratum.ID)
		lines, errLines = x.registry.Lines(erratum.Lines...)
	case !strings.Contains(query, ":"):
		errLines = fmt.Errorf("%w (a line is written paper/figure:number)", errClaim)
	}
	for _, at := range x.literals[query] {
		if strings.Contains(x.Files[at.File][at.Line-1], "ID:") {
			entry.Locations = append(entry.Locations, at)
		}
	}
	for _, line := range lines {
		for _, at := range x.Locations(line) {
			if !slices.Contains(entry.Locations, at) {
				entry.Locations = append(entry.Locations, at)
			}
		}
	}
	return entry, errLines
}

// Touching returns the claims and the errata that speak of any of some lines.
func (x *Index) Touching(lines ...model.Line) (claims, errata []string) {
	touches := func(addresses []string) bool {
		spoken, _ := x.registry.Lines(addresses...) // Audit reports a bad address
		return slices.ContainsFunc(spoken, func(line model.Line) bool { return slices.Contains(lines, line) })
	}
	claims, errata = []string{}, []string{}
	for _, claim := range x.registry.Claims() {
		if touches(claim.Lines) {
			claims = append(claims, claim.ID)
		}
	}
	for _, erratum := range x.registry.Errata() {
		if touches(erratum.Lines) {
			errata = append(errata, erratum.ID)
		}
	}
	return claims, errata
}

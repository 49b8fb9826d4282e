package mutate

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
)

const mutantPackage = "github.com/regspec/regspec/internal/mutant"

// site is one mutant. Its number is its place in the list, plus one.
type site struct {
	file         string
	line         int
	change, code string
	// key names it without its line number, and function is where it stands.
	key, function string
}

func (s site) String() string { return fmt.Sprintf("%s:%d: %s `%s`", s.file, s.line, s.change, s.code) }

// insertion is text to put at an offset. Those at one offset go in the order of their ranks.
type insertion struct {
	offset, rank int
	text         string
}

// instrumenter wraps the code of one file in calls of package mutant. It only
// inserts, and within lines, so that line numbers stay.
type instrumenter struct {
	files      *token.FileSet
	info       *types.Info
	source     string
	sites      *[]site
	insertions []insertion
	// within names the function in hand, and seen counts the keys in the file.
	within string
	seen   map[string]int
}

// instrument returns the text of a file with its mutants, or "" if it has none.
func instrument(files *token.FileSet, info *types.Info, file *ast.File, source string, printedOnly map[*ast.FuncDecl]bool, sites *[]site) string {
	in := &instrumenter{files: files, info: info, source: source, sites: sites, seen: map[string]int{}}
	for _, declaration := range file.Decls {
		if function, ok := declaration.(*ast.FuncDecl); ok && !xref.IsWiring(file, function) && !printedOnly[function] {
			in.function(function)
		}
	}
	if len(in.insertions) == 0 {
		return ""
	}
	in.insertions = append(in.insertions, insertion{in.offset(file.Name.End()), 0, fmt.Sprintf("; import %q", mutantPackage)})
	slices.SortFunc(in.insertions, func(a, b insertion) int { return cmp.Or(a.offset-b.offset, a.rank-b.rank) })
	var text strings.Builder
	done := 0
	for _, next := range in.insertions {
		text.WriteString(source[done:next.offset] + next.text)
		done = next.offset
	}
	return text.String() + source[done:]
}

func (in *instrumenter) function(function *ast.FuncDecl) {
	in.within = in.files.Position(function.Pos()).Filename + ":" + function.Name.Name
	droppable := map[ast.Node]bool{}
	mark := func(statements []ast.Stmt) {
		for _, statement := range statements {
			droppable[statement] = hasEffect(statement)
		}
	}
	for node := range ast.Preorder(function) {
		switch node := node.(type) {
		case *ast.BlockStmt:
			mark(node.List)
		case *ast.CaseClause:
			mark(node.Body)
		case *ast.BinaryExpr:
			in.comparison(node)
		case *ast.CallExpr:
			if called(node) == "Less" {
				in.wrap(node, "mutant.Flip(%d, ", ")", node, "flip")
			}
		}
		if droppable[node] {
			in.wrap(node, "if !mutant.On(%d) { ", " }", node, "drop")
		}
	}
}

func (in *instrumenter) comparison(e *ast.BinaryExpr) {
	left, right := in.info.Types[e.X], in.info.Types[e.Y]
	if e.Op.Precedence() != token.EQL.Precedence() || in.info.Types[e].Value != nil {
		return
	}
	in.wrap(e, "mutant.Flip(%d, ", ")", e, "flip")
	// A comparison with zero is a test of emptiness or of a Compare, not a threshold.
	isZero := func(operand types.TypeAndValue) bool {
		return operand.Value != nil && constant.Sign(operand.Value) == 0
	}
	basic, ok := left.Type.Underlying().(*types.Basic)
	if !ok || basic.Info()&types.IsInteger == 0 || e.Op == token.EQL || e.Op == token.NEQ || isZero(left) || isZero(right) {
		return
	}
	if right.Value == nil {
		in.wrap(e.Y, "mutant.Shift(%d, ", ")", e, "right side +1", "right side -1")
	} else {
		in.wrap(e.X, "mutant.Shift(%d, ", ")", e, "left side +1", "left side -1")
	}
}

// wrap is called for outer nodes first, so it ranks openings forwards and closings backwards.
func (in *instrumenter) wrap(node ast.Node, opening, closing string, shown ast.Node, changes ...string) {
	id, at := len(*in.sites)+1, in.files.Position(shown.Pos())
	in.insertions = append(in.insertions,
		insertion{in.offset(node.Pos()), id, fmt.Sprintf(opening, id)}, insertion{in.offset(node.End()), -id, closing})
	code := strings.Join(strings.Fields(in.source[at.Offset:in.offset(shown.End())]), " ")
	for _, change := range changes {
		key := strings.Join([]string{in.within, change, code}, " ")
		in.seen[key]++
		*in.sites = append(*in.sites, site{at.Filename, at.Line, change, code, fmt.Sprint(key, " ", in.seen[key]), in.within})
	}
}

func (in *instrumenter) offset(pos token.Pos) int { return in.files.Position(pos).Offset }

func called(call *ast.CallExpr) string {
	if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
		return selector.Sel.Name
	}
	return ""
}

// hasEffect is true of assignments and of calls such as sends. Citations, events
// and guards belong to the model, not to the protocol.
func hasEffect(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE
	case *ast.IncDecStmt:
		return true
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		if !ok {
			return false
		}
		// Without its panic, a function might lack a return.
		name, _ := call.Fun.(*ast.Ident)
		return (name == nil || name.Name != "panic") && !slices.Contains([]string{"At", "AtLabel", "Emit", "Disable", "Assume", "Reduced"}, called(call))
	}
	return false
}

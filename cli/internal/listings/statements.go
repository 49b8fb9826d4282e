package listings

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
)

// marker starts a comment that carries a line's citations through gofmt.
const marker = "//@cites "

// statement is resolved text, or with no text just a citation.
type statement struct {
	// above has the comments and blank lines before it, and beside the comment after it.
	above, text, beside string
	cited               []string
	// defines has the variables that it declares, if that is all that it does.
	defines []string
	// ends is set if control never reaches the next statement.
	isIf, ends bool
	// returned is the value of a return that the switches decide.
	returned expression
}

// mark puts citations on the first line of some text.
func mark(text string, cited []string) string {
	if len(cited) == 0 {
		return text
	}
	first, rest, multiline := strings.Cut(text, "\n")
	if first += " " + marker + strings.Join(cited, " "); multiline {
		return first + "\n" + rest
	}
	return first
}

// gather returns what some resolving cites.
func (r *resolver) gather(resolve func()) (cited []string) {
	outer := r.cited
	r.cited = nil
	resolve()
	cited, r.cited = r.cited, outer
	return cited
}

// statements resolves a list that stands between two positions.
func (r *resolver) statements(list []ast.Stmt, from, to token.Pos) (resolved []statement) {
	var carried string
	for i, node := range list {
		_, above, _ := strings.Cut(r.between(from, node.Pos()), "\n")
		next := to
		if from = node.End(); i+1 < len(list) {
			next = list[i+1].Pos()
		}
		parts := r.statement(node)
		if len(parts) == 0 {
			if strings.HasPrefix(above, "\n") {
				carried = "\n"
			}
			continue
		}
		parts[0].above, carried = carried+above+parts[0].above, ""
		if beside, _, ended := strings.Cut(r.between(from, next), "\n"); ended || i+1 == len(list) {
			parts[len(parts)-1].beside += strings.TrimRight(beside, " ")
		}
		if resolved = append(resolved, parts...); ends(resolved) {
			break
		}
	}
	return withoutUnused(withoutOverwritten(resolved))
}

func ends(list []statement) bool { return len(list) > 0 && list[len(list)-1].ends }

// withoutOverwritten defines a variable by its second value, where that replaces the first at once.
func withoutOverwritten(list []statement) []statement {
	for i := len(list) - 2; i >= 0; i-- {
		first, second := list[i], list[i+1]
		if len(first.defines) != 1 || len(second.cited) > 0 {
			continue
		}
		name := first.defines[0]
		if value, ok := strings.CutPrefix(second.text, name+" = "); ok && !usesAny(first.defines, value) && !hasEffect(value) {
			list[i+1].text, list[i+1].defines = name+" := "+value, first.defines
			list = slices.Delete(list, i, i+1)
		}
	}
	return list
}

// withoutUnused drops the variables that only removed code used.
func withoutUnused(list []statement) []statement {
	var later []string
	for i := len(list) - 1; i >= 0; i-- {
		if s := list[i]; len(s.defines) > 0 && !slices.ContainsFunc(s.defines, func(name string) bool { return slices.Contains(later, name) }) {
			list = slices.Delete(list, i, i+1)
		} else {
			later = append(later, identifiers(s.text)...)
		}
	}
	return list
}

// join gives each citation to the statement that it labels. One that labels none has a line to itself.
func join(list []statement) string {
	var text strings.Builder
	for i := 0; i < len(list); i++ {
		s := list[i]
		if s.text == "" && i+1 < len(list) && len(list[i+1].cited) == 0 {
			next := list[i+1]
			if next.above, next.cited = s.above+next.above, s.cited; next.beside == "" {
				next.beside = s.beside
			}
			s, i = next, i+1
		}
		if text.Len() == 0 {
			s.above = strings.TrimLeft(s.above, "\n")
		}
		text.WriteString(s.above + mark(s.text+s.beside, s.cited) + "\n")
	}
	return text.String()
}

func (r *resolver) body(block *ast.BlockStmt) []statement {
	return r.statements(block.List, block.Lbrace+1, block.Rbrace)
}

func (r *resolver) block(block *ast.BlockStmt) string {
	return r.enclose(block, nil, r.body(block))
}

// enclose puts a body in braces, with citations beside the first.
func (r *resolver) enclose(block *ast.BlockStmt, heading []string, body []statement) string {
	if len(block.List) == 0 {
		return r.between(block.Pos(), block.End())
	}
	if len(body) == 1 && len(heading)+len(body[0].cited) == 0 && !strings.Contains(r.between(block.Pos(), block.End())+body[0].text, "\n") {
		return "{ " + body[0].text + " }"
	}
	return mark("{", heading) + "\n" + join(body) + "}"
}

// forHeading takes from a body the citation that belongs to its heading: the first of
// several, one that labels nothing else, or the one that the heading has as printed.
func forHeading(body []statement, printed []string) (heading []string, rest []statement) {
	switch {
	case len(body) > 1 && body[0].text == "" && len(body[0].cited) == 1 && (len(body[1].cited) > 0 || slices.Equal(body[0].cited, printed)):
		heading, body[1].above, body = body[0].cited, body[0].above+body[1].above, body[1:]
	case len(body) > 0 && len(body[0].cited) > 1:
		heading, body[0].cited = body[0].cited[:1], body[0].cited[1:]
	}
	return heading, body
}

func (r *resolver) statement(node ast.Stmt) []statement {
	switch node := node.(type) {
	case nil:
		return nil
	case *ast.IfStmt:
		return r.branch(node)
	case *ast.SwitchStmt:
		return r.cases(node, node.Body, node.Tag == nil && node.Init == nil)
	case *ast.TypeSwitchStmt:
		return r.cases(node, node.Body, false)
	case *ast.ForStmt:
		if r.isNever(node.Cond) {
			return nil
		}
	case *ast.AssignStmt:
		if r.isSwitch(xref.LastName(node.Lhs[0])) && node.Tok != token.DEFINE || r.isConstant(node) {
			return nil
		}
	}
	var s statement
	s.cited = r.gather(func() { s.text = r.splice(node) })
	switch node := node.(type) {
	case *ast.ExprStmt:
		if call, ok := node.X.(*ast.CallExpr); ok && (xref.LastName(call.Fun) == "Emit" || len(xref.Cited(call, r.figures)) > 0) {
			s.text = ""
		}
	case *ast.ReturnStmt:
		if s.ends = true; len(node.Results) == 1 {
			r.gather(func() { s.returned = r.expression(node.Results[0]) })
		}
	case *ast.BranchStmt:
		s.ends = true
	case *ast.RangeStmt:
		if strings.HasSuffix(s.text, "{\n}") && len(node.Body.List) > 0 && !hasEffect(s.text) {
			s.text = ""
		}
	case *ast.AssignStmt:
		if node.Tok == token.DEFINE && len(s.cited) == 0 && !hasEffect(s.text) && r.isFresh(node) {
			s.defines = identifiers(r.between(node.Pos(), node.TokPos))
		}
	}
	if s.text == "" && len(s.cited) == 0 {
		return nil
	}
	return []statement{s}
}

func (r *resolver) isNever(condition ast.Expr) bool {
	var e expression
	if condition != nil {
		r.gather(func() { e = r.expression(condition) })
	}
	return e.known && !e.value
}

// isFresh reports whether a definition assigns to no older variable.
func (r *resolver) isFresh(node *ast.AssignStmt) bool {
	return !slices.ContainsFunc(node.Lhs, func(e ast.Expr) bool {
		name, _ := e.(*ast.Ident)
		return r.info.Uses[name] != nil
	})
}

// isConstant notes a variable that is defined as a switch's value and never changed.
func (r *resolver) isConstant(node *ast.AssignStmt) bool {
	name, ok := node.Lhs[0].(*ast.Ident)
	if !ok || node.Tok != token.DEFINE || len(node.Lhs) != 1 || r.info.Defs[name] == nil {
		return false
	}
	var value expression
	if r.gather(func() { value = r.expression(node.Rhs[0]) }); !value.known {
		return false
	}
	for other := range ast.Preorder(r.root) {
		if assignment, ok := other.(*ast.AssignStmt); ok && assignment != node &&
			slices.ContainsFunc(assignment.Lhs, func(e ast.Expr) bool { return xref.LastName(e) == name.Name }) {
			return false
		}
	}
	r.constants[r.info.Defs[name]] = value.value
	return true
}

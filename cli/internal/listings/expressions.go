package listings

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/internal/xref"
)

// resolver rewrites one declaration's text for one setting of the switches.
type resolver struct {
	*reading
	root ast.Node
	// cited gathers the citations of the statement in hand.
	cited []string
	// constants are the local variables that hold nothing but a switch's value.
	constants map[types.Object]bool
}

// expression is resolved text. If the switches decide it, it is known to have a value.
type expression struct {
	text         string
	precedence   int
	known, value bool
	// enclosed is what stands within its parentheses, if it has any.
	enclosed *expression
}

func constant(value bool) expression {
	return expression{text: strconv.FormatBool(value), precedence: token.HighestPrec, known: true, value: value}
}

func (e expression) within(precedence int) string {
	if e.precedence < precedence {
		return "(" + e.text + ")"
	}
	return e.text
}

func (e expression) negated() expression {
	if e.known {
		return constant(!e.value)
	}
	if e.precedence == token.UnaryPrec && strings.HasPrefix(e.text, "!") {
		return expression{text: e.text[1:], precedence: token.HighestPrec}
	}
	return expression{text: "!" + e.within(token.UnaryPrec), precedence: token.UnaryPrec}
}

// hasEffect is true of code that hands the step on, since only the step has effects.
func hasEffect(text string) bool {
	return strings.Contains(text, marker) || slices.Contains(word.FindAllString(text, -1), "step")
}

func (r *resolver) expression(node ast.Expr) expression {
	switch e := node.(type) {
	case *ast.Ident:
		if value, ok := r.constants[r.info.Uses[e]]; ok {
			return constant(value)
		}
	case *ast.SelectorExpr:
		if _, isMethod := r.info.Uses[e.Sel].(*types.Func); r.isSwitch(e.Sel.Name) && !isMethod {
			toggle := r.switches[e.Sel.Name]
			return constant(slices.Contains(r.repairs, toggle.erratum) != toggle.inverted)
		}
	case *ast.ParenExpr:
		inner := r.expression(e.X)
		if binary, ok := e.X.(*ast.BinaryExpr); inner.known || (ok && binary.Op.Precedence() != inner.precedence) {
			return inner
		}
		return expression{text: "(" + inner.text + ")", precedence: token.HighestPrec, enclosed: &inner}
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return r.expression(e.X).negated()
		}
	case *ast.BinaryExpr:
		return r.binary(e)
	case *ast.CallExpr:
		if lines := xref.Cited(e, r.figures); len(lines) > 0 {
			if selector, ok := e.Fun.(*ast.SelectorExpr); ok {
				step := r.expression(selector.X)
				r.cited = append(r.cited, lines...)
				return step
			}
		}
		if value, ok := r.folds(r.callee(e)); ok {
			return constant(value)
		}
	}
	return expression{text: r.splice(node), precedence: token.HighestPrec}
}

func (r *resolver) binary(e *ast.BinaryExpr) expression {
	left, right, precedence := r.expression(e.X), r.expression(e.Y), e.Op.Precedence()
	switch e.Op {
	case token.LAND, token.LOR:
		decisive := e.Op == token.LOR
		switch {
		case left.known && left.value == decisive, right.known && right.value != decisive:
			return bare(left)
		case left.known, right.known && !hasEffect(left.text):
			return bare(right)
		}
	case token.EQL, token.NEQ:
		if left.known {
			left, right = right, left
		}
		if right.known && right.value == (e.Op == token.EQL) {
			return left
		} else if right.known {
			return left.negated()
		}
	}
	return expression{text: left.within(precedence) + r.between(e.X.End(), e.Y.Pos()) + right.within(precedence), precedence: precedence}
}

// splice returns a node's text with each of its parts resolved.
func (r *resolver) splice(node ast.Node) string {
	var parts []ast.Node
	ast.Inspect(node, func(part ast.Node) bool {
		_, isComment := part.(*ast.CommentGroup)
		if part != node && part != nil && !isComment {
			parts = append(parts, part)
		}
		return part == node
	})
	slices.SortStableFunc(parts, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	var text strings.Builder
	done := node.Pos()
	for _, part := range parts {
		if part.Pos() < done {
			continue
		}
		text.WriteString(r.between(done, part.Pos()))
		switch part := part.(type) {
		case *ast.BlockStmt:
			text.WriteString(r.block(part))
		case ast.Expr:
			text.WriteString(r.expression(part).text)
		default:
			text.WriteString(r.splice(part))
		}
		done = part.End()
	}
	return text.String() + r.between(done, node.End())
}

// bare takes off the parentheses of an operand that is left alone.
func bare(e expression) expression {
	if e.enclosed != nil {
		return *e.enclosed
	}
	return e
}

// folds reports whether the switches decide what a function returns.
func (r *reading) folds(d *declaration) (value, ok bool) {
	if d == nil {
		return false, false
	}
	if _, isFunction := d.node.(*ast.FuncDecl); !isFunction {
		return false, false
	}
	folded := r.resolve(d).folded
	return folded.value, folded.known
}

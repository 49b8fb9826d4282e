package listings

import (
	"go/ast"
	"slices"
	"strings"
)

// branch resolves an if statement. One that the switches decide gives way to the branch taken.
func (r *resolver) branch(node *ast.IfStmt) []statement {
	setup := r.statement(node.Init)
	var condition expression
	cited := r.gather(func() { condition = r.expression(node.Cond) })
	var then, otherwise []statement
	if !condition.known || condition.value {
		then = r.body(node.Body)
	}
	if !condition.known || !condition.value {
		if block, ok := node.Else.(*ast.BlockStmt); ok {
			otherwise = r.body(block)
		} else {
			otherwise = r.statement(node.Else)
		}
	}
	isEmpty := len(then)+len(otherwise) == 0 && len(node.Body.List) > 0 && !hasEffect(condition.text)
	if condition.known || isEmpty {
		if len(cited) > 0 {
			setup = append(setup, statement{cited: cited})
		}
		return slices.Concat(setup, then, otherwise)
	}
	s := statement{text: "if ", isIf: true, ends: ends(then) && ends(otherwise)}
	if len(then) == 0 && len(otherwise) > 0 && len(node.Body.List) > 0 {
		condition, then, otherwise = condition.negated(), otherwise, nil
	}
	for _, first := range setup {
		if s.cited = first.cited; first.text != "" && (len(first.defines) == 0 || usesAny(first.defines, condition.text+" "+join(then)+join(otherwise))) {
			s.text += first.text + "; "
		}
	}
	s.cited = append(s.cited, cited...)
	s.text += condition.text + " {" + r.afterBrace(node.Body) + "\n" + join(then) + "}"
	if len(otherwise) == 2 && otherwise[0].text == "" && len(otherwise[1].cited) == 0 && otherwise[1].isIf {
		otherwise[1].cited, otherwise = otherwise[0].cited, otherwise[1:]
	}
	if len(otherwise) == 1 && otherwise[0].isIf && !strings.Contains(otherwise[0].above, "//") {
		s.text += " else " + mark(otherwise[0].text, otherwise[0].cited)
	} else if len(otherwise) > 0 {
		s.text += " else {\n" + join(otherwise) + "}"
	}
	return []statement{s}
}

func usesAny(names []string, text string) bool {
	return slices.ContainsFunc(identifiers(text), func(name string) bool { return slices.Contains(names, name) })
}

// afterBrace returns the comment on the line that opens a block.
func (r *resolver) afterBrace(block *ast.BlockStmt) string {
	if line, _, _ := strings.Cut(r.between(block.Lbrace+1, block.Rbrace), "\n"); strings.HasPrefix(strings.TrimSpace(line), "//") {
		return line
	}
	return ""
}

// clause is a case of a switch statement. The default has no tests.
type clause struct {
	above        string
	tests, cited []string
	body         []statement
}

// cases resolves a switch statement. In one that has only conditions, the switches may decide cases.
func (r *resolver) cases(node ast.Stmt, block *ast.BlockStmt, conditional bool) []statement {
	var s statement
	s.cited = r.gather(func() { s.text = r.heading(node) })
	clauses := r.clauses(block, conditional)
	if conditional && len(clauses) < len(block.List) {
		if len(clauses) == 0 {
			return nil
		}
		if only := clauses[0]; len(clauses) == 1 && !slices.Contains(identifiers(join(only.body)), "break") {
			if len(only.tests) == 0 {
				return only.body
			}
			return []statement{{text: "if " + strings.Join(only.tests, " || ") + " {\n" + join(only.body) + "}", cited: only.cited, isIf: true}}
		}
	}
	s.ends = slices.ContainsFunc(clauses, func(c clause) bool { return len(c.tests) == 0 })
	s.text += " {\n"
	for _, c := range clauses {
		heading := "default:"
		if len(c.tests) > 0 {
			heading = "case " + strings.Join(c.tests, ", ") + ":"
		}
		cited, body := forHeading(c.body, nil)
		text := join(body)
		s.text += c.above + mark(heading, append(c.cited, cited...)) + "\n" + text
		s.ends = s.ends && ends(body) && !slices.Contains(identifiers(text), "break")
	}
	s.text += "}"
	return []statement{s}
}

func (r *resolver) heading(node ast.Stmt) string {
	var setup, subject string
	switch node := node.(type) {
	case *ast.SwitchStmt:
		if setup = r.simple(node.Init); node.Tag != nil {
			subject = r.expression(node.Tag).text
		}
	case *ast.TypeSwitchStmt:
		setup, subject = r.simple(node.Init), r.splice(node.Assign)
	}
	return "switch " + setup + subject
}

// simple resolves the statement before a semicolon.
func (r *resolver) simple(node ast.Stmt) (text string) {
	for _, s := range r.statement(node) {
		if r.cited = append(r.cited, s.cited...); s.text != "" {
			text += s.text + "; "
		}
	}
	return text
}

func (r *resolver) clauses(block *ast.BlockStmt, conditional bool) (clauses []clause) {
	from := block.Lbrace + 1
	for i, item := range block.List {
		node, ok := item.(*ast.CaseClause)
		if !ok {
			continue
		}
		var c clause
		_, c.above, _ = strings.Cut(r.between(from, node.Pos()), "\n")
		to := block.Rbrace
		if from = node.End(); i+1 < len(block.List) {
			to = block.List[i+1].Pos()
		}
		certain := false
		c.cited = r.gather(func() {
			for _, test := range node.List {
				if e := r.expression(test); !e.known || !conditional {
					c.tests = append(c.tests, e.text)
				} else if e.value {
					certain = true
				}
			}
		})
		if !certain && len(c.tests) == 0 && len(node.List) > 0 {
			continue
		}
		if c.body = r.statements(node.Body, node.Colon+1, to); certain {
			c.tests = nil
			return append(slices.DeleteFunc(clauses, func(c clause) bool { return len(c.tests) == 0 }), c)
		}
		clauses = append(clauses, c)
	}
	return clauses
}

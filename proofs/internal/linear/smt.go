package linear

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/regspec/regspec/model"
)

// SMT returns SMT-LIB commands that assert the negation of the statement, so that
// a solver answers unsat if it is true. They do not depend on the translation into rows.
func (s Statement) SMT() string {
	var text strings.Builder
	for _, name := range s.Variables {
		fmt.Fprintf(&text, "(declare-const %[1]s Int)\n(assert (<= 0 %[1]s))\n", smtOperand(model.Summand{Variable: name}))
	}
	for _, q := range s.Given {
		fmt.Fprintf(&text, "(assert %s)\n", q.smt())
	}
	goals := []string{"true"}
	for _, q := range s.Then {
		goals = append(goals, q.smt())
	}
	fmt.Fprintf(&text, "(assert (not (and %s)))\n(check-sat)\n", strings.Join(goals, "\n  "))
	return text.String()
}

func (q Inequality) smt() string {
	return fmt.Sprintf("(%s %s %s)", []string{"<=", "<"}[q.Gap], smtSum(q.Low), smtSum(q.High))
}

func smtSum(s model.Sum) string {
	var parts []string
	for _, term := range s.Terms {
		if term.Factor == 1 {
			parts = append(parts, smtOperand(term))
		} else {
			parts = append(parts, fmt.Sprintf("(* %s %s)", smtNumber(term.Factor), smtOperand(term)))
		}
	}
	if s.Constant != 0 || len(parts) == 0 {
		parts = append(parts, smtNumber(s.Constant))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(+ " + strings.Join(parts, " ") + ")"
}

// smtOperand marks a variable, whose name might be one of SMT-LIB's own. Its div
// rounds down where the divisor is positive.
func smtOperand(term model.Summand) string {
	if term.Variable != "" {
		return "|$" + term.Variable + "|"
	}
	return fmt.Sprintf("(div %s %d)", smtSum(term.Dividend), term.Divisor)
}

func smtNumber(n int) string {
	if n < 0 {
		return fmt.Sprintf("(- %d)", -n)
	}
	return strconv.Itoa(n)
}

package stabilizing

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"sync"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

// The figures spell their thresholds out at each line, as the paper does. So that
// there is no second copy, the proofs read them from the source that runs.

// threshold returns, under a name, one of the expressions in n and t that follow a line's citation.
func threshold(protocol, line string, index int, name string) *model.Threshold {
	found := expressions()[protocol][line]
	if index >= len(found) {
		panic(fmt.Sprintf("line %s of %s has only the thresholds %q", line, protocol, found))
	}
	return model.NewThreshold(name + "(n, t) = " + found[index])
}

var expressions = sync.OnceValue(func() map[string]map[string][]string {
	return map[string]map[string][]string{
		regular: expressionsIn("fig2.go"), atomic: expressionsIn("fig3.go"), atomicSync: expressionsIn("fig3sync.go"), regularSync: expressionsIn("fig5.go"),
	}
})

// expressionsIn lists a file's expressions in n and t, by the line that was last cited before them.
func expressionsIn(name string) map[string][]string {
	text, err := spec.Source.ReadFile(name)
	if err != nil {
		panic(err)
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	found, line := map[string][]string{}, ""
	note := func(candidates []ast.Expr) {
		for _, e := range candidates {
			if _, constant := e.(*ast.BasicLit); !constant && isCount(e) {
				found[line] = append(found[line], strings.NewReplacer("*", "", " ", "").Replace(types.ExprString(e)))
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.AssignStmt:
			note(node.Rhs)
		case *ast.CallExpr:
			if strings.HasPrefix(types.ExprString(node.Fun), "step.At") {
				line = strings.Trim(types.ExprString(node.Args[1]), `"`)
			}
			note(node.Args)
		}
	}
	return found
}

func isCount(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return isCount(e.X) && isCount(e.Y)
	case *ast.BasicLit:
		return e.Kind == token.INT
	case *ast.Ident:
		return e.Name == "n" || e.Name == "t"
	}
	return false
}

package mutate

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/xref"
)

// superseded returns the functions that cite only figures whose repaired reading is other
// code, and those that only they call. They are no part of the repaired protocol,
// unless a directive says that claims are still checked on them.
func superseded(parsed []*ast.File, info *types.Info) map[*ast.FuncDecl]bool {
	figures, replaced := xref.FigureVariables(parsed), map[string]bool{}
	cited, callers := map[*ast.FuncDecl][]string{}, map[types.Object][]*ast.FuncDecl{}
	var functions []*ast.FuncDecl
	for _, file := range parsed {
		for _, declaration := range file.Decls {
			asked := false
			for _, words := range xref.Directives(file, declaration) {
				asked = asked || words[0] == "mutate"
				for _, figure := range words[1:] {
					replaced[figure] = replaced[figure] || words[0] == "replaces"
				}
			}
			function, ok := declaration.(*ast.FuncDecl)
			if !ok {
				continue
			}
			if !asked {
				functions = append(functions, function)
			}
			for node := range ast.Preorder(function) {
				cited[function] = append(cited[function], xref.Cited(node, figures)...)
				if name, ok := node.(*ast.Ident); ok {
					callers[info.Uses[name]] = append(callers[info.Uses[name]], function)
				}
			}
		}
	}
	found := map[*ast.FuncDecl]bool{}
	isKept := func(address string) bool { return !replaced[strings.Split(address, ":")[0]] }
	isLive := func(caller *ast.FuncDecl) bool { return !found[caller] }
	for growing := true; growing; {
		growing = false
		for _, f := range functions {
			calling := callers[info.Defs[f.Name]]
			if !found[f] && len(cited[f])+len(calling) > 0 && !slices.ContainsFunc(cited[f], isKept) &&
				(len(cited[f]) > 0 || (!f.Name.IsExported() && !slices.ContainsFunc(calling, isLive))) {
				found[f], growing = true, true
			}
		}
	}
	return found
}

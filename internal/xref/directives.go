package xref

import (
	"go/ast"
	"slices"
	"strings"
)

// DirectivePrefix starts a comment that speaks to the listing or the mutation run.
const DirectivePrefix = "//regspec:"

// Directives returns the words of each directive that governs a declaration: those in
// its comment, and those above its file's package clause.
func Directives(file *ast.File, declaration ast.Decl) (directives [][]string) {
	groups := slices.DeleteFunc(slices.Clone(file.Comments), func(group *ast.CommentGroup) bool { return group.Pos() > file.Package })
	if doc := Doc(declaration); doc != nil {
		groups = append(groups, doc)
	}
	for _, group := range groups {
		for _, comment := range group.List {
			if text, ok := strings.CutPrefix(comment.Text, DirectivePrefix); ok && strings.TrimSpace(text) != "" {
				directives = append(directives, strings.Fields(text))
			}
		}
	}
	return directives
}

// Doc returns a declaration's comment, or nil.
func Doc(declaration ast.Decl) *ast.CommentGroup {
	switch d := declaration.(type) {
	case *ast.FuncDecl:
		return d.Doc
	case *ast.GenDecl:
		return d.Doc
	}
	return nil
}

// IsWiring reports whether a declaration builds or prints a system, and so is no part of its protocol.
func IsWiring(file *ast.File, declaration ast.Decl) bool {
	if slices.ContainsFunc(Directives(file, declaration), func(words []string) bool { return words[0] == "wiring" }) {
		return true
	}
	function, ok := declaration.(*ast.FuncDecl)
	if !ok {
		return false
	}
	for node := range ast.Preorder(function.Type) {
		if selector, ok := node.(*ast.SelectorExpr); ok && selector.Sel.Name == "System" {
			return true
		}
	}
	for node := range ast.Preorder(function) {
		if call, ok := node.(*ast.CallExpr); ok && LastName(call.Fun) == "NewSystem" {
			return true
		}
	}
	return function.Recv != nil && function.Name.Name == "String"
}

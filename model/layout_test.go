package model_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestEachGroupOfFilesUsesOnlyThoseBelowIt(t *testing.T) {
	// Any other group is an environment.
	layers := []string{"value", "core", "engine", "session", "node"}
	paths, _ := filepath.Glob("*.go")
	fileSet := token.NewFileSet()
	var files []*ast.File
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file, err := parser.ParseFile(fileSet, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	// Imports take long to load, and the package's own names resolve without them.
	pkg, _ := (&types.Config{Error: func(error) {}}).Check("model", fileSet, files, info)
	if len(info.Uses) < 5000 {
		t.Fatalf("only %d names were resolved", len(info.Uses))
	}
	groupOf := func(at token.Pos) (string, int) {
		group, _, _ := strings.Cut(strings.TrimSuffix(fileSet.Position(at).Filename, ".go"), "_")
		return group, slices.Index(append(layers, group), group)
	}
	for name, object := range info.Uses {
		if object.Pkg() != pkg {
			continue
		}
		user, above := groupOf(name.Pos())
		if used, below := groupOf(object.Pos()); used != user && below >= above {
			t.Errorf("%v uses %s of the group %s", fileSet.Position(name.Pos()), name.Name, used)
		}
	}
}

package all

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/regspec/regspec/"

// layers says which of the module's packages each folder may import. The first match decides.
var layers = []struct{ folder, imports *regexp.Regexp }{
	{regexp.MustCompile(`^model(/.*)?$`), regexp.MustCompile(`^model/internal/.*$`)},
	{regexp.MustCompile(`^spec/`), regexp.MustCompile(`^(model|spec/erasure|spec/\w+/internal/.*)$`)},
	{regexp.MustCompile(`^invariants(/.*)?$`), regexp.MustCompile(`^(model|invariants/internal/.*)$`)},
	{regexp.MustCompile(`^explore(/.*)?$`), regexp.MustCompile(`^(model|internal/files|internal/watchdog|explore/internal/.*)$`)},
	{regexp.MustCompile(`^live(/.*)?$`), regexp.MustCompile(`^(model|internal/files|internal/suggest|live/internal/.*)$`)},
	{regexp.MustCompile(`^gen$`), regexp.MustCompile(`^(model|spec/.*)$`)},
	{regexp.MustCompile(`^(internal/.*|proofs|proofs/prooftest|proofs/internal/.*)$`), regexp.MustCompile(`^(model|invariants|explore|gen|proofs|(proofs/)?internal/.*)$`)},
	{regexp.MustCompile(`^(cli(/.*)?|cmd/.*/internal/.*)$`), regexp.MustCompile(`^(model|invariants|explore|gen|proofs|live|(cli/)?internal/.*)$`)},
	{regexp.MustCompile(`^proofs/`), regexp.MustCompile(`^(model|invariants|explore|gen|spec/.*|proofs.*)$`)},
	{regexp.MustCompile(`^examples/`), regexp.MustCompile(`^(model|invariants|explore|gen|proofs|live|cli)$`)},
	{regexp.MustCompile(`^bench/`), regexp.MustCompile(`^(live|proofs/all|internal/files)$`)},
	{regexp.MustCompile(`^cmd/`), regexp.MustCompile(`^(cli|proofs/all|cmd/.*/internal/.*)$`)},
}

func eachSourceFile(t *testing.T, visit func(path string, file *ast.File)) {
	t.Helper()
	const root = "../../"
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || entry.IsDir() {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		if err == nil {
			visit(strings.TrimPrefix(filepath.ToSlash(path), root), file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestImportsFollowTheLayers(t *testing.T) {
	eachSourceFile(t, func(path string, file *ast.File) {
		for _, layer := range layers {
			if !layer.folder.MatchString(filepath.ToSlash(filepath.Dir(path))) {
				continue
			}
			for _, spec := range file.Imports {
				name, _ := strconv.Unquote(spec.Path.Value)
				if inner, ours := strings.CutPrefix(name, module); ours && !layer.imports.MatchString(inner) {
					t.Errorf("%s imports %s", path, inner)
				}
			}
			return
		}
		t.Errorf("%s is in no layer", path)
	})
}

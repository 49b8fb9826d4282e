package mutate

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/mutant"
)

func goTool(args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.Command("go", args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w: %s", args[0], err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}

func exportData(path string) (io.ReadCloser, error) {
	file, err := goTool("list", "-export", "-f", "{{.Export}}", path)
	if err != nil {
		return nil, err
	}
	return os.Open(file)
}

// instrumentPackage returns the mutants of a folder, and the new text of each file that has some.
func instrumentPackage(dir string) ([]site, map[string]string, error) {
	paths, _ := filepath.Glob(filepath.Join(dir, "*.go")) // fails only for a bad pattern
	fileSet, sources := token.NewFileSet(), map[string]string{}
	var parsed []*ast.File
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return nil, nil, err
		}
		file, err := parser.ParseFile(fileSet, path, source, parser.ParseComments)
		if err != nil {
			return nil, nil, err
		}
		parsed, sources[path] = append(parsed, file), string(source)
	}
	if len(parsed) == 0 {
		return nil, nil, fmt.Errorf("%s has no Go file: run this from the root of a checkout", dir)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	config := types.Config{Importer: importer.ForCompiler(fileSet, "gc", exportData)}
	if _, err := config.Check(dir, fileSet, parsed, info); err != nil {
		return nil, nil, err
	}
	var sites []site
	texts, printedOnly := map[string]string{}, superseded(parsed, info)
	for _, file := range parsed {
		path := fileSet.Position(file.Pos()).Filename
		if text := instrument(fileSet, info, file, sources[path], printedOnly, &sites); text != "" {
			texts[path] = text
		}
	}
	if len(sites)+1 >= len(mutant.Met) {
		return nil, nil, fmt.Errorf("%s has %d mutants, and a build holds fewer than %d", dir, len(sites), len(mutant.Met))
	}
	return sites, texts, nil
}

// build compiles a main package with some files replaced, and leaves the checkout as it is.
func build(main, scratch string, texts map[string]string) (binary string, err error) {
	replace := map[string]string{}
	for path, text := range texts {
		replace[path] = filepath.Join(scratch, filepath.Base(path))
		if err := files.Write(replace[path], []byte(text)); err != nil {
			return "", err
		}
	}
	overlay, binary := filepath.Join(scratch, "overlay.json"), filepath.Join(scratch, "mutants.exe")
	if err := files.WriteJSON(overlay, map[string]map[string]string{"Replace": replace}); err != nil {
		return "", err
	}
	_, err = goTool("build", "-buildvcs=false", "-ldflags=-s -w", "-overlay", overlay, "-o", binary, main)
	return binary, err
}

package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/regspec/regspec/internal/files"
)

// signature is near the start of every page of a site.
const signature = `<meta name="generator" content="regspec">`

// isOurs reports whether a file is a page that this package wrote.
func isOurs(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 512)) // what cannot be read is not ours
	return bytes.Contains(head, []byte(signature))
}

func mayReplace(path string) error {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || isOurs(path) {
		return nil
	}
	return fmt.Errorf("%s is no page of a report, and would be replaced: choose another folder", path)
}

// Prepare makes a site's folder, so that a bad one is found before the checks run.
func Prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	return mayReplace(filepath.Join(dir, frontPage))
}

// Write writes the pages in a folder, and returns the path of the front page. It
// removes the other pages of an earlier report, and touches no other file.
func (p Pages) Write(dir string) (string, error) {
	// The front page comes last, so that its links never dangle.
	paths := append(slices.DeleteFunc(slices.Sorted(maps.Keys(p)), func(path string) bool { return path == frontPage }), frontPage)
	for _, path := range paths {
		if err := mayReplace(filepath.Join(dir, path)); err != nil {
			return "", err
		}
	}
	for _, path := range paths {
		if err := files.Write(filepath.Join(dir, path), p[path]); err != nil {
			return "", err
		}
	}
	for _, folder := range []string{claims, errata, figures, runs} {
		old, _ := fs.Glob(os.DirFS(dir), folder+"/*.html") // fails only for a bad pattern
		for _, path := range old {
			if p[path] == nil && isOurs(filepath.Join(dir, path)) {
				if err := os.Remove(filepath.Join(dir, path)); err != nil {
					return "", err
				}
			}
		}
	}
	return filepath.Join(dir, frontPage), nil
}

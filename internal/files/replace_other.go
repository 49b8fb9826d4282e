//go:build !windows

package files

import (
	"io/fs"
	"syscall"

	"github.com/google/renameio/v2"
)

func replace(path string, content []byte) error { return renameio.WriteFile(path, content, 0o644) }

func hasOtherNames(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}

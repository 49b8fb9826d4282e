package files

import (
	"io"
	"io/fs"

	"github.com/natefinch/atomic"
)

func replace(path string, content io.Reader) error {
	return atomic.WriteFile(path, content)
}

func hasOtherNames(fs.FileInfo) bool { return false }

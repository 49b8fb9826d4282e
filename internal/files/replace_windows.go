package files

import (
	"bytes"
	"io/fs"

	"github.com/natefinch/atomic"
)

func replace(path string, content []byte) error {
	return atomic.WriteFile(path, bytes.NewReader(content))
}

func hasOtherNames(fs.FileInfo) bool { return false }

// Package files writes files so that a reader never sees half of one.
package files

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// Write replaces a file in one step, and makes its folder if need be. A symbolic
// link stays, and its target is replaced. A device, a pipe, a file that is open as
// a standard stream and one with several hard links are written through instead.
func Write(path string, content []byte) error { return Copy(path, bytes.NewReader(content)) }

// Copy is [Write] for more than should be held in memory.
func Copy(path string, content io.Reader) error {
	if err := write(path, content); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func write(path string, content io.Reader) error {
	info, statErr := os.Stat(path)
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		// The stream keeps its own offset, so what it writes next would overwrite anything written beside it.
		if open, err := stream.Stat(); err == nil && statErr == nil && os.SameFile(info, open) {
			_, err := io.Copy(stream, content)
			return err
		}
	}
	target, isDescriptor, err := follow(path)
	switch {
	case err != nil:
		return err
	case isDescriptor:
		return writeThrough(path, os.O_APPEND, content)
	case statErr == nil && (!info.Mode().IsRegular() || hasOtherNames(info)):
		return writeThrough(path, os.O_TRUNC, content)
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	return replace(target, content)
}

const maxLinks = 40

// follow returns where a chain of links ends, which need not exist, or reports that it names an open descriptor.
func follow(path string) (target string, isDescriptor bool, err error) {
	for range maxLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			folder, path = resolved, filepath.Join(resolved, name)
		}
		if folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd" {
			return path, true, nil
		}
		next, err := os.Readlink(path)
		if err != nil {
			return path, false, nil
		}
		if path = next; !filepath.IsAbs(next) {
			path = folder + string(filepath.Separator) + next
		}
	}
	return "", false, errors.New("its links go round in a circle")
}

func writeThrough(path string, mode int, content io.Reader) error {
	file, err := os.OpenFile(path, os.O_WRONLY|mode, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}

// WriteJSON is [Write] for a value, as [Encode] gives it.
func WriteJSON[T any](path string, value T) error {
	var text bytes.Buffer
	if err := Encode(&text, value); err != nil {
		return err
	}
	return Write(path, text.Bytes())
}

// Encode writes a value as indented JSON.
func Encode[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

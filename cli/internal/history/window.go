package history

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// narrowest is a window's first width. It stays in the processor's cache.
const narrowest = 1 << 17

// window is a view of the input that slides forward. It holds its width in
// bytes, or all that is left, and widens for a long entry.
type window struct {
	reader    io.Reader
	buffer    []byte
	at, width int
	eof       bool
	hasCR     bool
	line      int // of the byte at "at"

	memory    memoryLimit
	unchecked int // bytes read since the last look at the memory
}

// view returns the next bytes, and whether they run to the end of the input.
func (w *window) view() (data []byte, last bool, err error) {
	if !w.eof && len(w.buffer)-w.at <= w.width {
		if err := w.fill(); err != nil {
			return nil, false, err
		}
	}
	data = w.buffer[w.at:]
	return data[:min(len(data), maxEntry)], w.eof && len(data) <= maxEntry, nil
}

func (w *window) fill() error {
	rest := w.buffer[w.at:]
	if size := w.width + max(w.width/4, 3*narrowest); cap(w.buffer) < size {
		w.buffer = make([]byte, 0, size)
	}
	w.buffer, w.at = append(w.buffer[:0], rest...), 0
	for !w.eof && len(w.buffer) < cap(w.buffer) {
		n, err := w.reader.Read(w.buffer[len(w.buffer):cap(w.buffer)])
		w.buffer, w.unchecked = w.buffer[:len(w.buffer)+n], w.unchecked+n
		if w.eof = errors.Is(err, io.EOF); err != nil && !w.eof {
			return err
		}
	}
	w.hasCR = bytes.IndexByte(w.buffer, '\r') >= 0
	// All that is kept comes through here, whatever the format.
	if w.unchecked >= 1<<20 {
		w.unchecked = 0
		if err := w.memory.afford(0); err != nil {
			return atLine(w.line, err)
		}
	}
	return nil
}

// widen makes the next view longer, unless it is as long as an entry may be.
func (w *window) widen() bool {
	if len(w.buffer)-w.at > maxEntry {
		return false
	}
	w.width = min(4*w.width, maxEntry)
	return true
}

// peekLine returns the rest of the line, and whether it has its ending.
func (w *window) peekLine() (line []byte, terminated bool, err error) {
	for {
		data, last, err := w.view()
		if err != nil {
			return nil, false, err
		}
		if line, _ = cutLine(data); len(line) < len(data) || last {
			return line, len(line) < len(data), nil
		}
		if !w.widen() {
			return nil, false, atLine(w.line, fmt.Errorf("the line is longer than the limit of %d MiB", maxEntry>>20))
		}
	}
}

// advance passes over n bytes.
func (w *window) advance(n int) {
	w.line = w.lineAt(n)
	w.at += n
}

// lineAt returns the number of the line n bytes ahead. A line ends with LF,
// CRLF or CR.
func (w *window) lineAt(n int) int {
	data := w.buffer[w.at:]
	line := w.line + bytes.Count(data[:n], []byte{'\n'})
	if w.hasCR && bytes.IndexByte(data[:n], '\r') >= 0 {
		for i, c := range data[:n] {
			if c == '\r' && (i+1 == len(data) || data[i+1] != '\n') {
				line++
			}
		}
	}
	return line
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

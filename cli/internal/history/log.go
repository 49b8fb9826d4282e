package history

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// logReader reads lines such as "INFO jepsen.util - 3 :ok :read 2". Whatever
// comes before the process is a prefix, and lines about other things are skipped.
type logReader struct {
	builder *builder
	prefix  []byte // the last entry's line, up to its type
}

// entryWithoutColons matches a mistyped entry, which must not be skipped in silence.
var entryWithoutColons = regexp.MustCompile(`(?i)[0-9][ \t]*:?(invoke|ok|fail|info)[ \t]*:?(read|write|cas)\b`)

// A log that was captured from a terminal has colour codes in it.
var (
	colourCode = regexp.MustCompile(`\x1b\[[0-9;]*[mK]`)
	openColour = regexp.MustCompile(`\x1b(\[[0-9;]*|\[1;3[0-7]m|\[3[0-7]m)?$`)
)

func readLog(w *window, b *builder) error {
	r := logReader{builder: b}
	for {
		data, last, err := w.view()
		if err != nil || len(data) == 0 {
			return err
		}
		end := 0
		for end < len(data) && data[end] != '\n' && data[end] != '\r' {
			end++
		}
		if end == len(data) && !last {
			return atLine(w.line, fmt.Errorf("the line is longer than the limit of %d MiB", maxEntry>>20))
		}
		if err := r.read(bytes.TrimPrefix(data[:end], []byte(byteOrderMark)), w.line, end < len(data)); err != nil {
			return atLine(w.line, err)
		}
		w.advance(min(end+1, len(data)))
	}
}

func (r *logReader) read(line []byte, number int, terminated bool) error {
	if bytes.IndexByte(line, 0) >= 0 {
		return errors.New("the line has a zero byte: the file is damaged, or is not text")
	}
	if bytes.IndexByte(line, '\x1b') >= 0 {
		if !terminated && openColour.Match(line) {
			return errors.New("the line is cut off")
		}
		line = colourCode.ReplaceAll(line, nil)
	}
	process, at := firstKeyword(line)
	if process == nil && at == len(line) || isComment(line) {
		return nil
	}
	s := scanner{data: line, at: at}
	e := entry{line: number, process: process, phase: s.word()}
	if bytes.EqualFold(e.phase, []byte(":nemesis")) || bytes.EqualFold(process, []byte("nemesis")) {
		return nil
	}
	if len(e.phase) == 0 || !isDigits(process) && !looksLikeEntry(s, e.phase) {
		if r.startsLikeEntry(line) || entryWithoutColons.Match(line) {
			return errors.New("the line is cut off, or is not in the form: process :type :f value")
		}
		r.builder.skip(number)
		return nil
	}
	r.prefix = append(r.prefix[:0], line[:at]...)

	var err error
	if e.f, err = s.value(1); err == nil {
		e.value, err = s.value(1)
		if errors.Is(err, errCutOff) && e.value == nil && terminated {
			err = nil // whether this entry needs a value is for the builder to say
		}
	}
	if errors.Is(err, errCutOff) || !terminated && s.done() && isStump(e.value) {
		return errors.New("the line is cut off")
	}
	if err != nil {
		return err
	}
	return r.builder.add(&e)
}

// isStump reports whether a value at the very end of the file is the start of a
// longer one. Half of a UTF-16 character has been decoded as U+FFFD.
func isStump(value []byte) bool {
	for _, word := range []string{"nil", "true", "false", "-1", ":a"} {
		if len(value) < len(word) && strings.HasPrefix(word, string(value)) {
			return true
		}
	}
	return bytes.HasSuffix(value, []byte("\ufffd"))
}

func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, " \t")
	return len(line) > 0 && (line[0] == ';' || line[0] == '#')
}

// firstKeyword returns the place of the first word that starts with a colon, and
// the word before it. The place is the end of the line if there is none, or if a
// map comes first, as in Jepsen's printed analysis.
func firstKeyword(line []byte) (before []byte, at int) {
	for at < len(line) {
		start := at
		for at < len(line) && line[at] != ' ' && line[at] != '\t' {
			at++
		}
		switch word := line[start:at]; {
		case len(word) == 0:
			at++
		case word[0] == ':' && (len(word) > 1 || at == len(line)):
			return before, start
		case bytes.Contains(word, []byte("{:")):
			return word, len(line)
		default:
			before = word
		}
	}
	return before, at
}

// looksLikeEntry reports whether a known type is followed by another keyword.
func looksLikeEntry(rest scanner, phase []byte) bool {
	_, err := parsePhase(phase)
	return err == nil && rest.space(0) == nil && rest.sees(":")
}

// startsLikeEntry reports whether the line, digits and blanks aside, stops
// within the prefix of the last entry, or goes on from it after a number.
func (r *logReader) startsLikeEntry(line []byte) bool {
	if len(r.prefix) == 0 {
		return false
	}
	prefix, shape := outline(r.prefix), outline(line)
	return bytes.HasPrefix(prefix, shape) || len(prefix) > 1 && bytes.HasPrefix(shape, prefix)
}

// outline drops the blanks of a text, and writes each run of numbers as 0.
func outline(text []byte) []byte {
	var shape []byte
	for _, c := range text {
		if '0' <= c && c <= '9' {
			c = '0'
		}
		if c != ' ' && c != '\t' && (c != '0' || !bytes.HasSuffix(shape, []byte{'0'})) {
			shape = append(shape, c)
		}
	}
	return shape
}

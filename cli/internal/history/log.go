package history

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
)

// logReader reads lines such as "INFO jepsen.util - 3 :ok :read 2". Whatever
// comes before the process is a prefix, and lines about other things are skipped.
type logReader struct {
	*recorder
	prefixes                        prefixReader
	entry                           entry
	process, phase, f, value, cause *field
	lastHead                        []byte // the last entry's line, up to its type
	hasNoColons                     bool
	hasWords                        bool // an invocation had several
}

// entryWithoutColons matches a mistyped entry, which must not be skipped in silence.
var entryWithoutColons = regexp.MustCompile(`(?i)[0-9][ \t]*:?(invoke|ok|fail|info)[ \t]*:?(read|write|cas|get|put|set|delete|txn)\b`)

// bareEntry matches an entry of a log that never has colons.
var bareEntry = regexp.MustCompile(`(?i)(?:^|[ \t])(-?[0-9]+)[ \t]+(invoke|ok|fail|info)[ \t]+[a-z][\w-]*(?:$|[ \t])`)

var (
	errZeroByte = errors.New("the line has a zero byte: the file is damaged, or is not text")
	errLineCut  = errors.New("the line is cut off")
)

func readLog(w *window, rec *recorder) error {
	named := func(name string) *field { return rec.schema.field([]byte(name)) }
	r := logReader{
		recorder: rec, prefixes: newPrefixReader(rec),
		process: named("process"), phase: named("type"), f: named("f"), value: named("value"), cause: named("error"),
	}
	for {
		line, terminated, err := w.peekLine()
		if err != nil || len(line) == 0 && !terminated {
			return err
		}
		if err := r.read(bytes.TrimPrefix(line, []byte(byteOrderMark)), w.line, terminated); err != nil {
			return atLine(w.line, err)
		}
		if w.advance(len(line)); terminated {
			w.advance(1)
		}
	}
}

func (r *logReader) read(line []byte, number int, terminated bool) error {
	if bytes.IndexByte(line, 0) >= 0 {
		return errZeroByte
	}
	if !terminated && openColour.Match(line) {
		return errLineCut
	}
	line = withoutColour(line)
	process, at := firstKeyword(line)
	bareWords := false
	if r.hasNoColons || r.lastHead == nil {
		if found := bareEntry.FindSubmatchIndex(line); found != nil && found[4] < at && (r.hasNoColons || isBareEntry(line)) {
			process, at, bareWords, r.hasNoColons = line[found[2]:found[3]], found[4], true, true
		}
	}
	if len(bytes.TrimSpace(line)) == 0 || isComment(line) {
		return nil
	}
	s := scanner{data: line, at: at}
	phase := s.word()
	if bytes.EqualFold(phase, []byte(":nemesis")) || bytes.EqualFold(process, []byte("nemesis")) {
		return nil
	}
	if len(phase) == 0 || !bareWords && !isDigits(process) && !looksLikeEntry(s, phase, r.recorder) {
		if r.startsLikeEntry(line) || entryWithoutColons.Match(line) {
			return errors.New("the line is cut off, or is not in the form: process :type :f value")
		}
		if r.hasEntryMap(line) {
			return errors.New("the line has a map, but the entries above are in the form: process :type :f value")
		}
		r.skip(number, line)
		return nil
	}
	r.lastHead = append(r.lastHead[:0], line[:at]...)
	f, err := s.value(1)
	if err != nil {
		return errLineCut
	}
	e := &r.entry
	e.reset(number)
	_, _, _ = e.put(r.process, process), e.put(r.phase, phase), e.put(r.f, f) // each is put once
	if process != nil {
		r.prefixes.read(line[:bytes.LastIndex(line[:at], process)], e)
	}
	if err := r.readValue(bytes.Trim(line[s.at:], " \t"), r.words.read(phase), terminated); err != nil {
		return err
	}
	return r.add(e)
}

// hasEntryMap reports whether an operation's map stands where an entry would.
// Those in Jepsen's printed analysis are indented, or inside others.
func (r *logReader) hasEntryMap(line []byte) bool {
	brace := bytes.IndexByte(line, '{')
	if brace < 0 || brace > 0 && (len(r.prefixes.last) == 0 || !bytes.Equal(outline(line[:brace]), outline(r.prefixes.last))) {
		return false
	}
	probe := r.probeMaps(line[brace:])
	return probe.scanEntry(probe.scanner(line[brace:])) == nil && probe.entry.isOperation()
}

// readValue reads all that follows the operation's name.
func (r *logReader) readValue(rest []byte, phase meaning, terminated bool) error {
	e, s := &r.entry, scanner{data: rest}
	first, err := s.value(1)
	switch {
	case len(rest) == 0 && terminated:
		return nil
	case len(rest) == 0 || !terminated && (errors.Is(err, errCutOff) || s.done() && isStump(first)):
		return errLineCut
	case phase == failed || phase == unknown:
		if !s.done() {
			return e.put(r.cause, rest)
		}
		return nil
	case errors.Is(err, errCutOff) && rest[0] != ';' && rest[0] != '#' && rest[0] != '/':
		return errLineCut
	}
	e.syntax = ednSyntax
	switch {
	case err == nil && len(first) == len(rest):
	case err == nil && phase != invoked && !r.hasWords && r.keys == anyKeys && len(first) == s.at && s.sees("\t:"):
		// Jepsen's fifth column is the error, which even an ok may have.
		return errors.Join(e.put(r.value, first), e.put(r.cause, rest[s.at+1:]))
	default:
		e.syntax, r.hasWords = wordsSyntax, r.hasWords || phase == invoked && r.words.read(e.text[fRole]) != swaps
	}
	return e.put(r.value, rest)
}

// isBareEntry asks for a known operation too, since a line of prose may have "3 info messages".
func isBareEntry(line []byte) bool { return bareEntry.Match(line) && entryWithoutColons.Match(line) }

// isLogEntry reports whether a line has a process, a type and an operation.
func isLogEntry(line []byte, r *recorder) bool {
	process, at := firstKeyword(line)
	s := scanner{data: line, at: at}
	phase := s.word()
	return process != nil && !bytes.ContainsAny(line[:at], "{") && looksLikeEntry(s, phase, r)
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
	return len(line) > 0 && (line[0] == ';' || line[0] == '#' && !isNumbered(line))
}

// isNumbered reports whether a line starts like "#12", which is no comment or tag.
func isNumbered(line []byte) bool { return len(line) > 1 && line[0] == '#' && line[1]-'0' <= 9 }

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
func looksLikeEntry(rest scanner, phase []byte, r *recorder) bool {
	return r.words.peek(phase).isPhase() && rest.space(0) == nil && rest.sees(":")
}

// startsLikeEntry reports whether the line, digits and blanks aside, stops
// within the prefix of the last entry, or goes on from it after a number.
func (r *logReader) startsLikeEntry(line []byte) bool {
	if len(r.lastHead) == 0 {
		return false
	}
	prefix, shape := outline(r.lastHead), outline(line)
	return bytes.HasPrefix(prefix, shape) || len(prefix) > 1 && bytes.HasPrefix(shape, prefix)
}

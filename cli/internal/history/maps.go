package history

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
)

// mapReader reads EDN or JSON maps: one after another, each perhaps after a log
// prefix, or in lists, which may be inside a wrapping map.
type mapReader struct {
	*window
	*recorder
	entry    entry
	prefixes prefixReader
	ahead    *mapReader // for looking at a map without reading it
	cursor   scanner
	// keys are those of the last entry, each with what comes between it and its
	// value. The next entry most likely has the same.
	keys []knownKey

	lastLine int      // where the last entry or list ended
	wrapped  []string // the names under which lists of entries were found
}

func readMaps(w *window, r *recorder, in syntax) error {
	m := mapReader{window: w, recorder: r, entry: entry{syntax: in}, prefixes: newPrefixReader(r)}
	for {
		data, err := m.next()
		if len(data) == 0 || err != nil {
			return err
		}
		switch {
		case isNumbered(data):
			err = m.text()
		case data[0] == '{' || data[0] == '#' && isRecord(data):
			err = m.element(0, nil)
		case class[data[0]] == punctuation && emptyList.Match(data):
			m.advance(emptyList.FindIndex(data)[1])
		case (data[0] == '[' || data[0] == '(' || data[0] == '#') && mapsStart.Match(data):
			err = m.element(0, nil)
		default:
			err = m.text()
		}
		if err != nil {
			return err
		}
	}
}

// isRecord reports whether a text starts with a tag and its map.
func isRecord(data []byte) bool {
	s := scanner{data: data}
	return len(s.word()) > 1 && s.sees("{")
}

func (m *mapReader) scanner(data []byte) *scanner {
	return &scanner{data: data, json: m.entry.syntax == jsonSyntax}
}

// scan runs a step on the bytes ahead, with more of them for as long as it fails.
func (m *mapReader) scan(step func(s *scanner) error) (length int, err error) {
	for {
		data, last, err := m.view()
		if err != nil {
			return 0, err
		}
		m.cursor = scanner{data: data, json: m.entry.syntax == jsonSyntax}
		switch err = step(&m.cursor); {
		case err == nil && (last || !m.cursor.done()):
			return m.cursor.at, nil
		case !last && m.widen():
		case !last && (err == nil || errors.Is(err, errCutOff)):
			return 0, atLine(m.line, fmt.Errorf("the entry is longer than the limit of %d MiB", maxEntry>>20))
		default:
			return 0, atLine(m.line, err)
		}
	}
}

// next passes over space, and returns what follows.
func (m *mapReader) next() ([]byte, error) {
	if m.skipLineEnd() {
		data, _, err := m.view()
		return data, err
	}
	n, err := m.scan(func(s *scanner) error { return s.space(0) })
	if err != nil {
		return nil, err
	}
	m.advance(n)
	data, _, err := m.view()
	return data, err
}

// skipLineEnd is the short way for the usual case, a map at the start of the next line.
func (m *mapReader) skipLineEnd() bool {
	rest := m.buffer[m.at:]
	if len(rest) < 2 || rest[0] != '\n' || rest[1] != '{' {
		return false
	}
	m.at, m.line = m.at+1, m.line+1
	return true
}

var (
	emptyList = regexp.MustCompile(`^(\[\s*\]|\(\s*\))`)
	mapsCut   = regexp.MustCompile(`^#[\w.:/-]*$|[\[({]\s*$`)
	// fragment matches what is left of an entry that has lost its start.
	fragment = regexp.MustCompile(`(?i)[:"'](process|type|f|value|op|client)\b["']?\s*\S|^\s*[\])}]|[^{]*[^\s{]\},?\s*$`)
)

// text reads a line that starts with no map: a title, or a log prefix and a map.
func (m *mapReader) text() error {
	line, terminated, err := m.peekLine()
	if err != nil {
		return err
	}
	clean := withoutColour(line)
	found := mapStart.FindIndex(line)
	switch {
	case !terminated && (openColour.Match(line) || mapsCut.Match(line)):
		return atLine(m.line, errCutOff)
	case len(bytes.TrimSpace(clean)) == 0 || string(line) == "\x1a":
	case m.line == m.lastLine:
		return atLine(m.line, fmt.Errorf("there is more after the entry: %s", show(line)))
	case found != nil:
		prefix := bytes.Clone(withoutColour(line[:found[0]]))
		if holds, _ := m.holdsOperation(m.scanner(line[found[0]:]), 0); holds || fragment.Match(line[found[0]:]) && m.prefixes.startsLikeLast(clean) || !terminated {
			m.advance(found[0])
			return m.element(0, prefix)
		}
		if operationWords.Match(line) {
			return atLine(m.line, fmt.Errorf("the entry is cut off or damaged: %s", show(line)))
		}
		m.skip(m.line, clean)
	case bytes.IndexByte(line, 0) >= 0 || !bytes.Contains(line, []byte{'{'}) && fragment.Match(clean) && (m.events.len > 0 || bytes.Contains(line, []byte{'}'})) || isLogEntry(clean, m.recorder) ||
		!terminated && m.prefixes.endsWithinLast(clean):
		return atLine(m.line, fmt.Errorf("expected a map with process, type, f and value, but found %s", show(line)))
	default:
		m.skip(m.line, clean)
	}
	m.advance(len(line))
	return nil
}

// operationWords finds an entry in a line that is no well-formed map.
var operationWords = regexp.MustCompile(`(?i)[:"'](process|client|thread|f)\b["']?:?\s*\S.*[:"'](invoke|ok|fail|info|read|write|cas)\b`)

// element reads an entry, a list of them or a map around one.
func (m *mapReader) element(depth int, prefix []byte) error {
	data, _, err := m.view()
	switch {
	case err != nil:
		return err
	case depth > maxNesting:
		return atLine(m.line, errTooDeep)
	case data[0] == '[' || data[0] == '(':
		return m.list(depth)
	}
	e := &m.entry
	length, err := m.scan(func(s *scanner) error {
		e.reset(m.line)
		return m.scanEntry(s)
	})
	if err != nil || !e.isOperation() || e.hasList && !e.has(fRole) {
		// A wrapper may be longer than any entry, so it is told by its start.
		if data, _, _ = m.view(); data[0] == '{' {
			if holds, _ := m.holdsOperation(m.scanner(data), 0); holds && m.wraps(data) {
				return m.wrapper(depth)
			}
		}
	}
	if err != nil {
		return err
	}
	if prefix != nil {
		m.prefixes.read(prefix, e)
	}
	if e.has(processRole) && e.from[processRole].rank == 0 || e.isOperation() || e.has(fRole) || e.has(valueRole) || e.has(callRole) && e.has(returnRole) || e.has(versionRole) {
		err = m.add(e)
	} else if err = m.checkInitial(data[:length]); err == nil {
		m.skip(e.line, data[:length])
	}
	if err != nil {
		return atLine(e.line, err)
	}
	m.advance(length)
	m.lastLine = m.line
	return nil
}

// members calls read at each member of the collection that opens at the next byte.
func (m *mapReader) members(read func() error) error {
	data, _, _ := m.view()
	closer := closerOf(data[0])
	for m.advance(1); ; {
		data, err := m.next()
		switch {
		case err != nil:
			return err
		case len(data) == 0:
			return atLine(m.line, fmt.Errorf("the file is cut off: it ends without the closing %q", closer))
		case data[0] == closer:
			m.advance(1)
			m.lastLine = m.line
			return nil
		}
		if err := read(); err != nil {
			return err
		}
	}
}

func (m *mapReader) list(depth int) error {
	events, lists := m.events.len, m.lists
	err := m.members(func() error { return m.element(depth+1, nil) })
	if m.events.len > events && m.lists == lists {
		m.lists++
	}
	return err
}

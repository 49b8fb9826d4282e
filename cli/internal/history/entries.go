package history

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
)

// entry is one invocation or completion, each field as its text in the file, or
// nil if it is missing.
type entry struct {
	line                                        int
	json                                        bool
	process, phase, f, value, key, time, format []byte
}

// field returns the field that a map's key names, or nil for any other key.
func (e *entry) field(key []byte) *[]byte {
	var lower [len("process")]byte
	switch string(name(key, lower[:0])) {
	case "process":
		return &e.process
	case "type":
		return &e.phase
	case "f":
		return &e.f
	case "value":
		return &e.value
	case "key":
		return &e.key
	case "time":
		return &e.time
	case "regspec":
		return &e.format
	}
	return nil
}

// bare strips the quotes of a string and the colon of a keyword.
func bare(raw []byte) []byte {
	if len(raw) >= 2 && raw[0] == '"' {
		raw = bytes.TrimSpace(raw[1 : len(raw)-1])
	}
	return bytes.TrimPrefix(raw, []byte{':'})
}

// name puts a bare word into scratch in lower case. It returns nil for one that
// does not fit, which is then none of the names looked for.
func name(raw, scratch []byte) []byte {
	word := bare(raw)
	if len(word) > cap(scratch) {
		return nil
	}
	for _, c := range word {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		scratch = append(scratch, c)
	}
	return scratch
}

var (
	mapsStart = regexp.MustCompile(`^(\{|#[\w.:/-]+\s*\{|[\])]|$)`)
	jsonStart = regexp.MustCompile(`^\{\s*"(\\.|[^"\\])*"\s*:`)
)

// readEntries detects the format, returns its name, and visits each entry.
func readEntries(w *window, b *builder) (string, error) {
	data, last, err := w.view()
	if err != nil {
		return "", err
	}
	s := scanner{data: data}
	maps := mapReader{window: w}
	if err = s.space(0); s.sees("[") || s.sees("(") {
		maps.closer = closerOf(data[s.at])
		s.at++
		err = s.space(0)
	}
	if err != nil {
		return "", atLine(w.lineAt(s.at), err)
	}
	start := data[s.at:]
	if s.done() && !last {
		return "", fmt.Errorf("the file has no operations within the limit of %d MiB from its start", maxEntry>>20)
	}
	if !mapsStart.Match(start) {
		return "Jepsen log", readLog(w, b)
	}
	w.advance(s.at)
	format := "EDN"
	if maps.json = jsonStart.Match(start); maps.json {
		format = "JSON"
	}
	return format, maps.read(b)
}

// mapReader reads EDN or JSON maps, alone or in one vector or list.
type mapReader struct {
	*window
	json   bool
	closer byte // of the open vector or list, or 0
	closed bool
}

func (m *mapReader) read(b *builder) error {
	for {
		data, last, err := m.view()
		if err != nil {
			return err
		}
		s := scanner{data: data, json: m.json}
		err = s.space(0)
		start := s.at
		e := entry{line: m.lineAt(start), json: m.json}
		switch {
		case err != nil:
		case s.done() && !last:
			err = errCutOff
		case s.done() && m.closer != 0:
			return atLine(m.line, fmt.Errorf("the file is cut off: it ends without the closing %q", m.closer))
		case s.done():
			return nil
		case m.closed:
			err = errors.New("there is more after the end of the history")
		case m.closer != 0 && data[start] == m.closer:
			m.closer, m.closed = 0, true
			s.at++
		default:
			if err = e.scan(&s); err == nil {
				err = b.add(&e)
			}
		}
		if errors.Is(err, errCutOff) && !last {
			err = fmt.Errorf("the entry, with the space before it, is longer than the limit of %d MiB", maxEntry>>20)
		}
		if err != nil {
			return atLine(e.line, err)
		}
		m.advance(s.at)
	}
}

// scan fills the entry from a map, which may have a tag.
func (e *entry) scan(s *scanner) error {
	start := s.at
	if s.sees("#") {
		s.word()
		if err := s.space(0); err != nil {
			return err
		}
		if s.done() {
			return errCutOff
		}
	}
	if !s.sees("{") {
		line, _, _ := bytes.Cut(s.data[start:], []byte{'\n'})
		return fmt.Errorf("expected a map with process, type, f and value, but found %s", show(line))
	}
	return s.pairs(0, func(key, value []byte) error {
		if field := e.field(key); field != nil && *field != nil {
			return fmt.Errorf("the key %s appears twice", show(key))
		} else if field != nil {
			*field = value
		}
		return nil
	})
}

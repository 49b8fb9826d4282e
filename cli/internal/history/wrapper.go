package history

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
)

// holdsOperation reports whether the next value is an operation's entry, or has
// one inside. It stops at the first, and otherwise passes over the value.
func (m *mapReader) holdsOperation(s *scanner, depth int) (bool, error) {
	if err := s.space(depth); err != nil || s.done() || depth > maxWrapping {
		_, err = s.value(depth)
		return false, err
	}
	if start := s.at; s.sees("#") && !s.sees("#{") {
		if s.word(); s.space(depth) != nil || !s.sees("{") {
			s.at = start
		}
	}
	opener := s.data[s.at]
	if opener == '{' {
		if m.ahead == nil {
			m.ahead = &mapReader{recorder: m.probe(), entry: entry{syntax: m.entry.syntax}}
		}
		m.ahead.entry.reset(0)
		if m.ahead.cursor = *s; m.ahead.scanEntry(&m.ahead.cursor) == nil && m.ahead.entry.isOperation() {
			return true, nil
		}
	} else if opener != '[' && opener != '(' {
		_, err := s.value(depth)
		return false, err
	}
	for s.at++; ; {
		if closed, err := s.closes(closerOf(opener), depth); closed || err != nil {
			return false, err
		}
		if opener == '{' {
			if _, err := s.key(depth + 1); err != nil {
				return false, err
			}
		}
		if holds, err := m.holdsOperation(s, depth+1); holds || err != nil {
			return holds, err
		}
	}
}

// maxWrapping is how deep in other maps and lists a history is looked for.
const maxWrapping = 6

// wraps reports whether a map that holds an operation has it in a list. Jepsen's
// printed analysis has single ones, which are no history.
func (m *mapReader) wraps(data []byte) bool {
	s := m.scanner(data)
	for s.at++; ; {
		if closed, err := s.closes('}', 0); closed || err != nil {
			return false
		}
		if _, err := s.key(1); err != nil || s.space(1) != nil || s.done() {
			return false
		}
		start := s.at
		if holds, _ := m.holdsOperation(s, 1); holds && (data[start] == '[' || data[start] == '(' || data[start] == '{' && m.wraps(data[start:])) {
			return true
		}
		s.at = start
		if _, err := s.value(1); err != nil {
			return false
		}
	}
}

// wrapper reads the list of entries in a map such as {"history": [...]}.
func (m *mapReader) wrapper(depth int) error {
	chosen := slices.Contains(slices.Collect(maps.Values(m.fields)), historyRole)
	return m.members(func() error {
		var f *field
		n, err := m.scan(func(s *scanner) error {
			key, err := s.key(1)
			if err == nil {
				f, err = m.schema.field(key), s.space(1)
			}
			return err
		})
		if err != nil {
			return err
		}
		m.advance(n)
		data, _, err := m.view()
		if err != nil {
			return err
		}
		holds, _ := m.holdsOperation(m.scanner(data), 1)
		switch {
		case !holds || f.role == ignoredRole || plain([]byte(f.name)) == "nemesis":
		case data[0] == '{' && m.wraps(data):
			return m.wrapper(depth + 1)
		case data[0] != '[' && data[0] != '(' || chosen && f.role != historyRole:
		case slices.Contains(m.wrapped, f.name):
			return atLine(m.line, fmt.Errorf("the file has a list of entries under %[1]s, and another under %[1]s; "+
				"put each run in a file of its own, or all entries in one list, each with its key", f.name))
		case m.wrapped != nil && !chosen:
			return atLine(m.line, fmt.Errorf("the file has a list of entries under %s, and another under %s; "+
				"name one with --field history=NAME, or several if they are the clients of one run; the names are not read as keys", m.wrapped[0], f.name))
		default:
			m.wrapped = append(m.wrapped, f.name)
			return m.element(depth+1, nil)
		}
		f.seen = true
		n, err = m.scan(func(s *scanner) error {
			value, err := s.value(1)
			if err == nil {
				err = m.declared(f, value)
			}
			return err
		})
		m.advance(n)
		return err
	})
}

// checkInitial looks through a map that describes the run.
func (m *mapReader) checkInitial(text []byte) error {
	s := m.scanner(text)
	s.at = bytes.IndexByte(text, '{')
	return s.pairs(0, func(key, value []byte) error { return m.declared(m.probe().schema.field(key), value) })
}

// declared refuses to pass over a first value that the file gives.
func (m *mapReader) declared(f *field, value []byte) error {
	if name := plain([]byte(f.name)); m.initial == "" && !isNil(value) && slices.Contains([]string{"initial", "init", "initialvalue", "initialstate"}, name) {
		return fmt.Errorf("the file has %s %s; give the registers' first value with --initial", f.name, show(value))
	}
	return nil
}

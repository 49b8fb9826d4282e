package history

import (
	"bytes"
	"fmt"
)

// knownKey is a map's key as a file spells it, from the end of the value before
// it to the start of its own.
type knownKey struct {
	text  string
	field *field
}

// scanEntry fills the entry from a map, which may have a tag.
func (m *mapReader) scanEntry(s *scanner) error {
	start := s.at
	if !s.done() && s.data[s.at] == '#' {
		s.word()
		if err := s.space(0); err != nil {
			return err
		}
	}
	if s.done() {
		return errCutOff
	}
	if s.data[s.at] != '{' {
		line, _ := cutLine(s.data[start:])
		return fmt.Errorf("expected a map with process, type, f and value, but found %s", show(line))
	}
	e := &m.entry
	s.at++
	for i := 0; ; i++ {
		if !s.done() && s.data[s.at] == '}' {
			s.at++
			break
		}
		if i < len(m.keys) && s.sees(m.keys[i].text) {
			s.at += len(m.keys[i].text)
		} else if closed, err := m.learnKey(s, i); err != nil {
			return err
		} else if closed {
			break
		}
		value, err := s.value(1)
		if err == nil {
			err = e.put(m.keys[i].field, value)
		}
		if err != nil {
			return err
		}
	}
	if e.has(fRole) && e.text[fRole][0] != '{' && !e.has(outputRole) {
		return nil
	}
	return m.flatten()
}

// learnKey reads the entry's ith key, unless the map ends.
func (m *mapReader) learnKey(s *scanner, i int) (closed bool, err error) {
	start := s.at
	if closed, err := s.closes('}', 0); closed || err != nil {
		return closed, err
	}
	key, err := s.key(0)
	if err != nil {
		return false, err
	}
	for !s.done() && class[s.data[s.at]] == blank {
		s.at++
	}
	if i == len(m.keys) {
		m.keys = append(m.keys, knownKey{})
	}
	m.keys[i] = knownKey{string(s.data[start:s.at]), m.schema.field(key)}
	if !s.json && class[s.data[s.at-1]] == 0 {
		m.keys[i].text += "\x00" // or :f[ would take :foo for itself
	}
	return false, nil
}

// flatten lifts the fields of an operation that is nested in its entry, as in
// Porcupine's {"Input": {"Op": 1, "Key": "a"}, "Output": {"Value": 2}}.
func (m *mapReader) flatten() error {
	e := &m.entry
	isMap := func(r role) bool { return e.has(r) && e.text[r][0] == '{' }
	lift := func(r role, as map[role]role) error {
		text := e.take(r)
		e.text[r], e.from[r] = nil, nil
		return m.scanner(text).pairs(1, func(key, value []byte) error {
			f := m.schema.field(key)
			if other, ok := as[f.role]; ok {
				f = m.schema.field([]byte(fieldNames[other][0]))
			}
			if bytes.Equal(e.text[f.role], value) {
				return nil
			}
			return e.put(f, value)
		})
	}
	for _, r := range [...]role{fRole, eventRole, inputRole} {
		if !isMap(r) || r != fRole && e.has(fRole) {
			continue
		}
		// An input is a value, like any other map, unless it says what the operation is.
		names := false
		_ = m.scanner(e.text[r]).pairs(1, func(_, value []byte) error { // it was scanned before
			names = names || m.words.peek(value).isOperation()
			return nil
		})
		if r == inputRole && !names && (e.has(typeRole) || e.has(eventRole)) {
			continue
		}
		if r != inputRole {
			return lift(r, nil)
		}
		if err := lift(r, map[role]role{valueRole: inputRole}); err != nil || !isMap(outputRole) {
			return err
		}
		return lift(outputRole, map[role]role{valueRole: outputRole})
	}
	return nil
}

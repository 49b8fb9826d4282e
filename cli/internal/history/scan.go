package history

import (
	"bytes"
	"errors"
	"fmt"
)

// errCutOff means that the bytes ended inside a value.
var errCutOff = errors.New("the entry is cut off")

var errTooDeep = fmt.Errorf("values are nested deeper than the limit of %d", maxNesting)

// scanner finds the extent of EDN and JSON values. The two differ little: JSON
// has a colon after each key, and EDN counts commas as space. One scanner for
// both allocates nothing, and knows the line of each entry.
type scanner struct {
	data []byte
	at   int
	json bool
}

// The classes of bytes that end a bare word.
const (
	blank = 1 + iota
	punctuation
)

var class = [256]uint8{
	' ': blank, '\t': blank, '\n': blank, '\r': blank, '\f': blank, ',': blank,
	'{': punctuation, '}': punctuation, '[': punctuation, ']': punctuation,
	'(': punctuation, ')': punctuation, '"': punctuation, ';': punctuation,
}

func (s *scanner) done() bool { return s.at == len(s.data) }

func (s *scanner) sees(text string) bool {
	return len(s.data)-s.at >= len(text) && string(s.data[s.at:s.at+len(text)]) == text
}

// seesLoneHash tells a comment in the shell's style from a tag or a set.
func (s *scanner) seesLoneHash() bool {
	return s.sees("# ") || s.sees("#\t") || s.sees("#\n") || s.sees("#\r")
}

// space passes over blanks, comments and EDN's discarded values.
func (s *scanner) space(depth int) error {
	for !s.done() {
		switch c := s.data[s.at]; {
		case class[c] == blank:
			s.at++
		case c == ';' || c == '/' && s.sees("//") || c == '#' && s.seesLoneHash():
			for !s.done() && s.data[s.at] != '\n' && s.data[s.at] != '\r' {
				s.at++
			}
		case c == byteOrderMark[0] && s.sees(byteOrderMark):
			s.at += len(byteOrderMark)
		case c == '#' && s.sees("#_"):
			s.at += 2
			if _, err := s.value(depth + 1); err != nil {
				return err
			}
		default:
			return nil
		}
	}
	return nil
}

// value returns the text of the next value.
func (s *scanner) value(depth int) ([]byte, error) {
	if depth > maxNesting {
		return nil, errTooDeep
	}
	if !s.done() && s.data[s.at]-'0' < 10 {
		return s.word(), nil
	}
	err := s.space(depth)
	if err != nil {
		return nil, err
	}
	if s.done() {
		return nil, errCutOff
	}
	start := s.at
	switch c := s.data[s.at]; {
	case c == '"':
		err = s.quoted()
	case c == '{':
		err = s.pairs(depth, func(_, _ []byte) error { return nil })
	case c == '[' || c == '(':
		err = s.elements(depth, func([]byte) {})
	case class[c] == punctuation:
		err = fmt.Errorf("a value is missing before %q", c)
	case c == '#' && !s.json:
		err = s.dispatch(depth)
	case c == '\\' && s.at+1 < len(s.data) && !s.json:
		s.at += 2
		s.word()
	default:
		s.word()
	}
	return s.data[start:s.at], err
}

func (s *scanner) word() []byte {
	rest, n := s.data[s.at:], 0
	for n < len(rest) && class[rest[n]] == 0 {
		n++
	}
	s.at += n
	return rest[:n]
}

func (s *scanner) quoted() error {
	data := s.data
	for i := s.at + 1; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			s.at = i + 1
			return nil
		case c == '\\':
			i++
		case c == '\n' && s.json:
			return errors.New("the line is cut off inside a string")
		}
	}
	s.at = len(data)
	return errCutOff
}

// dispatch passes over a set, a tagged value or a constant such as ##Inf.
func (s *scanner) dispatch(depth int) error {
	tag := s.word()
	switch {
	case bytes.HasPrefix(tag, []byte("##")) || bytes.HasPrefix(tag, []byte("#'")):
		return nil
	case len(tag) == 1 && s.sees("{"):
		return s.elements(depth, func([]byte) {})
	}
	_, err := s.value(depth + 1)
	return err
}

func closerOf(opener byte) byte {
	switch opener {
	case '(':
		return ')'
	case '[':
		return ']'
	}
	return '}'
}

// closes passes over the closer, if it comes next.
func (s *scanner) closes(closer byte, depth int) (bool, error) {
	if err := s.space(depth); err != nil {
		return false, err
	}
	if s.done() {
		return false, errCutOff
	}
	if c := s.data[s.at]; c == closer {
		s.at++
		return true, nil
	} else if c == ')' || c == ']' || c == '}' {
		return false, fmt.Errorf("found %q where %q is due", c, closer)
	}
	return false, nil
}

// elements visits the values of the collection that opens at the next byte.
func (s *scanner) elements(depth int, visit func(value []byte)) error {
	closer := closerOf(s.data[s.at])
	for s.at++; ; {
		if closed, err := s.closes(closer, depth); closed || err != nil {
			return err
		}
		value, err := s.value(depth + 1)
		if err != nil {
			return err
		}
		visit(value)
	}
}

// pairs visits the keys and values of the map that opens at the next byte.
func (s *scanner) pairs(depth int, visit func(key, value []byte) error) error {
	for s.at++; ; {
		if closed, err := s.closes('}', depth); closed || err != nil {
			return err
		}
		key, err := s.key(depth)
		if err != nil {
			return err
		}
		value, err := s.value(depth + 1)
		if err == nil {
			err = visit(key, value)
		}
		if err != nil {
			return err
		}
	}
}

// key returns the next key of a map at some depth, and passes over its colon.
func (s *scanner) key(depth int) ([]byte, error) {
	if s.sees("{") && (s.json || depth == 0) {
		return nil, errors.New("the entry is cut off: the next one begins before it ends")
	}
	key, err := s.value(depth + 1)
	if err == nil && s.json {
		err = s.colon(key, depth)
	}
	if err == nil && key[0] == '\'' && depth == 0 {
		err = fmt.Errorf("the key %s needs double quotes", show(key))
	}
	return key, err
}

func (s *scanner) colon(key []byte, depth int) error {
	switch err := s.space(depth); {
	case err != nil:
		return err
	case s.done():
		return errCutOff
	case key[0] != '"':
		return fmt.Errorf("the key %s needs double quotes", show(key))
	case s.data[s.at] != ':':
		return fmt.Errorf("a colon is missing after the key %s", show(key))
	}
	s.at++
	return nil
}

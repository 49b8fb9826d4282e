package history

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/regspec/regspec/internal/story"
)

// Value is a register's value or key, as EDN in one spelling: two values are
// equal exactly if their texts are. It holds only printable characters.
type Value string

// Nil is EDN's nil and JSON's null.
const Nil Value = "nil"

// String returns the text, without the middle of a long one.
func (v Value) String() string {
	const longest = 60
	if utf8.RuneCountInString(string(v)) <= longest {
		return string(v)
	}
	runes := []rune(v)
	return string(runes[:longest/2]) + "…" + string(runes[len(runes)-longest/2:])
}

// ParseValue reads one JSON or EDN value. A bare word is taken for a mistake,
// since it would equal no string in a file.
func ParseValue(text string) (Value, error) {
	var err error
	for _, json := range []bool{true, false} {
		s := scanner{data: []byte(text), json: json}
		var raw []byte
		if raw, err = s.value(1); err != nil {
			continue
		}
		if s.space(1) != nil || !s.done() {
			err = errors.New("there is more than one value")
			continue
		}
		var value Value
		if value, err = canonical(raw, json || raw[0] != ':' && class[raw[0]] == 0 && raw[0] != '#'); err == nil {
			return value, nil
		}
	}
	if errors.Is(err, errCutOff) {
		err = errors.New("the value is empty or incomplete")
	}
	return "", err
}

// canonical spells a value that the scanner has accepted.
func canonical(raw []byte, json bool) (Value, error) {
	switch c := raw[0]; {
	case isPlainInteger(raw):
		return Value(raw), nil
	case c == '"':
		text, err := unquote(raw)
		return Value(strconv.Quote(text)), err
	case c == '[' || c == '(':
		parts, err := canonicalElements(raw, json)
		return join("[", parts, "]"), err
	case c == '{':
		return canonicalMap(raw, json)
	case c == '#' && !json:
		return canonicalTagged(raw)
	case isNil(raw):
		return Nil, nil
	case isTruth(raw):
		return Value(bytes.ToLower(raw)), nil
	}
	return canonicalWord(raw, json)
}

func canonicalWord(raw []byte, json bool) (Value, error) {
	const longest = 1000 // arithmetic on more digits is slow
	if len(raw) > longest && decimalSyntax.Match(raw) {
		return Value(raw), nil
	}
	if len(raw) <= longest && raw[0] != ':' {
		if number, spelled := parseNumber(string(raw), json); number != nil {
			return spellNumber(number), nil
		} else if spelled {
			return "", fmt.Errorf("%s is not a number", show(raw))
		}
	}
	switch value, ok := unbounded[string(raw)]; {
	case ok:
		return value, nil
	case json:
		return "", fmt.Errorf("%s is not a value; a string needs double quotes", show(raw))
	case bytes.ContainsFunc(raw, func(r rune) bool { return !strconv.IsPrint(r) }):
		// Or else 1 with a no-break space after it would pass for another value.
		return "", fmt.Errorf("the value %s has an invisible character in it", show(raw))
	}
	return escape(raw), nil
}

func isNil(raw []byte) bool {
	return (len(raw) == 3 || len(raw) == 4) && raw[0]|0x20 == 'n' && (bytes.EqualFold(raw, []byte("null")) || bytes.EqualFold(raw, []byte("nil")))
}

func isTruth(raw []byte) bool {
	return bytes.EqualFold(raw, []byte("true")) || bytes.EqualFold(raw, []byte("false"))
}

func isPlainInteger(raw []byte) bool {
	return isDigits(raw) && (raw[0] != '0' || len(raw) == 1)
}

func isDigits(raw []byte) bool {
	for _, c := range raw {
		if c < '0' || c > '9' {
			return false
		}
	}
	return len(raw) > 0
}

func canonicalElements(raw []byte, json bool) ([]Value, error) {
	var parts []Value
	var failure error
	s := scanner{data: raw, json: json}
	err := s.elements(1, func(element []byte) {
		if failure == nil {
			var part Value
			part, failure = canonical(element, json)
			parts = append(parts, part)
		}
	})
	return parts, errors.Join(err, failure)
}

func canonicalMap(raw []byte, json bool) (Value, error) {
	var parts []Value
	s := scanner{data: raw, json: json}
	err := s.pairs(1, func(rawKey, rawValue []byte) error {
		key, err := canonical(rawKey, json)
		if err != nil {
			return err
		}
		value, err := canonical(rawValue, json)
		parts = append(parts, key+" "+value)
		return err
	})
	slices.Sort(parts)
	return join("{", parts, "}"), err
}

func canonicalTagged(raw []byte) (Value, error) {
	s := scanner{data: raw}
	tag := s.word()
	if s.done() {
		return escape(tag), nil
	}
	if len(tag) == 1 && s.sees("{") {
		parts, err := canonicalElements(raw[1:], false)
		slices.Sort(parts)
		return join("#{", parts, "}"), err
	}
	inner, err := s.value(1)
	if err != nil {
		return "", err
	}
	value, err := canonical(inner, false)
	if bytes.HasSuffix(tag, []byte(".Tuple")) || bytes.HasSuffix(tag, []byte(".MapEntry")) {
		return value, err // a key and a value, like any other pair
	}
	return escape(tag) + " " + value, err
}

func join(opener string, parts []Value, closer string) Value {
	text := []byte(opener)
	for i, part := range parts {
		if i > 0 {
			text = append(text, ' ')
		}
		text = append(text, part...)
	}
	return Value(append(text, closer...))
}

// elements splits a vector.
func (v Value) elements() (parts []Value) {
	s := scanner{data: []byte(v)}
	if !s.sees("[") || s.elements(1, func(element []byte) { parts = append(parts, Value(element)) }) != nil {
		return nil
	}
	return parts
}

// unquote decodes a string. Unlike encoding/json it keeps bytes that are not
// UTF-8 and lone surrogates, so that different strings stay different.
func unquote(raw []byte) (string, error) {
	rest := raw[1 : len(raw)-1]
	var text []byte
	for {
		before, after, found := bytes.Cut(rest, []byte{'\\'})
		if text = append(text, before...); !found {
			return string(text), nil
		}
		if i := strings.IndexByte(`"\/'bfnrt`, after[0]); i >= 0 {
			text, rest = append(text, "\"\\/'\b\f\n\r\t"[i]), after[1:]
			continue
		}
		rest = rest[len(before):]
		unit, ok := codeUnit(rest)
		if !ok {
			return "", fmt.Errorf("the string %s has an unknown escape", show(raw))
		}
		low, _ := codeUnit(rest[6:])
		switch r := utf16.DecodeRune(unit, low); {
		case r != utf8.RuneError:
			text, rest = utf8.AppendRune(text, r), rest[12:]
		case utf16.IsSurrogate(unit):
			text, rest = fmt.Appendf(text, "\xff%x", unit), rest[6:]
		default:
			text, rest = utf8.AppendRune(text, unit), rest[6:]
		}
	}
}

// codeUnit reads an escape such as \u00e9 at the start of text.
func codeUnit(text []byte) (rune, bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(text[2:6]), 16, 16)
	return rune(unit), err == nil //nolint:gosec // 16 bits
}

// escape makes a bare word printable, and keeps different words different.
func escape(word []byte) Value {
	quoted := strconv.Quote(string(word))
	return Value(quoted[1 : len(quoted)-1])
}

// show prepares a piece of the input for a message.
func show(raw []byte) string { return Value(story.Printable(string(raw))).String() }

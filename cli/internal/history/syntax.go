package history

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// syntax is how a format spells its values.
type syntax uint8

const (
	ednSyntax syntax = iota
	jsonSyntax
	cellSyntax
	wordsSyntax // the rest of a log's line, which is more than one value
)

func (in syntax) value(raw []byte) (Value, error) {
	switch in {
	case cellSyntax:
		return cellValue(raw), nil
	case wordsSyntax:
		return wordsValue(raw), nil
	}
	return canonical(raw, in == jsonSyntax)
}

var emptyCells = []string{"none", `\n`, "n/a", "#n/a", "nan", "-", "(nil)", "<nil>", "(null)", "na", "<na>", "nat", "undefined"}

// isEmptyCell knows what programs put in a cell that has no value.
func isEmptyCell(cell []byte) bool {
	return len(cell) <= len("undefined") && cell[0]-'0' > 9 &&
		slices.ContainsFunc(emptyCells, func(word string) bool { return bytes.EqualFold(cell, []byte(word)) })
}

// cellNumber leaves out what is as likely an identifier: 007, 1/2, 5M.
var cellNumber = regexp.MustCompile(`^[-+]?(0[xX][0-9a-fA-F]+N?|(0|[1-9][0-9]*)N|(0|[1-9][0-9]*)\.[0-9]+M|(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?)$`)

// cellValue reads a cell as a number, nil, a truth value or a collection if it is
// one, and otherwise as a string.
func cellValue(cell []byte) Value {
	if cell[0] >= utf8.RuneSelf && cellNumber.Match(width.Fold.Bytes(cell)) {
		cell = width.Fold.Bytes(cell) // digits as East Asian keyboards type them
	}
	switch {
	case isEmptyCell(cell):
		return Nil
	case cell[0] == '[' || cell[0] == '(':
		// Its words are spelled as they are in cells of their own.
		var parts []Value
		s := scanner{data: cell}
		if s.elements(1, func(element []byte) { parts = append(parts, cellValue(element)) }) == nil && s.done() {
			return join("[", parts, "]")
		}
	case cell[0] == '\'' && len(cell) > 2 && cell[len(cell)-1] == '\'':
		cell = cell[1 : len(cell)-1]
	case cell[0] == '{' || cell[0] == '"' || cell[0] == ':' || cellNumber.Match(cell) || isNil(cell) || isTruth(cell):
		if value, err := ParseValue(string(cell)); err == nil && (cell[0] != ':' || !bytes.ContainsAny(cell, ",; ")) {
			return value
		}
	}
	return Value(strconv.Quote(string(cell)))
}

// wordsValue reads several words as a vector. Where more than blanks lies between
// them, the vector has the whole text as one string, so that nothing is lost.
func wordsValue(text []byte) Value {
	var parts []Value
	for s := (scanner{data: text}); !s.done(); {
		if c := text[s.at]; c == ' ' || c == '\t' {
			s.at++
			continue
		}
		start := s.at
		raw, err := s.value(1)
		var part Value
		if err == nil && len(raw) == s.at-start {
			part, err = canonical(raw, false)
		}
		if err != nil || part == "" {
			parts = []Value{Value(strconv.Quote(strings.TrimSpace(string(text))))}
			break
		}
		parts = append(parts, part)
	}
	return severalWords + join("[", parts, "]")
}

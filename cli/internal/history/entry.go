package history

import (
	"fmt"
	"slices"
)

// entry is one invocation, completion or whole operation, as its fields' texts.
type entry struct {
	line       int
	syntax     syntax
	text       [roleCount][]byte // nil where missing
	from       [roleCount]*field
	fields     []*field
	texts      [][]byte // of each of the fields
	keyInParts bool
	hasMap     bool // a field without a role is a map
	hasList    bool // a field without a role is a list, so this may be a wrapper
}

func (e *entry) reset(line int) {
	for _, f := range e.fields {
		e.text[f.role], e.from[f.role] = nil, nil
	}
	e.line, e.fields, e.texts = line, e.fields[:0], e.texts[:0]
	e.hasList, e.hasMap, e.keyInParts = false, false, false
}

func (e *entry) put(f *field, text []byte) error {
	e.fields, e.texts = append(e.fields, f), append(e.texts, text)
	switch rival := e.from[f.role]; {
	case f.role == unknownRole || f.role >= historyRole:
		e.hasList = e.hasList || len(text) > 0 && (text[0] == '[' || text[0] == '(')
		e.hasMap = e.hasMap || len(text) > 0 && text[0] == '{'
	case rival == f:
		return fmt.Errorf("the field %s appears twice", f.name)
	case f.shadowed:
	case f.role == keyRole && rival != nil && min(f.rank, rival.rank) < 0: // one more part of the key
		e.keyInParts = true
	case rival == nil:
		e.text[f.role], e.from[f.role] = text, f
	default:
		r, other := f.role, e.text[f.role]
		e.text[r], e.from[r] = nil, nil
		f.meets(rival)
		if !rival.shadowed && e.from[rival.role] == nil {
			e.text[rival.role], e.from[rival.role] = other, rival
		}
		if !f.shadowed && e.from[f.role] == nil {
			e.text[f.role], e.from[f.role] = text, f
		}
	}
	return nil
}

// recast gives a field another role, here and in the entries to come.
func (e *entry) recast(from, to role) {
	e.text[to], e.from[to] = e.text[from], e.from[from]
	e.text[from], e.from[from] = nil, nil
	e.from[to].role = to
}

func (e *entry) has(r role) bool { return e.text[r] != nil }

// filled reports whether a field is there and says more than "nothing".
func (e *entry) filled(r role) bool {
	text := e.text[r]
	return text != nil && !isNil(text) && string(text) != `""` && (e.syntax != cellSyntax || !isEmptyCell(text))
}

// take returns a field's text, and notes that it was read.
func (e *entry) take(r role) []byte {
	if f := e.from[r]; f != nil {
		f.readAs = r
	}
	return e.text[r]
}

// isOperation tells a client's entry from other maps in a log or a wrapper.
func (e *entry) isOperation() bool {
	what := slices.ContainsFunc(wordRoles[:], e.has)
	who := e.has(processRole) || e.has(callRole) || e.has(valueRole)
	return what && who || e.has(fRole) && e.has(typeRole)
}

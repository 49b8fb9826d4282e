package history

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// argument reads what an operation was invoked with.
func (r *recorder) argument(e *entry, ev *event) (err error) {
	from := valueRole
	if !e.has(valueRole) || e.filled(inputRole) && !e.filled(valueRole) {
		from = inputRole
	}
	if ev.f == writes && !e.filled(from) && e.has(newRole) {
		from = newRole
	}
	if ev.f == swaps && (e.has(expectedRole) || e.has(newRole)) {
		return r.swapFields(e, ev, from)
	}
	if ev.value, err = r.values.read(e.take(from), e.syntax); err != nil {
		return err
	}
	if ev.f == swaps && !ev.value.isNil() {
		ev.value = r.swapValue(e, ev.value)
	}
	return r.unwrap(ev)
}

// result reads what an operation returned. A row's value is an update's argument.
func (r *recorder) result(e *entry, ev *event, valueToo bool) (err error) {
	from := outputRole
	if valueToo && !e.filled(outputRole) && e.has(valueRole) {
		from = valueRole
	}
	if ev.value, err = r.values.read(e.take(from), e.syntax); err != nil {
		return err
	}
	if ev.f == reads && from == outputRole && e.filled(valueRole) {
		if other, _ := r.values.read(e.text[valueRole], e.syntax); other != ev.value && e.from[outputRole].rank >= 0 {
			return fmt.Errorf("the read has both %s and %s; name the one that it returned with --field output=NAME", e.from[valueRole].name, e.from[outputRole].name)
		}
	}
	if ev.f == reads && r.foundNothing(e, ev.value) {
		ev.value, r.anyReadValue = nilRef, true
	}
	switch {
	case ev.f == swaps && !ev.value.isNil() && (e.has(expectedRole) || e.has(newRole)) && from == valueRole && r.words.peek(e.text[from]) == noMeaning:
		return r.swapFields(e, ev, from)
	case ev.f == swaps && !ev.value.isNil():
		ev.value = r.swapValue(e, ev.value)
	case ev.f == reads && ev.value.isNil():
		for _, f := range e.fields {
			f.onBareRead = true
		}
	case ev.f == reads:
		if r.anyReadValue = true; from == outputRole {
			r.noteOutcomeWord(e, ev.value)
		}
	}
	return r.unwrap(ev)
}

// swapFields reads a compare-and-set whose two values have a field each.
func (r *recorder) swapFields(e *entry, ev *event, value role) error {
	old, next := expectedRole, newRole
	if !e.has(newRole) {
		next = value
	} else if !e.has(expectedRole) {
		old = value
	}
	expected, err := r.values.read(e.take(old), e.syntax)
	if err != nil {
		return err
	}
	replacement, err := r.values.read(e.take(next), e.syntax)
	if replacement == absent && err == nil {
		err = errors.New("the cas has no new value; name the field with --field new=NAME")
	}
	ev.value = r.values.vector(expected, replacement)
	return err
}

var swapSeparators = strings.NewReplacer("->", " ", "=>", " ", "→", " ")

// swapValue spells a compare-and-set as a vector if it is a map such as
// {"from": 1, "to": 2}, or a cell such as 1->2.
func (r *recorder) swapValue(e *entry, value ref) ref {
	switch text := r.values.text(value); {
	case text[0] == '{':
		parts, fields := r.byRole(text)
		if next := max(parts[newRole], parts[valueRole]); fields == 2 && parts[expectedRole] != absent && next != absent {
			return r.values.vector(parts[expectedRole], next)
		} else if fields == 3 && min(parts[keyRole], parts[expectedRole], next) != absent {
			return r.values.vector(parts[keyRole], parts[expectedRole], next)
		}
	case text[0] == '"' && e.syntax == cellSyntax:
		cell := swapSeparators.Replace(string(text[1 : len(text)-1]))
		if vector, _ := r.values.read([]byte("["+cell+"]"), cellSyntax); r.values.tuple(vector).len >= 2 {
			return vector
		}
	}
	return value
}

// byRole splits a small map by what its keys usually mean, and counts them.
func (r *recorder) byRole(text Value) (parts [roleCount]ref, fields int) {
	s := scanner{data: []byte(text)}
	_ = s.pairs(1, func(key, part []byte) error { // it was scanned before
		name := plain(key)
		for _, role := range [...]role{keyRole, valueRole, expectedRole, newRole} {
			if slices.Contains(fieldNames[role], name) {
				parts[role] = r.values.intern(Value(part))
			}
		}
		fields++
		return nil
	})
	return parts, fields
}

// keyInMap spells {"key": k, "value": v} as the pair that it is.
func (r *recorder) keyInMap(ev *event) {
	parts, fields := r.byRole(r.values.text(ev.value))
	if parts[keyRole] != absent && (fields == 2 && parts[valueRole] != absent || fields == 1 && ev.f != writes) {
		ev.value, r.namedPairs = r.values.vector(parts[keyRole], parts[valueRole]), true
	}
}

// unwrap turns a transaction of one micro-operation, as in [[:w key value]], into
// that operation. Some tests put those under read and write too.
func (r *recorder) unwrap(ev *event) error {
	if ev.value.isNil() || ev.value >= inline {
		return r.needMicro(ev)
	}
	text := string(r.values.text(ev.value))
	if text[0] == '{' && ev.f != transacts && ev.key == absent && (r.keys == anyKeys || r.keys == pairKeys) {
		r.keyInMap(ev)
		return nil
	}
	if ev.f != transacts && (r.keys == noKeys || r.keys == fieldKeys || text[0] != '[' || !strings.ContainsAny(text, `:"rwRW`)) {
		return nil
	}
	outer, list := ev.key, ev.value
	if pair := r.values.tuple(list); pair.len == 2 && r.values.tuple(pair.at[0]).len == 0 && outer == absent {
		outer, list = pair.at[0], pair.at[1] // under jepsen.independent
	}
	steps := r.values.text(list).elements()
	if len(steps) == 3 && steps[0][0] != '[' {
		steps = []Value{r.values.text(list)}
	}
	if len(steps) == 0 {
		return r.needMicro(ev)
	}
	step := r.values.tuple(r.values.intern(steps[0]))
	if step.len < 2 {
		return r.needMicro(ev)
	}
	word := r.values.word(step.at[0])
	f := r.words.peek(word)
	switch {
	case !f.isOperation() && ev.f != transacts && string(word) != "append":
		return nil
	case len(steps) > 1:
		return fmt.Errorf("the transaction has %d micro-operations, and a register's has one; Elle (github.com/jepsen-io/elle) checks longer ones", len(steps))
	case f != reads && f != writes && f != swaps || step.len < 3 && f != reads:
		return fmt.Errorf("the micro-operation %v is no read or write of a register; Elle (github.com/jepsen-io/elle) checks lists", steps[0])
	case ev.f != transacts && ev.f != noMeaning && ev.f != f:
		return fmt.Errorf("the %v holds the micro-operation %v; if that is just a value, use --keys field", ev.f, steps[0])
	}
	if ev.f, ev.key, ev.value = f, step.at[1], step.at[2]; outer != absent && outer != ev.key {
		ev.key = r.values.vector(outer, ev.key)
	}
	if r.anyMicro = true; r.keys == noKeys {
		ev.key = absent
	}
	return nil
}

// needMicro refuses a transaction in which no micro-operation was found.
func (r *recorder) needMicro(ev *event) error {
	if ev.f != transacts {
		return nil
	}
	return fmt.Errorf("the value of a txn must be one micro-operation, as in [[:w key value]], not %v", r.values.text(max(ev.value, nilRef)))
}

package history

import (
	"cmp"
	"errors"
	"fmt"
)

// resolve takes the key out of a call's values. It leaves what was written or
// read in output, and what a compare-and-set expects in input.
func (r *recorder) resolve(c *call, reading valueReading, lines []uint32) error {
	if c.f != reads && c.input == absent && !r.acknowledges(c.output) {
		c.input = c.output
	}
	if c.f == writes && c.input == absent && r.valueColumn {
		c.input = nilRef
	}
	if c.f != reads && c.output == c.input {
		c.output = absent
	}
	if reading != wholeValues && (c.key == absent || r.keys == pairKeys) {
		if err := r.splitKey(c, reading, lines); err != nil {
			return err
		}
	} else if c.key != absent && c.f == swaps {
		if t := r.values.tuple(c.input); t.len == 3 && t.at[0] == c.key {
			c.input = r.values.vector(t.at[1], t.at[2])
		}
	}
	if c.key != absent && r.keys == anyKeys && c.f != swaps && (r.values.isWords(c.input) || r.values.isWords(c.output)) {
		return errors.New("the operation has several words where its value is due; put quotes around a value with a space in it")
	}
	switch c.f {
	case reads:
		if c.outcome == succeeded && c.output == absent && !c.input.isNil() && c.input != c.key {
			return fmt.Errorf("the read completes with no value, but was invoked with %v", r.values.text(c.input))
		}
		if c.outcome == succeeded {
			c.output = max(c.output, nilRef)
		}
		return nil
	case deletes:
		if r.deleted == "" && cmp.Or(r.initial, Nil) != Nil {
			return fmt.Errorf("a read after this delete may return nil or the initial value, %v; say which with --deleted", r.initial)
		}
		c.output = r.values.intern(cmp.Or(r.deleted, Nil))
		return nil
	}
	if !c.output.isNil() && c.output != c.input && !r.acknowledges(c.output) {
		if c.f != swaps || r.words.peek(r.values.word(c.output)) != denied && r.words.peek(r.values.word(c.output)) != failed {
			return fmt.Errorf("process %s's %v of %v from line %d completes with another value, %v; if that is an acknowledgement, use --word ok=WORD",
				r.processes[c.process], c.f, r.values.text(c.input), lines[c.start], r.values.text(c.output))
		}
		c.outcome = failed
	}
	switch t := r.values.tuple(c.input); {
	case c.input == absent && c.outcome == failed:
		c.output = absent
	case c.input == absent:
		return fmt.Errorf("the %v has no value; name the field with --field value=NAME, and spell out a nil", c.f)
	case c.f == writes:
		c.output = c.input
	case t.len == 2 && r.values.text(c.input)[0] == '[':
		c.input, c.output = t.at[0], t.at[1]
	default:
		return fmt.Errorf("the value of a cas must be [expected new], not %v", r.values.text(c.input))
	}
	return nil
}

// acknowledges reports whether an update completed with a word such as "OK".
func (r *recorder) acknowledges(value ref) bool {
	if value.isNil() || value >= inline && len(r.words.given) == 0 {
		return false
	}
	if text := r.values.text(value); text == "{}" || text == `""` {
		return true
	}
	m, ok := r.acks[value]
	if !ok {
		m = r.words.peek(r.values.word(value))
		if m != noMeaning {
			r.acks[value] = m
		}
	}
	return m == succeeded || m == returned
}

// splitKey reads a call's values as [key value], the form of jepsen.independent.
func (r *recorder) splitKey(c *call, reading valueReading, lines []uint32) error {
	split := func(value ref) (key, rest ref) {
		switch t := r.values.tuple(value); {
		case t.len == 2:
			return t.at[0], t.at[1]
		case t.len == 3 && c.f == swaps:
			return t.at[0], r.values.vector(t.at[1], t.at[2])
		case t.len > 2 || r.values.isWords(value):
			return absent, invalid
		}
		return absent, value
	}
	asked, input := split(c.input)
	if t := r.values.tuple(c.input); t.len == 1 && (c.f == reads || c.f == deletes) {
		asked, input = t.at[0], absent // a list of arguments
	}
	answered, output := split(c.output)
	if asked == absent && !input.isNil() && input != invalid && (c.f == reads || c.f == deletes) {
		asked, input = input, absent // invoked with the key alone
	}
	if c.f == reads && answered == absent && output == asked && output != absent {
		return fmt.Errorf("the read of key %v completes with %[1]v alone, which may be the key or the value", r.values.text(asked))
	}
	key := cmp.Or(asked, answered)
	switch {
	case asked != absent && answered != absent && asked != answered:
		return r.otherKey(*c, asked, answered, lines)
	case key == absent && c.f == reads && (c.outcome != succeeded || reading == perhapsPairs):
		c.outcome = max(c.outcome, failed)
	case key == absent || input == invalid || output == invalid || asked == absent && c.f != reads:
		return fmt.Errorf("the values are read as a key and a value, but this %v has %v; --keys none reads each as one value",
			c.f, r.values.text(max(c.input, c.output, nilRef)))
	}
	if c.key != absent && c.key != key {
		key = r.values.vector(c.key, key)
	}
	c.key, c.input, c.output = key, input, output
	return nil
}

// invalid is a ref that no dictionary gives out.
const invalid = inline - 1

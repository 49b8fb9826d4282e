package history

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/regspec/regspec/invariants"
)

const operationBytes = 48

// layout is the operations of a file, by register.
type layout struct {
	registers []register // in the order they appear
	// failedUpdates did not happen, which explains why their values are missing.
	failedUpdates map[ref][]operation
	failed        int
	keyless       int // reads that never finished, in a file where only the end gives the key
}

// register is the operations on one key, which is absent in a history without
// keys. Their times count the clients' entries from 0.
type register struct {
	key ref
	ops []operation
}

// valueReading says whether values have their keys inside.
type valueReading uint8

const (
	wholeValues valueReading = iota
	surelyPairs
	perhapsPairs // a read that names no key is left out
)

// layOut makes the registers, and uses up the calls.
func (r *recorder) layOut(f *File, calls *column[call], reading valueReading) (layout, error) {
	l := layout{failedUpdates: map[ref][]operation{}}
	places, sizes, total, anyKey := map[ref]uint32{}, []int{}, uint32(0), false
	for i := range calls.len {
		c := calls.at(i)
		if err := r.resolve(c, reading, f.lines); err != nil {
			return l, atLine(int(f.lines[max(c.start, c.end)]), err)
		}
		anyKey = anyKey || c.key != absent
		if i%(1<<16) == 1<<16-1 {
			if err := r.memory.afford(0); err != nil {
				return l, err
			}
		}
	}
	placed := func(c call) bool {
		return c.outcome != failed && (c.key != absent || !anyKey || c.f != reads || c.outcome == succeeded)
	}
	for i := range calls.len {
		c := calls.get(i)
		if c.key == absent && anyKey && !placed(c) {
			continue
		}
		place, ok := places[c.key]
		if !ok {
			place = uint32(len(sizes))
			places[c.key], sizes, l.registers = place, append(sizes, 0), append(l.registers, register{key: c.key})
		}
		if placed(c) {
			sizes[place]++
			total++
		}
	}
	if err := r.memory.nextStage(calls.len, operationBytes); err != nil {
		return l, err
	}
	all := make([]operation, total)
	for i, size := range sizes {
		l.registers[i].ops, all = all[:0:size], all[size:]
	}
	for i := range calls.len {
		switch c := calls.get(i); {
		case placed(c):
			register := &l.registers[places[c.key]]
			register.ops = append(register.ops, r.operation(c))
		case c.outcome != failed:
			l.keyless++
		case c.f != reads:
			l.failedUpdates[c.key] = append(l.failedUpdates[c.key], r.operation(c))
			fallthrough
		default:
			l.failed++
		}
	}
	*calls = column[call]{}
	return l, nil
}

// operation converts a resolved call.
func (r *recorder) operation(c call) operation {
	op := operation{Client: r.processes[c.process], Value: c.output, Call: int64(c.start), Return: int64(c.end)}
	switch c.f {
	case writes, deletes:
		op.Kind = invariants.Write
	case swaps:
		op.Kind, op.Expected = invariants.CompareAndSet, c.input
	}
	if c.outcome == unknown {
		op.Return = invariants.Unfinished
	}
	return op
}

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
	case t.len == 2:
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

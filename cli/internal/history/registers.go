package history

import "github.com/regspec/regspec/invariants"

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
		if err := r.memory.glance(i); err != nil {
			return l, err
		}
	}
	r.settleOutcomeWords(f, calls)
	placed := func(c call) bool {
		return c.outcome != failed && (c.key != absent || !anyKey || c.f != reads || c.outcome == succeeded)
	}
	for i := range calls.len {
		c := calls.get(i)
		if c.key == absent && anyKey && !placed(c) {
			continue
		}
		if err := r.memory.glance(i); err != nil {
			return l, err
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

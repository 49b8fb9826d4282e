package history

import (
	"cmp"
	"fmt"
)

// call is an invocation with its completion. Its values are as the file has
// them, perhaps with keys inside.
type call struct {
	start, end, process uint32 // end is 0 while it is unfinished
	key, input, output  ref
	f, outcome          meaning
}

// pairInOrder turns the events into calls, and lets go of the events.
func (r *recorder) pairInOrder(f *File) (*column[call], error) {
	if r.time.sources != nil || r.index.sources != nil {
		if err := r.memory.afford(sortBytes * int64(r.events.len/2)); err != nil {
			return nil, err
		}
	}
	order, by, err := r.chooseOrder(f)
	if err != nil {
		return nil, err
	}
	if r.order == anyOrder && r.time.sources == nil && by == nil {
		if err := r.checkLineOrder(); err != nil {
			return nil, err
		}
	}
	ranks, shared := r.rank(order, by)
	if r.keys != noKeys {
		f.suspects = r.suspects(ranks)
	}
	hint := ""
	if f.Reading.Order = "lines"; by != nil {
		f.Reading.Order, f.Reading.Clock, hint = "time", by.name(), fmt.Sprintf(", in the order of %s%s", by.name(), orLines)
		if by == &r.index {
			f.Reading.Order = "index"
		}
	}
	if r.order == anyOrder && r.time.sources == nil && r.index.sources == nil && r.isOneProcessAfterAnother(4) {
		f.Notes = append(f.Notes, "each process's entries come in one block, and have no times; if these are joined logs, their order is not that of the run")
	}
	if shared > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("operations that end and begin at the same time are taken to overlap, at %s", count(shared, "instant")))
	}
	r.time, r.index = clock{}, clock{}
	if err := r.memory.nextStage(r.events.len/2, callBytes); err != nil {
		return nil, err
	}

	f.lines = make([]uint32, r.events.len)
	for i := range r.events.len {
		f.lines[ranks.at(i)] = r.events.get(i).line
	}
	p := pairer{recorder: r, lines: f.lines, open: make([]openCalls, len(r.processes)), byKey: map[slot]uint32{}}
	for i := range r.events.len {
		at := order.at(i)
		switch ev := r.events.get(at); {
		case r.rows && ev.phase == invoked:
			p.finish(p.calls.add(begin(ev, ranks.at(at))), r.events.get(at+1), ranks.at(at+1))
		case r.rows:
		case ev.phase == invoked:
			err = p.invoke(ev, ranks.at(at))
		default:
			err = p.complete(ev, ranks.at(at))
		}
		if err != nil {
			return nil, atLine(int(r.events.get(at).line), fmt.Errorf("%w%s", err, hint))
		}
	}
	r.events = column[event]{}
	return new(p.calls), nil
}

// pairer finds each completion's invocation. A process runs one operation at a
// time on each key.
type pairer struct {
	*recorder
	lines []uint32
	calls column[call]
	open  []openCalls
	byKey map[slot]uint32 // only for processes that have several open
}

// openCalls are the running calls of a process. With one, xor is that call.
type openCalls struct{ count, xor uint32 }

type slot struct {
	process uint32
	key     ref
}

func begin(ev event, now uint32) call {
	return call{start: now, process: ev.process, key: ev.key, input: ev.value, f: ev.f, outcome: unknown}
}

func (p *pairer) invoke(ev event, now uint32) error {
	open := &p.open[ev.process]
	if open.count == 1 {
		p.byKey[slot{ev.process, p.calls.get(open.xor).key}] = open.xor
	}
	at := p.calls.add(begin(ev, now))
	if open.count > 0 {
		if last, busy := p.byKey[slot{ev.process, ev.key}]; busy {
			return fmt.Errorf("process %s invokes an operation while its last one, from line %d, has no ok, fail or info",
				p.processes[ev.process], p.lines[p.calls.get(last).start])
		}
		p.byKey[slot{ev.process, ev.key}] = at
	}
	open.count, open.xor = open.count+1, open.xor^at
	return nil
}

func (p *pairer) complete(ev event, now uint32) error {
	open, name := &p.open[ev.process], p.processes[ev.process]
	at := open.xor
	switch {
	case open.count == 0:
		return fmt.Errorf("process %s completes %s that it did not invoke", name, ev.f.withArticle())
	case open.count > 1:
		var ok bool
		if at, ok = p.byKey[slot{ev.process, ev.key}]; !ok {
			if at, ok = p.byKey[slot{ev.process, absent}]; !ok {
				return fmt.Errorf("process %s has %d operations open, and the key of this completion matches none", name, open.count)
			}
		}
	}
	c := p.calls.at(at)
	switch {
	case ev.f != c.f && ev.f != noMeaning && ev.f != transacts:
		return fmt.Errorf("process %s completes a %v, but invoked a %v on line %d", name, ev.f, c.f, p.lines[c.start])
	case ev.key != c.key && ev.key != absent && c.key != absent:
		return p.otherKey(*c, c.key, ev.key, p.lines)
	}
	if open.count, open.xor = open.count-1, open.xor^at; open.count > 0 {
		delete(p.byKey, slot{ev.process, c.key})
		if open.count == 1 {
			delete(p.byKey, slot{ev.process, p.calls.get(open.xor).key})
		}
	}
	p.finish(at, ev, now)
	return nil
}

func (p *pairer) finish(at uint32, ev event, now uint32) {
	c := p.calls.at(at)
	c.end, c.outcome, c.key, c.output = now, ev.phase, cmp.Or(c.key, ev.key), ev.value
}

func (r *recorder) otherKey(c call, asked, answered ref, lines []uint32) error {
	return fmt.Errorf("process %s answers for key %v, but its %v on line %d was of key %v",
		r.processes[c.process], r.values.text(answered), c.f, lines[c.start], r.values.text(asked))
}

func (m meaning) withArticle() string {
	if m == noMeaning {
		return "an operation"
	}
	return "a " + m.String()
}

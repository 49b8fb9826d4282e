package history

import (
	"cmp"
	"slices"
)

// rank returns each event's place in time, and how many instants have both the
// end of one process's operation and the start of another's.
//
// A clock cannot say which of those came first, so they are made to overlap.
// What one process does within an instant stays in its order. Intervals can
// show that for only one process at a time, so the busiest is chosen.
func (r *recorder) rank(order sequence, c *clock) (ranks sequence, shared int) {
	if order == nil {
		return nil, 0
	}
	ranks = make(sequence, len(order))
	var tie []uint32
	for start := 0; start < len(order); start += len(tie) {
		tie = append(tie[:0], order[start])
		for now := c.at(tie[0]); start+len(tie) < len(order) && c.at(order[start+len(tie)]) == now; {
			tie = append(tie, order[start+len(tie)])
		}
		if len(tie) > 1 && r.overlap(tie, c) {
			shared++
		}
		for i, at := range tie {
			ranks[at] = uint32(start + i)
		}
	}
	return ranks, shared
}

// overlap sorts the events of one instant, and reports whether it had to choose.
func (r *recorder) overlap(tie []uint32, c *clock) (chose bool) {
	if r.rows {
		// What began earlier ends first, and what ends later begins last.
		reach := func(at uint32) int { return c.at(at ^ 1).compare(c.at(at)) }
		slices.SortStableFunc(tie, func(a, b uint32) int { return cmp.Compare(reach(a), reach(b)) })
	}
	process := func(at uint32) uint32 { return r.events.get(at).process }
	slices.SortStableFunc(tie, func(a, b uint32) int { return cmp.Compare(process(a), process(b)) })

	busiest, most, starts, ends := uint32(0), 0, false, false
	for first, i := 0, 0; first < len(tie); first = i {
		p, ended, turns, inTurn := process(tie[first]), false, 0, true
		for ; i < len(tie) && process(tie[i]) == p; i++ {
			phase := r.events.get(tie[i]).phase
			if phase == invoked && ended {
				turns++
			}
			inTurn = inTurn && (i == first || (phase == invoked) == ended)
			ended = phase != invoked
			starts, ends = starts || phase == invoked, ends || phase == succeeded
		}
		if turns > most && inTurn && r.processes[p] != "" {
			busiest, most = p, turns
		}
	}
	chose = starts && ends && (process(tie[0]) != process(tie[len(tie)-1]) || most == 0 && tie[0]^1 != tie[1])
	place := func(at uint32) int {
		switch ev := r.events.get(at); {
		case most > 0 && ev.process == busiest:
			return 0
		case ev.phase == invoked:
			return -1
		}
		return 1
	}
	slices.SortStableFunc(tie, func(a, b uint32) int { return cmp.Compare(place(a), place(b)) })
	return chose
}

package explore

import "slices"

// list expands a state in detail and returns its transitions, in the order of their ordinals.
func (x *expander) list(ids []uint32, level int) []transition {
	x.enterLevel(level)
	x.load(ids)
	x.detailed = true
	x.successors, x.changes, x.raised, x.moves = x.successors[:0], x.changes[:0], x.raised[:0], x.moves[:0]
	rules := x.space.rulesAt(level)
	candidates := make([]candidate, len(rules))
	for rule, m := range rules {
		candidates[rule] = candidate{uint32(rule), find(x.words, m, ids)}
	}
	x.expand(rules, candidates)
	transitions := make([]transition, len(x.successors))
	for i, s := range x.successors {
		target := slices.Clone(ids)
		x.apply(&s, target)
		transitions[i] = transition{x.moves[i], target, s.fingerprint}
	}
	return transitions
}

// transition is a successor spelled out, for traces and fairness.
type transition struct {
	move
	target      []uint32
	fingerprint uint64
}

package stepper

import (
	"slices"

	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
)

// List expands a state in detail and returns its transitions, in the order of their ordinals.
func (x *Expander) List(ids []uint32, level int) []Transition {
	x.detailed = true
	x.expandAll(ids, level)
	transitions := make([]Transition, len(x.Successors))
	for i, s := range x.Successors {
		target := slices.Clone(ids)
		x.Apply(&s, target)
		transitions[i] = Transition{x.moves[i], target, s.Fingerprint}
	}
	return transitions
}

// Transition is a successor spelled out, for traces and fairness.
type Transition struct {
	plain.Move
	Target      []uint32
	Fingerprint uint64
}

// expandAll expands one state by itself.
func (x *Expander) expandAll(ids []uint32, level int) {
	x.EnterLevel(level)
	x.Load(ids)
	x.Successors, x.Changes, x.Raised, x.moves = x.Successors[:0], x.Changes[:0], x.Raised[:0], x.moves[:0]
	rules := x.Space.RulesAt(level)
	candidates := make([]memos.Candidate, len(rules))
	for rule, m := range rules {
		candidates[rule] = memos.Candidate{Rule: uint32(rule), Leaf: memos.Find(x.Words, m, ids)}
	}
	x.Expand(rules, candidates)
}

package memos

import (
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/limits"
)

// GroupSize is how many states are looked up in a memo together. One walk of a
// tree is a chain of loads that wait for each other; a group's walks overlap.
const GroupSize = 32

// Group is a few states with the leaves of every rule and probe.
type Group struct {
	// Leaves has groupSize entries for each probe.
	Leaves []Ref
	// candidates has, for each state, a row with the rules that may be enabled.
	candidates []Candidate
	counts     [GroupSize]int
	stride     int
}

// Candidate is a rule with its leaf, which may be unknown.
type Candidate struct {
	Rule uint32
	Leaf Ref
}

// NewGroup returns room for so many rules and probes.
func NewGroup(rules, probes int) *Group {
	stride := rules + 1
	return &Group{Leaves: limits.Padded[Ref](GroupSize * probes), candidates: limits.Padded[Candidate](GroupSize * stride), stride: stride}
}

// findAll is find for consecutive vectors of some width, one for each of leaves.
func findAll(words []uint64, m Memo, vectors []uint32, width int, leaves []Ref) {
	deeper := Ref(atomic.LoadUint64(&words[m]))
	for i := range leaves {
		leaves[i] = deeper
	}
	for deeper.isNode() {
		deeper = 0
		for i, r := range leaves {
			if r.isNode() {
				node := words[r.Place()]
				r = child(words, r, uint32(node), vectors[i*width+int(node>>32)])
				leaves[i], deeper = r, deeper|r
			}
		}
	}
}

func (g *Group) Find(words []uint64, rules, probes []Memo, vectors []uint32, width, count int) {
	var leaves [GroupSize]Ref
	var counts [GroupSize]int
	for rule, m := range rules {
		findAll(words, m, vectors, width, leaves[:count])
		for i, leaf := range leaves[:count] {
			g.candidates[i*g.stride+counts[i]] = Candidate{uint32(rule), leaf}
			// Written as a sum so that it compiles without a branch.
			enabled := 0
			if leaf != Disabled {
				enabled = 1
			}
			counts[i] += enabled
		}
	}
	g.counts = counts
	for i, m := range probes {
		findAll(words, m, vectors, width, g.Leaves[i*GroupSize:][:count])
	}
}

func (g *Group) CandidatesOf(state int) []Candidate {
	return g.candidates[state*g.stride:][:g.counts[state]]
}

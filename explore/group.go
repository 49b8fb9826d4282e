package explore

import "sync/atomic"

// groupSize is how many states are looked up in a memo together. One walk of a
// tree is a chain of loads that wait for each other; a group's walks overlap.
const groupSize = 32

// group is a few states with the leaves of every rule and probe.
type group struct {
	// leaves has groupSize entries for each probe.
	leaves []ref
	// candidates has, for each state, a row with the rules that may be enabled.
	candidates []candidate
	counts     [groupSize]int
	stride     int
}

// candidate is a rule with its leaf, which may be unknown.
type candidate struct {
	rule uint32
	leaf ref
}

func newGroup(rules, probes int) *group {
	stride := rules + 1
	return &group{leaves: private[ref](groupSize * probes), candidates: private[candidate](groupSize * stride), stride: stride}
}

// findAll is find for consecutive vectors of some width, one for each of leaves.
func findAll(words []uint64, m memo, vectors []uint32, width int, leaves []ref) {
	deeper := ref(atomic.LoadUint64(&words[m]))
	for i := range leaves {
		leaves[i] = deeper
	}
	for deeper.isNode() {
		deeper = 0
		for i, r := range leaves {
			if r.isNode() {
				node := words[r.place()]
				r = child(words, r, uint32(node), vectors[i*width+int(node>>32)])
				leaves[i], deeper = r, deeper|r
			}
		}
	}
}

func (g *group) find(words []uint64, rules, probes []memo, vectors []uint32, width, count int) {
	var leaves [groupSize]ref
	var counts [groupSize]int
	for rule, m := range rules {
		findAll(words, m, vectors, width, leaves[:count])
		for i, leaf := range leaves[:count] {
			g.candidates[i*g.stride+counts[i]] = candidate{uint32(rule), leaf}
			// Written as a sum so that it compiles without a branch.
			enabled := 0
			if leaf != disabled {
				enabled = 1
			}
			counts[i] += enabled
		}
	}
	g.counts = counts
	for i, m := range probes {
		findAll(words, m, vectors, width, g.leaves[i*groupSize:][:count])
	}
}

func (g *group) candidatesOf(state int) []candidate {
	return g.candidates[state*g.stride:][:g.counts[state]]
}

package explore

import (
	"math"
	"slices"

	"github.com/regspec/regspec/model"
)

// searched is a finished search that kept its edges.
type searched struct {
	space   *space
	budget  *budget
	archive archive
	visited *visited
	stored  int64
	// inParallel calls do for each block of the archive, on all workers.
	inParallel func(do func(*block))
}

// stateGraph is the searched states, up to symmetry, with their edges.
type stateGraph struct {
	graph
	searched
	pending []uint64
	// nodeAt maps a slot of the visited set to the state whose fingerprint is there.
	nodeAt []uint32
}

func (g *stateGraph) node(fingerprint uint64) uint32 { return g.nodeAt[g.visited.place(fingerprint)] }

func (g *stateGraph) vector(state uint32) []uint32 {
	return g.archive.vector(int64(state), len(g.space.declared))
}

// checkLiveness looks for a fair cycle against each property that is not yet
// raised. The i-th has the i-th bit of what a state misses. States in which a run
// may rest for good were judged during the search.
func checkLiveness(s searched, properties []*model.Property, found findings) {
	undecided := func(p *model.Property) bool { return found.of(p.Index()).ending == "" }
	if !slices.ContainsFunc(properties, undecided) {
		return
	}
	g := buildGraph(s)
	if g == nil {
		return
	}
	// One pass over the whole graph spares each property its own when there is no cycle.
	cyclic := func(uint32) bool { return true }
	if len(properties) > 1 {
		onCycle := make([]bool, g.size())
		for _, component := range g.cycles(cyclic, s.budget.halted) {
			for _, v := range component {
				onCycle[v] = true
			}
		}
		cyclic = func(v uint32) bool { return onCycle[v] }
	}
	for i, p := range properties {
		// A halt cuts expansions short, and so can make a cycle seem fair.
		if undecided(p) {
			if f := g.violation(p.Kind(), 1<<i, cyclic); !s.budget.halted() {
				*found.of(p.Index()) = f
			}
		}
	}
}

func buildGraph(s searched) *stateGraph {
	firstEdge := map[*block]int64{}
	var edges int64
	for _, b := range s.archive {
		firstEdge[b] = edges
		edges += int64(len(b.graph.edges))
	}
	if s.stored >= math.MaxUint32 || !s.budget.afford(4*edges+28*s.stored+4*int64(len(s.visited.slots))) {
		s.budget.outOfMemory()
		return nil
	}
	g := &stateGraph{
		graph:    graph{offsets: make([]int64, s.stored+1), targets: make([]uint32, edges)},
		searched: s, pending: make([]uint64, s.stored), nodeAt: make([]uint32, len(s.visited.slots)),
	}
	g.offsets[s.stored] = edges
	s.inParallel(func(b *block) {
		offset := firstEdge[b]
		copy(g.pending[b.first:], b.graph.pending)
		for i, fingerprint := range b.graph.fingerprints {
			g.nodeAt[s.visited.place(fingerprint)] = uint32(b.first) + uint32(i)
			g.offsets[b.first+int64(i)] = offset
			offset += int64(b.graph.degrees[i])
		}
	})
	s.inParallel(func(b *block) {
		targets := g.targets[firstEdge[b]:]
		for i, fingerprint := range b.graph.edges {
			targets[i] = g.node(fingerprint)
		}
		b.graph = nil
	})
	if s.budget.halted() {
		return nil
	}
	return g
}

// violation returns the finding for the property with that bit, or the zero finding.
func (g *stateGraph) violation(kind model.PropertyKind, bit uint64, cyclic func(uint32) bool) finding {
	misses := func(v uint32) bool { return g.pending[v]&bit != 0 }
	if kind == model.Convergence {
		if f := g.escape(misses); f.ending != "" {
			return f
		}
	}
	keep := func(v uint32) bool { return cyclic(v) && (kind == model.Persistence || misses(v)) }
	checker := newFairnessChecker(g, misses)
	for _, component := range g.cycles(keep, g.budget.halted) {
		if g.budget.halted() {
			break
		}
		if slices.ContainsFunc(component, misses) {
			if f := checker.fairCycle(component); f.ending != "" {
				return f
			}
		}
	}
	return finding{}
}

// escape finds a step that breaks closure.
func (g *stateGraph) escape(misses func(uint32) bool) finding {
	for v := range uint32(g.size()) {
		if misses(v) || !slices.ContainsFunc(g.successors(v), misses) {
			continue
		}
		for _, t := range newExpander(g.space, g.budget).list(g.vector(v), len(g.space.starts)) {
			if misses(g.node(t.fingerprint)) {
				return finding{ending: leavingLegal, state: int64(v), ordinal: -1, tail: []move{t.move}}
			}
		}
	}
	return finding{}
}

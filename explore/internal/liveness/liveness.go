// Package liveness looks for fair cycles in a searched graph.
package liveness

import (
	"math"
	"slices"

	"github.com/regspec/regspec/explore/internal/hashset"
	"github.com/regspec/regspec/explore/internal/levels"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// Searched is a finished search that kept its edges.
type Searched struct {
	Space   *stepper.Space
	Budget  *limits.Budget
	Archive levels.Archive
	Visited *hashset.Set
	Stored  int64
	// InParallel calls do for each block of the archive, on all workers.
	InParallel func(do func(*levels.Block))
}

// stateGraph is the searched states, up to symmetry, with their edges.
type stateGraph struct {
	graph
	Searched
	pending []uint64
	// nodeAt maps a slot of the visited set to the state whose fingerprint is there.
	nodeAt []uint32
}

func (g *stateGraph) node(fingerprint uint64) uint32 { return g.nodeAt[g.Visited.Place(fingerprint)] }

func (g *stateGraph) vector(state uint32) []uint32 {
	return g.Archive.Vector(int64(state), len(g.Space.Declared))
}

// Check looks for a fair cycle against each property that is not yet
// raised. The i-th has the i-th bit of what a state misses. States in which a run
// may rest for good were judged during the search.
func Check(s Searched, properties []*model.Property, found levels.Findings) {
	undecided := func(p *model.Property) bool { return found.Of(p.Index()).Ending == "" }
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
		for _, component := range g.cycles(cyclic, s.Budget.Halted) {
			for _, v := range component {
				onCycle[v] = true
			}
		}
		cyclic = func(v uint32) bool { return onCycle[v] }
	}
	for i, p := range properties {
		// A halt cuts expansions short, and so can make a cycle seem fair.
		if undecided(p) {
			if f := g.violation(p.Kind(), 1<<i, cyclic); !s.Budget.Halted() {
				*found.Of(p.Index()) = f
			}
		}
	}
}

func buildGraph(s Searched) *stateGraph {
	firstEdge := map[*levels.Block]int64{}
	var edges int64
	for _, b := range s.Archive {
		firstEdge[b] = edges
		edges += int64(len(b.Graph.Edges))
	}
	if s.Stored >= math.MaxUint32 || !s.Budget.Afford(4*edges+28*s.Stored+4*int64(len(s.Visited.Slots))) {
		s.Budget.OutOfMemory()
		return nil
	}
	g := &stateGraph{
		graph:    graph{offsets: make([]int64, s.Stored+1), targets: make([]uint32, edges)},
		Searched: s, pending: make([]uint64, s.Stored), nodeAt: make([]uint32, len(s.Visited.Slots)),
	}
	g.offsets[s.Stored] = edges
	s.InParallel(func(b *levels.Block) {
		offset := firstEdge[b]
		copy(g.pending[b.First:], b.Graph.Pending)
		for i, fingerprint := range b.Graph.Fingerprints {
			g.nodeAt[s.Visited.Place(fingerprint)] = uint32(b.First) + uint32(i)
			g.offsets[b.First+int64(i)] = offset
			offset += int64(b.Graph.Degrees[i])
		}
	})
	s.InParallel(func(b *levels.Block) {
		targets := g.targets[firstEdge[b]:]
		for i, fingerprint := range b.Graph.Edges {
			targets[i] = g.node(fingerprint)
		}
		b.Graph = nil
	})
	if s.Budget.Halted() {
		return nil
	}
	return g
}

// violation returns the finding for the property with that bit, or the zero finding.
func (g *stateGraph) violation(kind model.PropertyKind, bit uint64, cyclic func(uint32) bool) levels.Finding {
	misses := func(v uint32) bool { return g.pending[v]&bit != 0 }
	if kind == model.Convergence {
		if f := g.escape(misses); f.Ending != "" {
			return f
		}
	}
	keep := func(v uint32) bool { return cyclic(v) && (kind == model.Persistence || misses(v)) }
	checker := newFairnessChecker(g, misses)
	for _, component := range g.cycles(keep, g.Budget.Halted) {
		if g.Budget.Halted() {
			break
		}
		if slices.ContainsFunc(component, misses) {
			if f := checker.fairCycle(component); f.Ending != "" {
				return f
			}
		}
	}
	return levels.Finding{}
}

// escape finds a step that breaks closure.
func (g *stateGraph) escape(misses func(uint32) bool) levels.Finding {
	for v := range uint32(g.size()) {
		if misses(v) || !slices.ContainsFunc(g.successors(v), misses) {
			continue
		}
		for _, t := range stepper.NewExpander(g.Space, g.Budget).List(g.vector(v), len(g.Space.Starts)) {
			if misses(g.node(t.Fingerprint)) {
				return levels.Finding{Ending: plain.LeavingLegal, State: int64(v), Ordinal: -1, Tail: []plain.Move{t.Move}}
			}
		}
	}
	return levels.Finding{}
}

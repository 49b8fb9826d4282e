package explore

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// batchSuccessors is how many probes of the visited set go together.
const batchSuccessors = 256

// worker expands blocks of the frontier.
type worker struct {
	*expander
	search *search
	out    blockWriter
	group  *group
	// parents has the vectors of the batch's states, which are numbered from firstParent.
	parents     []uint32
	firstParent int64
	child       []uint32
	fresh       []int32
	table       location
	graph       blockGraph

	found findings
	// Workers write to their own fields all the time, so keep them on separate cache lines.
	_ [64]byte
}

func (s *search) newWorker() *worker {
	w := &worker{
		expander: newExpander(s.space, s.budget),
		search:   s,
		group:    newGroup(len(s.rules), len(s.probes)),
		out:      blockWriter{buffers: &s.buffers, keepGraph: len(s.liveness) > 0},
		child:    private[uint32](len(s.declared)),
		found:    newFindings(s.system),
	}
	w.judgesEnds = slices.ContainsFunc(s.probes, func(p probe) bool { return p.bit != 0 || p.kind == model.Deadlock })
	w.startAudits()
	return w
}

func (w *worker) expandBlock(b *block, level int) {
	rules, width, vectors := w.space.rulesAt(level), len(w.child), b.vectors
	w.firstParent = b.first
	for done := 0; done < b.count; done += groupSize {
		listed := len(w.successors)
		at, count := len(w.parents), min(groupSize, b.count-done)
		w.parents = slices.Grow(w.parents, count*width)[:at+count*width]
		vectors = unpack(vectors, w.parents[at:])
		w.group.find(w.words, rules, w.search.probeMemos, w.parents[at:], width, count)
		for i := range count {
			w.load(w.parents[at+i*width:][:width])
			before := len(w.successors)
			w.expand(rules, w.group.candidatesOf(i))
			w.judge(b.first+int64(done+i), i, w.successors[before:])
			w.parent++
		}
		w.table.prefetch(w.successors[listed:])
		if len(w.successors) >= batchSuccessors {
			if w.flushBatch(); w.budget.halted() {
				return
			}
		}
	}
	w.flushBatch()
	if b.graph == nil {
		w.search.buffers.put(b.vectors)
		b.vectors = nil
		return
	}
	g := &w.graph
	b.graph.pending, b.graph.degrees, b.graph.edges = slices.Clone(g.pending), slices.Clone(g.degrees), slices.Clone(g.edges)
	g.pending, g.degrees, g.edges = g.pending[:0], g.degrees[:0], g.edges[:0]
}

// judge looks at the state just expanded: at what its steps raised, and at its own properties.
func (w *worker) judge(state int64, inGroup int, successors []successor) {
	for _, r := range w.raised {
		w.found.note(*r.flag, finding{state: state, ordinal: r.ordinal, ending: inStep})
	}
	w.raised = w.raised[:0]
	var pending uint64
	if !w.starting {
		w.traversed += int64(w.transitions)
		pending = w.probeAll(state, inGroup)
	}
	if !w.out.keepGraph {
		return
	}
	g := &w.graph
	if pending == 0 && (w.starting || !w.search.needsAllEdges) {
		successors = nil
	}
	g.pending, g.degrees = append(g.pending, pending), append(g.degrees, uint32(len(successors)))
	for i := range successors {
		g.edges = append(g.edges, successors[i].fingerprint)
	}
}

// probeAll evaluates the state properties and returns the liveness goals that the state misses.
func (w *worker) probeAll(state int64, inGroup int) (pending uint64) {
	for i := range w.search.probes {
		p := &w.search.probes[i]
		if p.kind == model.Deadlock && w.moving {
			continue
		}
		leaf := w.group.leaves[i*groupSize+inGroup]
		if leaf == idle {
			continue
		}
		flag, ending := w.probe(p.property, p.memo, leaf), inState
		if flag == nil {
			continue
		}
		if isLiveness(p.kind) && flag.Property != panicProperty {
			if pending |= p.bit; w.restless {
				continue
			}
			ending = atRest
		}
		// A halt cuts an expansion short, so the state may only seem to have no way on.
		if (ending == atRest || p.kind == model.Deadlock) && w.budget.halted() {
			continue
		}
		w.found.note(*flag, finding{state: state, ordinal: -1, ending: ending})
	}
	return pending
}

func (w *worker) flushBatch() {
	var ok bool
	if w.fresh, ok = w.search.visited.insertAll(w.successors, w.fresh[:0], &w.table, w.budget.afford); !ok {
		w.budget.outOfMemory()
	}
	width := len(w.child)
	for _, i := range w.fresh {
		s := &w.successors[i]
		copy(w.child, w.parents[int(s.parent)*width:])
		w.apply(s, w.child)
		w.out.add(w.child, s.fingerprint, w.firstParent+int64(s.parent), s.ordinal)
	}
	if w.saltGlobal == 0 {
		w.budget.count(len(w.fresh))
	}
	w.firstParent += int64(w.parent)
	w.parent, w.parents, w.successors, w.changes = 0, w.parents[:0], w.successors[:0], w.changes[:0]
}

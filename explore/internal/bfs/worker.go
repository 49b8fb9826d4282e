package bfs

import (
	"slices"

	"github.com/regspec/regspec/explore/internal/hashset"
	"github.com/regspec/regspec/explore/internal/levels"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// batchSuccessors is how many probes of the visited set go together.
const batchSuccessors = 256

// worker expands blocks of the frontier.
type worker struct {
	*stepper.Expander
	search *search
	out    levels.BlockWriter
	group  *memos.Group
	// parents has the vectors of the batch's states, which are numbered from firstParent.
	parents     []uint32
	firstParent int64
	child       []uint32
	fresh       []int32
	table       hashset.Location
	graph       levels.BlockGraph

	found levels.Findings
	// Workers write to their own fields all the time, so keep them on separate cache lines.
	_ [64]byte
}

func (s *search) newWorker() *worker {
	w := &worker{
		Expander: stepper.NewExpander(s.Space, s.budget),
		search:   s,
		group:    memos.NewGroup(len(s.Rules), len(s.probes)),
		out:      levels.BlockWriter{Buffers: &s.buffers, KeepGraph: len(s.liveness) > 0},
		child:    limits.Padded[uint32](len(s.Declared)),
		found:    levels.NewFindings(s.System),
	}
	w.JudgesEnds = slices.ContainsFunc(s.probes, func(p probe) bool { return p.bit != 0 || p.kind == model.Deadlock })
	w.StartAudits()
	return w
}

func (w *worker) expandBlock(b *levels.Block, level int) {
	rules, width, vectors := w.Space.RulesAt(level), len(w.child), b.Vectors
	w.firstParent = b.First
	for done := 0; done < b.Count; done += memos.GroupSize {
		listed := len(w.Successors)
		at, count := len(w.parents), min(memos.GroupSize, b.Count-done)
		w.parents = slices.Grow(w.parents, count*width)[:at+count*width]
		vectors = levels.Unpack(vectors, w.parents[at:])
		w.group.Find(w.Words, rules, w.search.probeMemos, w.parents[at:], width, count)
		for i := range count {
			w.Load(w.parents[at+i*width:][:width])
			before := len(w.Successors)
			w.Expand(rules, w.group.CandidatesOf(i))
			w.judge(b.First+int64(done+i), i, w.Successors[before:])
			w.Parent++
		}
		w.table.Prefetch(w.Successors[listed:])
		if len(w.Successors) >= batchSuccessors {
			if w.flushBatch(); w.Budget.Halted() {
				return
			}
		}
	}
	w.flushBatch()
	if b.Graph == nil {
		w.search.buffers.Put(b.Vectors)
		b.Vectors = nil
		return
	}
	g := &w.graph
	b.Graph.Pending, b.Graph.Degrees, b.Graph.Edges = slices.Clone(g.Pending), slices.Clone(g.Degrees), slices.Clone(g.Edges)
	g.Pending, g.Degrees, g.Edges = g.Pending[:0], g.Degrees[:0], g.Edges[:0]
}

// judge looks at the state just expanded: at what its steps raised, and at its own properties.
func (w *worker) judge(state int64, inGroup int, successors []stepper.Successor) {
	for _, r := range w.Raised {
		w.found.Note(*r.Flag, levels.Finding{State: state, Ordinal: r.Ordinal, Ending: plain.InStep})
	}
	w.Raised = w.Raised[:0]
	var pending uint64
	if !w.Starting {
		w.Traversed += int64(w.Transitions)
		pending = w.probeAll(state, inGroup)
	}
	if !w.out.KeepGraph {
		return
	}
	g := &w.graph
	if pending == 0 && (w.Starting || !w.search.needsAllEdges) {
		successors = nil
	}
	g.Pending, g.Degrees = append(g.Pending, pending), append(g.Degrees, uint32(len(successors)))
	for i := range successors {
		g.Edges = append(g.Edges, successors[i].Fingerprint)
	}
}

// probeAll evaluates the state properties and returns the liveness goals that the state misses.
func (w *worker) probeAll(state int64, inGroup int) (pending uint64) {
	for i := range w.search.probes {
		p := &w.search.probes[i]
		if p.kind == model.Deadlock && w.Moving {
			continue
		}
		leaf := w.group.Leaves[i*memos.GroupSize+inGroup]
		if leaf == memos.Idle && !w.Space.Thorough {
			continue
		}
		flag, ending := w.Probe(p.property, p.memo, leaf), plain.InState
		if flag == nil {
			continue
		}
		if plain.IsLiveness(p.kind) && flag.Property != memos.PanicProperty {
			if pending |= p.bit; w.Restless {
				continue
			}
			ending = plain.AtRest
		}
		// A halt cuts an expansion short, so the state may only seem to have no way on.
		if (ending == plain.AtRest || p.kind == model.Deadlock) && w.Budget.Halted() {
			continue
		}
		w.found.Note(*flag, levels.Finding{State: state, Ordinal: -1, Ending: ending})
	}
	return pending
}

func (w *worker) flushBatch() {
	var ok bool
	if w.fresh, ok = w.search.visited.InsertAll(w.Successors, w.fresh[:0], &w.table, w.Budget.Afford); !ok {
		w.Budget.OutOfMemory()
	}
	width := len(w.child)
	for _, i := range w.fresh {
		s := &w.Successors[i]
		copy(w.child, w.parents[int(s.Parent)*width:])
		w.Apply(s, w.child)
		w.out.Add(w.child, s.Fingerprint, w.firstParent+int64(s.Parent), s.Ordinal)
	}
	if w.SaltGlobal == 0 {
		w.Budget.Count(len(w.fresh))
	}
	w.firstParent += int64(w.Parent)
	w.Parent, w.parents, w.Successors, w.Changes = 0, w.parents[:0], w.Successors[:0], w.Changes[:0]
}

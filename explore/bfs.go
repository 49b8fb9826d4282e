package explore

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/model"
)

// search is one breadth-first search, level by level.
type search struct {
	*space
	selection
	budget     *budget
	probes     []probe
	probeMemos []memo
	liveness   []*model.Property
	// needsAllEdges is set when states that meet every goal matter to liveness too.
	needsAllEdges bool

	visited *visited
	buffers buffers
	archive archive
	stored  int64
	workers []*worker
	found   findings
}

type probe struct {
	memo     memo
	property int
	kind     model.PropertyKind
	bit      uint64
}

// breadthFirst explores every state of a system until each named property is decided, or the budget ends.
func breadthFirst(sys *model.System, selected selection, with settings, workers int, b *budget) (*report, error) {
	sp, err := newSpace(sys, selected.properties, with)
	if err != nil {
		return nil, err
	}
	s := &search{space: sp, selection: selected, budget: b, found: newFindings(sys)}
	if err := s.addProbes(); err != nil {
		return nil, err
	}
	for range workers {
		s.workers = append(s.workers, s.newWorker())
	}
	s.visited = newVisited(workers)
	defer s.visited.free()
	exhausted := s.run()
	if exhausted {
		s.auditSymmetry()
	}
	if exhausted && len(s.liveness) > 0 && !b.halted() {
		checkLiveness(searched{space: sp, budget: b, archive: s.archive, visited: s.visited, stored: s.stored, inParallel: func(do func(*block)) {
			s.inParallel(s.archive, func(_ *worker, b *block) { do(b) })
		}}, s.liveness, s.found)
	}
	return s.report(exhausted)
}

func (s *search) addProbes() error {
	for _, p := range s.properties {
		if p.Probe() == nil {
			continue
		}
		next := probe{memo: s.memos.add(p.Probe()), property: p.Index(), kind: p.Kind()}
		if isLiveness(p.Kind()) {
			next.bit = 1 << len(s.liveness)
			s.liveness = append(s.liveness, p)
			s.needsAllEdges = s.needsAllEdges || p.Kind() != model.Recurrence
		}
		s.probes = append(s.probes, next)
	}
	if len(s.liveness) > 64 {
		return errors.New("one search checks at most 64 liveness properties")
	}
	return nil
}

func (s *search) auditSymmetry() {
	var auditors sync.WaitGroup
	for _, w := range s.workers {
		auditors.Go(w.auditSymmetry)
	}
	auditors.Wait()
}

// run reports whether it reached every state.
func (s *search) run() bool {
	s.seed()
	for level := 0; ; level++ {
		frontier := s.collect()
		if s.budget.halted() {
			return false
		}
		s.budget.depth.Store(int64(max(0, level-len(s.starts))))
		if len(frontier) == 0 {
			if s.budget.states.Load() == 0 && s.found.of(panicProperty).ending == "" {
				s.budget.fail(errors.New("the system has no initial state: a start stage is disabled under every choice"))
			}
			s.budget.depth.Add(-1)
			return !s.budget.halted() && s.found.of(panicProperty).ending == ""
		}
		if s.decided() {
			return false
		}
		s.expandLevel(frontier, level)
	}
}

// seed makes the declared values state 0.
func (s *search) seed() {
	w := s.workers[0]
	w.out.limit = 1
	w.parents = append(w.parents, s.declared...)
	w.origin()
	w.flushBatch()
}

// collect numbers the states that the workers found, and returns them as the next level.
func (s *search) collect() []*block {
	before := len(s.archive)
	for _, w := range s.workers {
		w.out.flush()
		for _, b := range w.out.done {
			b.first = s.stored
			s.stored += int64(b.count)
			s.archive = append(s.archive, b)
		}
		w.out.done = w.out.done[:0]
		s.found.merge(w.found)
	}
	s.probes = slices.DeleteFunc(s.probes, func(p probe) bool {
		return p.kind != model.Measure && s.found.of(p.property).ending != ""
	})
	s.probeMemos = s.probeMemos[:0]
	for _, p := range s.probes {
		s.probeMemos = append(s.probeMemos, p.memo)
	}
	return s.archive[before:]
}

// decided reports whether going on could not change the answer for a named property.
func (s *search) decided() bool {
	if s.found.of(panicProperty).ending != "" {
		return true
	}
	return s.named > 0 && !slices.ContainsFunc(s.properties[:s.named], func(p *model.Property) bool {
		return p.Kind() == model.Measure || s.found.of(p.Index()).ending == ""
	})
}

func (s *search) expandLevel(frontier []*block, level int) {
	states := int(s.stored - frontier[0].first)
	for _, w := range s.workers {
		w.enterLevel(level)
		w.out.limit = 8 + states/(16*len(s.workers))
	}
	s.inParallel(frontier, func(w *worker, b *block) { w.expandBlock(b, level) })
}

// One worker searches the first states alone. That costs little, and makes the
// counterexample of a small search the same in every run.
var sequentialStates int64 = 100_000

// inParallel shares blocks among the workers, until the search halts.
func (s *search) inParallel(blocks []*block, do func(*worker, *block)) {
	var next atomic.Int64
	work := func(w *worker) {
		for i := next.Add(1) - 1; i < int64(len(blocks)) && !s.budget.halted(); i = next.Add(1) - 1 {
			do(w, blocks[i])
		}
	}
	var others sync.WaitGroup
	if s.stored > sequentialStates {
		for _, w := range s.workers[1:min(len(s.workers), len(blocks))] {
			others.Go(func() { work(w) })
		}
	}
	work(s.workers[0])
	others.Wait()
}

// Package bfs is the breadth-first search, on all cores.
package bfs

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/hashset"
	"github.com/regspec/regspec/explore/internal/levels"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/liveness"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// search is one breadth-first search, level by level.
type search struct {
	*stepper.Space
	plain.Selection
	budget     *limits.Budget
	probes     []probe
	probeMemos []memos.Memo
	liveness   []*model.Property
	// needsAllEdges is set when states that meet every goal matter to liveness too.
	needsAllEdges bool

	visited *hashset.Set
	buffers levels.Buffers
	archive levels.Archive
	stored  int64
	workers []*worker
	found   levels.Findings
}

type probe struct {
	memo     memos.Memo
	property int
	kind     model.PropertyKind
	bit      uint64
}

// Search explores every state of a system until each named property is decided, or the budget ends.
func Search(sys *model.System, selected plain.Selection, with stepper.Settings, workers int, b *limits.Budget) (*plain.Report, error) {
	sp, err := stepper.NewSpace(sys, selected.Properties, with)
	if err != nil {
		return nil, err
	}
	s := &search{Space: sp, Selection: selected, budget: b, found: levels.NewFindings(sys)}
	if err := s.addProbes(); err != nil {
		return nil, err
	}
	for range workers {
		s.workers = append(s.workers, s.newWorker())
	}
	s.visited = hashset.New(workers)
	defer s.visited.Free()
	exhausted := s.run()
	for _, w := range s.workers {
		w.AuditRecalled()
	}
	if exhausted {
		s.auditSymmetry()
	}
	if exhausted && len(s.liveness) > 0 && !b.Halted() {
		liveness.Check(liveness.Searched{Space: sp, Budget: b, Archive: s.archive, Visited: s.visited, Stored: s.stored, InParallel: func(do func(*levels.Block)) {
			s.inParallel(s.archive, func(_ *worker, b *levels.Block) { do(b) })
		}}, s.liveness, s.found)
	}
	return s.report(exhausted)
}

func (s *search) addProbes() error {
	for _, p := range s.Properties {
		if p.Probe() == nil {
			continue
		}
		next := probe{memo: s.Memos.Add(p.Probe()), property: p.Index(), kind: p.Kind()}
		if plain.IsLiveness(p.Kind()) {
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
	var checks []stepper.Check
	for _, p := range s.probes {
		checks = append(checks, stepper.Check{Property: p.property, Memo: p.memo})
	}
	var auditors sync.WaitGroup
	for _, w := range s.workers {
		auditors.Go(func() { w.AuditSymmetry(checks) })
	}
	auditors.Wait()
}

// run reports whether it reached every state.
func (s *search) run() bool {
	s.seed()
	for level := 0; ; level++ {
		frontier := s.collect()
		if s.budget.Halted() {
			return false
		}
		s.budget.Depth.Store(int64(max(0, level-len(s.Starts))))
		if len(frontier) == 0 {
			if s.budget.States.Load() == 0 && s.found.Of(memos.PanicProperty).Ending == "" {
				s.budget.Fail(errors.New("the system has no initial state: a start stage is disabled under every choice"))
			}
			s.budget.Depth.Add(-1)
			return !s.budget.Halted() && s.found.Of(memos.PanicProperty).Ending == ""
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
	w.out.Limit = 1
	w.parents = append(w.parents, s.Declared...)
	w.Origin()
	w.flushBatch()
}

// collect numbers the states that the workers found, and returns them as the next level.
func (s *search) collect() []*levels.Block {
	before := len(s.archive)
	for _, w := range s.workers {
		w.out.Flush()
		for _, b := range w.out.Done {
			b.First = s.stored
			s.stored += int64(b.Count)
			s.archive = append(s.archive, b)
		}
		w.out.Done = w.out.Done[:0]
		s.found.Merge(w.found)
	}
	s.probes = slices.DeleteFunc(s.probes, func(p probe) bool {
		return p.kind != model.Measure && s.found.Of(p.property).Ending != ""
	})
	s.probeMemos = s.probeMemos[:0]
	for _, p := range s.probes {
		s.probeMemos = append(s.probeMemos, p.memo)
	}
	return s.archive[before:]
}

// decided reports whether going on could not change the answer for a named property.
func (s *search) decided() bool {
	if s.found.Of(memos.PanicProperty).Ending != "" {
		return true
	}
	return s.Named > 0 && !slices.ContainsFunc(s.Properties[:s.Named], func(p *model.Property) bool {
		return p.Kind() == model.Measure || s.found.Of(p.Index()).Ending == ""
	})
}

func (s *search) expandLevel(frontier []*levels.Block, level int) {
	states := int(s.stored - frontier[0].First)
	for _, w := range s.workers {
		w.EnterLevel(level)
		w.out.Limit = 8 + states/(16*len(s.workers))
	}
	s.inParallel(frontier, func(w *worker, b *levels.Block) { w.expandBlock(b, level) })
}

// SequentialStates is how many states one worker searches alone. That costs little, and makes the
// counterexample of a small search the same in every run.
var SequentialStates int64 = 100_000

// inParallel shares blocks among the workers, until the search halts.
func (s *search) inParallel(blocks []*levels.Block, do func(*worker, *levels.Block)) {
	var next atomic.Int64
	work := func(w *worker) {
		for i := next.Add(1) - 1; i < int64(len(blocks)) && !s.budget.Halted(); i = next.Add(1) - 1 {
			do(w, blocks[i])
		}
	}
	var others sync.WaitGroup
	if s.stored > SequentialStates {
		for _, w := range s.workers[1:min(len(s.workers), len(blocks))] {
			others.Go(func() { work(w) })
		}
	}
	work(s.workers[0])
	others.Wait()
}

package bfs

import (
	"fmt"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/levels"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

func (s *search) report(exhausted bool) (*plain.Report, error) {
	r := &plain.Report{States: s.budget.States.Load(), Depth: int(s.budget.Depth.Load()), Coverage: model.Coverage{}}
	var err error
	if r.Stopped, err = s.budget.Why(); err != nil {
		return nil, err
	}
	// A limit that cut an audit or a search for cycles short leaves all undecided.
	r.Exhausted = exhausted && r.Stopped == ""
	if r.Stopped == "" && !s.Trusting {
		if err := s.CheckUnchanged(); err != nil {
			return nil, err
		}
	}
	if f := *s.found.Of(memos.PanicProperty); f.Ending != "" {
		f.Ending = plain.InPanic
		r.Panic, err = s.witness(f)
		return r, err
	}
	for _, w := range s.workers {
		r.Transitions, r.Work = r.Transitions+w.Traversed, r.Work+w.Work()
		r.Coverage.Merge(w.Coverage)
		w.Tally(&r.Audited)
	}
	if s.Symmetric {
		r.Reductions = append(r.Reductions, fmt.Sprintf("symmetry of %d servers", len(s.Interner.Group)))
	}
	if !s.Exact {
		r.Hashed = s.stored
	}
	for i, p := range s.Properties {
		f := *s.found.Of(p.Index())
		seen := plain.Sighted{Raised: f.Ending != "", Peak: f.Amount}
		if seen.Raised && i < s.Named {
			if seen.Witness, err = s.witness(f); err != nil {
				return nil, err
			}
		}
		r.Sightings = append(r.Sightings, seen)
	}
	return r, nil
}

// witness follows the recorded transitions again, to learn their rules and
// choices. The frontier holds real states, not canonical ones, so this is a real
// run also under symmetry.
func (s *search) witness(f levels.Finding) (*plain.Witness, error) {
	ordinals := s.archive.Ordinals(f.State)
	if f.Ordinal >= 0 {
		ordinals = append(ordinals, f.Ordinal)
	}
	// The search's own budget may have ended.
	x, ids := stepper.NewExpander(s.Space, limits.New(0, 0)), s.Declared
	found := &plain.Witness{Ending: f.Ending}
	for level, ordinal := range ordinals {
		transitions := x.List(ids, level)
		if int(ordinal) >= len(transitions) {
			return nil, audit.Impure("a step")
		}
		found.Moves, ids = append(found.Moves, transitions[ordinal].Move), transitions[ordinal].Target
	}
	if found.Moves = append(found.Moves, f.Tail...); f.Ending == plain.InLoop {
		found.Loop = len(f.Tail) - f.Loop
	}
	return found, nil
}

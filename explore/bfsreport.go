package explore

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

func (s *search) report(exhausted bool) (*report, error) {
	r := &report{states: s.budget.states.Load(), depth: int(s.budget.depth.Load()), coverage: model.Coverage{}}
	var err error
	if r.stopped, err = s.budget.why(); err != nil {
		return nil, err
	}
	// A limit that cut an audit or a search for cycles short leaves all undecided.
	r.exhausted = exhausted && r.stopped == ""
	if r.stopped == "" && !s.trusting {
		if err := s.checkUnchanged(); err != nil {
			return nil, err
		}
	}
	if f := *s.found.of(panicProperty); f.ending != "" {
		f.ending = inPanic
		r.panic, err = s.witness(f)
		return r, err
	}
	for _, w := range s.workers {
		r.transitions, r.work = r.transitions+w.traversed, r.work+w.work()
		r.coverage.Merge(w.coverage)
		w.tally(&r.audited)
	}
	if s.symmetric {
		r.reductions = append(r.reductions, fmt.Sprintf("symmetry of %d servers", len(s.interner.group)))
	}
	if !s.exact {
		r.hashed = s.stored
	}
	for i, p := range s.properties {
		f := *s.found.of(p.Index())
		seen := sighted{raised: f.ending != "", peak: f.amount}
		if seen.raised && i < s.named {
			if seen.witness, err = s.witness(f); err != nil {
				return nil, err
			}
		}
		r.sightings = append(r.sightings, seen)
	}
	return r, nil
}

// witness follows the recorded transitions again, to learn their rules and
// choices. The frontier holds real states, not canonical ones, so this is a real
// run also under symmetry.
func (s *search) witness(f finding) (*witness, error) {
	ordinals := s.archive.ordinals(f.state)
	if f.ordinal >= 0 {
		ordinals = append(ordinals, f.ordinal)
	}
	// The search's own budget may have ended.
	x, ids := newExpander(s.space, newBudget(0, 0)), s.declared
	found := &witness{ending: f.ending}
	for level, ordinal := range ordinals {
		transitions := x.list(ids, level)
		if int(ordinal) >= len(transitions) {
			return nil, impure("a step")
		}
		found.moves, ids = append(found.moves, transitions[ordinal].move), transitions[ordinal].target
	}
	if found.moves = append(found.moves, f.tail...); f.ending == inLoop {
		found.loop = len(f.tail) - f.loop
	}
	return found, nil
}

package walks

import (
	"slices"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// shrinkBudget bounds the steps that one shrink may take. It counts steps, not
// seconds, so that the result is the same on every machine.
const shrinkBudget = 1_000_000

// shrinker removes moves from a run for as long as it still raises a property.
type shrinker struct {
	walker   *Walker
	property *model.Property
	best     []plain.Move
	ending   plain.Ending
	budget   int
}

// Shrink returns a short run that raises a property, as the given one does.
func (s *Walker) Shrink(run *Walk, p *model.Property) *plain.Witness {
	seen := run.raised[p.Index()]
	return s.Shorten(&plain.Witness{Ending: seen.ending, Moves: run.Moves[:seen.moves]}, p)
}

// Shorten is [Walker.Shrink] for a run from elsewhere.
func (s *Walker) Shorten(run *plain.Witness, p *model.Property) *plain.Witness {
	alone := *s
	alone.properties = []*model.Property{p}
	sh := &shrinker{walker: &alone, property: p, best: run.Moves, ending: run.Ending, budget: shrinkBudget}
	for before := -1; before != len(sh.best) && sh.budget > 0; {
		before = len(sh.best)
		sh.dropMoves()
		sh.simplifyChoices()
	}
	return &plain.Witness{Ending: sh.ending, Moves: sh.best, OverSets: run.OverSets}
}

func (sh *shrinker) dropMoves() {
	starts := len(sh.walker.system.Starts())
	for size := (len(sh.best) - starts + 1) / 2; size > 0; size /= 2 {
		for from := starts; from < len(sh.best) && sh.budget > 0; {
			candidate := slices.Concat(sh.best[:from], sh.best[min(from+size, len(sh.best)):])
			if !sh.accept(candidate, len(sh.best)-1) {
				from += size
			}
		}
	}
}

func (sh *shrinker) simplifyChoices() {
	for i := 0; i < len(sh.best); i++ {
		for j := 0; i < len(sh.best) && j < len(sh.best[i].Choices) && sh.budget > 0; j++ {
			if sh.best[i].Choices[j] != 0 {
				candidate := slices.Clone(sh.best)
				candidate[i].Choices = slices.Clone(candidate[i].Choices)
				candidate[i].Choices[j] = 0
				sh.accept(candidate, len(sh.best))
			}
		}
	}
}

// accept runs the moves, skipping those that are no longer enabled, and keeps
// the result if it raises the property within limit moves.
func (sh *shrinker) accept(moves []plain.Move, limit int) (accepted bool) {
	// A changed run that panics is just not the failure being shrunk.
	defer func() { _ = recover() }()
	s := sh.walker
	run, starts, rules := s.begin(), s.system.Starts(), s.system.Rules()
	for i, m := range moves {
		if run.HasRaised(sh.property) {
			break
		}
		from := rules
		if i < len(starts) {
			from = starts
		}
		firing, enabled := s.Machine.Fire(from[m.Rule].Do, plain.Following(m.Choices))
		if sh.budget -= 1 + len(firing.Choices)/4; enabled {
			if s.record(run, m.Rule, firing); i >= len(starts)-1 {
				s.probe(run, false)
			}
		} else if i < len(starts) {
			return false
		}
	}
	if sh.ending == plain.AtRest || sh.property.Kind() == model.Deadlock {
		sh.settle(run, limit)
	}
	seen := run.raised[sh.property.Index()]
	if seen.ending == "" || seen.moves > limit {
		return false
	}
	sh.best, sh.ending = run.Moves[:seen.moves], seen.ending
	return true
}

// settle takes fair steps until the run may rest, since dropping a move can leave messages in transit.
func (sh *shrinker) settle(run *Walk, limit int) {
	s := sh.walker
	for moved := true; moved && len(run.Moves) <= limit; {
		if plain.MayRest(s.system, s.Machine) {
			s.probe(run, true)
			return
		}
		moved = false
		for i, rule := range s.system.Rules() {
			if sh.budget--; rule.Fairness == model.Unfair {
				continue
			}
			if choices, found := plain.FindChoices(s.Machine, rule, s.Machine.Changed); found {
				firing, _ := s.Machine.Fire(rule.Do, plain.Following(choices))
				s.record(run, i, firing)
				moved = true
			}
		}
	}
}

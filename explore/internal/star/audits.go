package star

import (
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// This file finds whole states for the audit of symmetry.

// whole returns a state with a centre, and for each leaf the member that pick gives.
func (w *worker) whole(centre []uint32, pick func(at int) *member) []uint32 {
	ids := make([]uint32, len(w.ids))
	for i, variable := range w.centre {
		ids[variable] = centre[i]
	}
	for at, f := range w.leaves {
		for i, variable := range f.variables {
			ids[variable] = pick(at).ids[i]
		}
	}
	return ids
}

// sample offers the rule or the start stage in hand if it has run code, with a leaf's member if its set has that.
func (w *worker) sample(centre []uint32, sets []*set, leaf int, m *member, inSet bool) {
	w.Sample(w.doing, func() []uint32 {
		return w.whole(centre, func(at int) *member {
			if at == leaf && (inSet || slices.Contains(sets[at].members, m)) {
				return m
			}
			return sets[at].members[0]
		})
	})
}

// looksPerRun is about how many of a check's look-ups take as long as running it.
const looksPerRun = 16

// probeTwins puts the node in hand to the twins of a check that has just judged it, while the allowance lasts.
func (w *worker) probeTwins(check stepper.Check) {
	for _, twin := range w.space.Twins(check.Property) {
		before, resolved := w.Work(), w.resolved
		if !w.space.Thorough && w.twinning.Left(before+audit.Work(0, transitionsPerLookUp*resolved)) <= 0 {
			return
		}
		w.looks = 0
		w.look(twin.Memo, func(flags []model.Flag) {
			if seen := w.sighted[check.Property]; !seen.Raised || flags[0].Amount > seen.Peak {
				w.Blame(twin, w.whole(w.from.centre, func(at int) *member { return w.options[at][0] }))
			}
		})
		w.twinning.Spent += w.Work() - before + 1 + int64(w.looks)/looksPerRun
		w.resolved = resolved
	}
}

// drawStates returns some whole states that the sampled nodes stand for: more of each if those are few.
func (p *pass) drawStates() (vectors [][]uint32) {
	const fewest, perNode = 1024, 4
	for i, n := range slices.Repeat(p.samples, max(perNode, fewest/max(len(p.samples), 1))) {
		vectors = append(vectors, p.workers[0].whole(n.centre, func(at int) *member {
			members := n.sets[at].members
			return members[model.Mix(uint64(i), uint64(at))%uint64(len(members))]
		}))
	}
	return vectors
}

package stabilizing

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

const (
	writesOrdered  = "lemma-16"
	noInversion    = "lemma-18"
	epochsInTurn   = "epochs-in-turn"
	numbersBounded = "numbers-bounded"
)

// inEpoch names a property that is judged only until the next epoch is opened.
func inEpoch(property string) string { return property + "-in-epoch" }

// inLifeSpan is atomicity that is judged only until an operation overlaps too many writes.
const inLifeSpan = "atomic-in-life-span"

// watchMultiWriter declares the properties of appendix C.
func watchMultiWriter(setup *proofs.Setup, in *spec.Instance, config spec.Config) {
	watchTermination(in, func(*model.Step) bool { return true })
	watchSituations(in, config.Clients, setup.Arbitrary)
	watch := func(begin func() *era, suffix string, levels ...invariants.Level) {
		var e *era
		wants := func(name string) bool {
			wanted := setup.Wants(name + suffix)
			if wanted && e == nil {
				e = begin()
			}
			return wanted
		}
		for _, level := range levels {
			if wants(level.String()) {
				watchLevel(e, level.String()+suffix, level)
			}
		}
		if wants(writesOrdered) {
			watchTotalOrder(e)
		}
		if wants(noInversion) {
			watchInversions(e, config.Clients)
		}
		if suffix == "" && wants(stabilizes) {
			watchStabilization(e, in, config, invariants.Atomic)
		}
	}
	clean, suffix := !setup.Arbitrary, inEpoch("")
	watch(func() *era { return afterLoneOperation(in, clean, "") }, "", invariants.Levels()...)
	watch(func() *era { return afterLoneOperation(in, clean, suffix).untilNextEpoch() }, suffix, invariants.WeaklyRegular, invariants.Atomic)
	if setup.Wants(epochsInTurn) {
		watchOpenings(in.System)
	}
	if setup.Wants(numbersBounded) {
		watchBound(in.System, config.Bound)
	}
	if setup.Wants(inLifeSpan) {
		most := setup.Int("tags") - spareTags(len(config.Clients))
		if setup.Mutant("one-more") {
			most++
		}
		watchLevel(afterLoneOperation(in, clean, "-in-life-span").untilOverlap(in, most), inLifeSpan, invariants.Atomic)
	}
}

// watchOpenings declares what Figure 4 takes for granted: each new epoch succeeds the one opened last.
func watchOpenings(sys *model.System) {
	inTurn, last := sys.Assertion(epochsInTurn), model.NewQuietVar(sys, "last epoch", model.Maybe[spec.Epoch]{})
	model.On(sys, func(step *model.Step, e spec.Opened) {
		if before := last.Get(step); before.Present && e.Epoch != before.Value && !e.Epoch.Succeeds(before.Value) {
			inTurn.Fail(step, fmt.Sprintf("%v, which does not succeed %v", e, before))
		}
		last.Set(step, model.Some(e.Epoch))
	})
}

// watchBound declares what epochs are for: sequence numbers reach the bound, and never pass it.
func watchBound(sys *model.System, bound int) {
	usedUp := sys.Milestone("a write takes the last number of an epoch")
	bounded := sys.Assertion(numbersBounded).With(usedUp)
	model.On(sys, func(step *model.Step, w spec.Stamped) {
		if w.Seq == bound {
			usedUp.Reach(step)
		} else if w.Seq > bound {
			bounded.Fail(step, fmt.Sprintf("%v, past the bound %d", w, bound))
		}
	})
}

// above is the order of Definition 1.
func above(w, other spec.Stamped) bool {
	if w.Epoch != other.Epoch {
		return w.Epoch.Succeeds(other.Epoch)
	}
	return w.Seq > other.Seq || w.Seq == other.Seq && w.Process > other.Process
}

// watchTotalOrder declares Lemma 16. Its ledger has the era's writes in ascending order.
func watchTotalOrder(e *era) {
	name := writesOrdered + e.suffix
	two := e.sys.Milestone(name + ": two writes follow stabilization")
	ordered := e.sys.Assertion(name).With(two)
	writes := newLedger(e, name, func(model.Value) []spec.Stamped { return nil })
	record(writes, func(step *model.Step, chain []spec.Stamped, w spec.Stamped) []spec.Stamped {
		at := 0
		for at < len(chain) && above(w, chain[at]) {
			at++
		}
		for _, later := range chain[at:] {
			if !above(later, w) {
				ordered.Fail(step, fmt.Sprintf("%v, which fits in no total order with the earlier (%v, %d) of %v", w, later.Epoch, later.Seq, later.Process))
				return chain
			}
		}
		if len(chain) > 0 {
			two.Reach(step)
		}
		return slices.Insert(slices.Clone(chain), at, w)
	})
}

type values = model.Set[model.Value]

// precedence is what Lemma 18 needs of the order in which operations ran.
type precedence struct {
	ended values
	// older has, by value, the writes that had ended when that value's write began.
	older []values
	// passed are the writes older than one that a finished read returned.
	passed values
	// barred has, by client, what was passed when its running read began.
	barred []model.Maybe[values]
}

func replaced[T any](list []T, at int, x T) []T {
	list = slices.Clone(list)
	list[at] = x
	return list
}

// watchInversions declares Lemma 18: if one read ends before another begins, the
// write that the second returns does not end before that of the first begins.
func watchInversions(e *era, clients model.Workload) {
	name := noInversion + e.suffix
	premise := e.sys.Milestone(name + ": a read begins after another has returned a new value")
	property := e.sys.Assertion(name).With(premise)
	history := newLedger(e, name, func(holds model.Value) precedence {
		return precedence{
			ended: model.NewSet(holds), older: make([]values, clients.Count(model.Write)+1), barred: make([]model.Maybe[values], len(clients)),
		}
	})
	record(history, func(step *model.Step, p precedence, op model.Invoked) precedence {
		if op.Kind == model.Write {
			p.older = replaced(p.older, int(op.Value), p.ended)
			return p
		}
		if len(p.passed) > 0 {
			premise.Reach(step)
		}
		p.barred = replaced(p.barred, op.Client.Index(), model.Some(p.passed))
		return p
	})
	record(history, func(step *model.Step, p precedence, r model.Returned) precedence {
		barred := p.barred[r.Client.Index()]
		switch {
		case r.Kind == model.Write:
			p.ended = p.ended.With(r.Value)
		case barred.Value.Has(r.Value):
			property.Fail(step, fmt.Sprintf("%v, although an earlier read returned the value of a later write", r))
		case barred.Present && r.Value > model.Initial && int(r.Value) < len(p.older):
			p.passed = p.passed.Union(p.older[r.Value])
		}
		p.barred = replaced(p.barred, r.Client.Index(), model.Maybe[values]{})
		return p
	})
}

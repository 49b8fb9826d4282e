package coded

import (
	"fmt"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties speak of what servers store and gossip.
const (
	keepsMaxima      = "lemma-6"
	maximaGrow       = "corollary-2"
	gossipGrows      = "claim-3"
	gossipArrives    = "claim-4"
	maximaSpread     = "lemma-7"
	finalizedVisible = "claim-11"
	fewPending       = "claim-12"
	fewOvertaken     = "leftovers-go"
	recentOnTop      = "claim-15"
	visibleOnTop     = "claim-16"
	gossipIsRelevant = "corollary-4"
)

var recordProperties = []string{
	keepsMaxima, maximaGrow, gossipGrows, gossipArrives, maximaSpread, finalizedVisible, fewPending, recentOnTop, visibleOnTop, gossipIsRelevant,
	livesSpread, fewOvertaken,
}

// everyStore declares an invariant of each server's records.
func (in instance) everyStore(name string, check func(step *model.Step, records spec.Store) error) *model.Property {
	return in.Always(name, func(step *model.Step) error {
		for _, j := range in.Servers() {
			if err := check(step, in.Store(step, j)); err != nil {
				return fmt.Errorf("%v stores %v: %w", j, in.Store(step, j), err)
			}
		}
		return nil
	})
}

func (in instance) watchRecords() {
	finalized := in.Milestone("a record becomes FINALIZED")
	keeps, grow := in.Assertion(keepsMaxima).With(finalized), in.Assertion(maximaGrow).With(finalized)
	on(in, func(step *model.Step, e spec.Stored) {
		if e.After.Max(spec.FIN) != (spec.Tag{}) {
			finalized.Reach(step)
		}
		if before, after := e.Before.Triple(), e.After.Triple(); !after.Covers(before) {
			grow.Fail(step, fmt.Sprintf("%v's maximal tags fall from %v to %v", e.Server, before, after))
		}
		for _, phase := range []spec.Phase{spec.Pre, spec.Fin, spec.FIN} {
			t := e.Before.Max(phase)
			if r, found := e.After.Find(t); t != (spec.Tag{}) && (!found || r.Phase < phase) && !t.Less(e.After.Max(phase)) {
				keeps.Fail(step, fmt.Sprintf("%v loses %v, its highest record of phase %v or later", e.Server, t, phase))
			}
		}
	})
	in.watchGossip()
	if in.wants(livesSpread) {
		in.watchLivesSpread()
	}
	in.Eventually(maximaSpread, func(step *model.Step) error {
		first := in.Store(step, model.Server(0)).Triple()
		for _, j := range in.Servers() {
			if triple := in.Store(step, j).Triple(); triple != first {
				return fmt.Errorf("servers stay apart, with the maximal tags %v and %v", first, triple)
			}
		}
		return nil
	})
	in.everyStore(finalizedVisible, in.checkFinalized).With(finalized)
	in.everyStore(fewPending, func(_ *model.Step, records spec.Store) error {
		if count := len(in.Config.NotYetFIN(records)); count > in.Config.N {
			return fmt.Errorf("%d records are not yet FINALIZED, and N is %d", count, in.Config.N)
		}
		return nil
	}).With(finalized)
	in.everyStore(fewOvertaken, in.checkOvertaken).With(finalized)
	in.everyStore(gossipIsRelevant, func(_ *model.Step, records spec.Store) error { return checkGossipIsRelevant(in.Config, records) }).With(finalized)
	in.everyStore(recentOnTop, in.checkRecentOnTop).With(finalized)
	if in.wants(visibleOnTop) {
		in.watchVisible().With(finalized)
	}
}

// checkFinalized is Claim 11.
func (in instance) checkFinalized(step *model.Step, records spec.Store) error {
	for _, r := range records.Finalized() {
		if r.Tag == (spec.Tag{}) {
			continue
		}
		if in.holders(step, r.Tag, spec.Fin) < in.quorum() {
			return fmt.Errorf("%v is FINALIZED there, but not visible", r.Tag)
		}
		if records.Superseded(r.Tag) && in.holders(step, r.Tag, spec.FIN) < in.quorum() {
			return fmt.Errorf("%v is implicitly FINALIZED there, but no quorum has it as 'FIN'", r.Tag)
		}
	}
	return nil
}

// checkGossipIsRelevant is Corollary 4.
func checkGossipIsRelevant(config *spec.Config, records spec.Store) error {
	relevant, gossiped := config.Relevant(records), records.Triple()
	for _, t := range []spec.Tag{gossiped.Pre, gossiped.Fin, gossiped.FIN} {
		if _, found := relevant.Find(t); !found && t != (spec.Tag{}) {
			return fmt.Errorf("it gossips %v, but %v is not relevant", gossiped, t)
		}
	}
	return nil
}

// isOnTop reports whether a stored tag is the highest FINALIZED one, or a pending one above it.
func isOnTop(records spec.Store, t spec.Tag) bool { return !t.Less(records.Finalized().Max(spec.Pre)) }

// checkRecentOnTop is Claim 15, for every tag that a read could have. Its second
// part says of a stored tag what its first says of any.
func (in instance) checkRecentOnTop(step *model.Step, records spec.Store) error {
	if visible := in.visible(step); !isOnTop(records, visible) {
		return fmt.Errorf("a read may have the highest visible tag %v, which is below a FINALIZED one", visible)
	}
	return nil
}

// watchVisible is Claim 16.
func (in instance) watchVisible() *model.Property {
	last := model.NewQuietVar(in.System.System, "visible", spec.Tag{})
	p := in.everyStore(visibleOnTop, func(step *model.Step, records spec.Store) error {
		if _, stored := records.Find(last.Get(step)); stored && !isOnTop(records, last.Get(step)) {
			return fmt.Errorf("the highest visible tag %v is below a FINALIZED one", last.Get(step))
		}
		return nil
	})
	update := model.NewTask(in.System.System, func(step *model.Step, _ struct{}) {
		visible := in.visible(step)
		if visible.Less(last.Get(step)) {
			p.Fail(step, fmt.Sprintf("the highest visible tag falls from %v to %v", last.Get(step), visible))
		}
		last.Set(step, visible)
	})
	on(in, func(step *model.Step, _ spec.Stored) { update.Later(step, struct{}{}) })
	return p
}

// watchGossip is Claims 3 and 4. Any suffix of a run is a run, so Claim 4 speaks of every gossip.
func (in instance) watchGossip() {
	changes := in.Milestone("a server's gossip changes")
	grows := in.Assertion(gossipGrows).With(changes)
	on(in, func(step *model.Step, e spec.Gossiped) {
		if e.After != e.Before {
			changes.Reach(step)
		}
		if !e.After.Covers(e.Before) {
			grows.Fail(step, fmt.Sprintf("%v gossips %v after %v", e.Server, e.After, e.Before))
		}
	})
	if !in.wants(gossipArrives) {
		return
	}
	if in.setup.Mutant(losesNews) {
		on(in, func(step *model.Step, e model.Received) {
			if m, ok := e.Message.(spec.Gossip); ok && m.Triple != (spec.Triple{}) {
				step.Disable()
			}
		})
	}
	highest := perNode[spec.Triple](in, "highest gossip", in.Servers())
	on(in, func(step *model.Step, e spec.Gossiped) {
		highest(e.Server).Set(step, highest(e.Server).Get(step).Max(e.After))
	})
	in.Eventually(gossipArrives, func(step *model.Step) error {
		for _, i := range in.Servers() {
			if err := in.heardByAll(step, i, highest(i).Get(step)); err != nil {
				return err
			}
		}
		return nil
	}).With(changes)
}

func (in instance) heardByAll(step *model.Step, i model.ID, gossip spec.Triple) error {
	for _, j := range in.Servers() {
		if _, rx := in.Buffers(step, j); j != i && !rx.At(i).Covers(gossip) {
			return fmt.Errorf("%v never hears %v's %v or better", j, i, gossip)
		}
	}
	return nil
}

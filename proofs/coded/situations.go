package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These are the situations that claims speak of.
const (
	twoWriters = "two writes are under way at once"
	superseded = "a record is FINALIZED only implicitly"
	allPending = "N records of a store are not yet FINALIZED"
	outdated   = "a store has a record that is not relevant"
	prunes     = "a server prunes a record"
	resets     = "a reset is completed"
)

// These are the deliberate faults of controls.
const (
	// oneLess lowers the bound that a property checks.
	oneLess = "one-less"
	// printedPhases takes out the repairs of both line 93 and line 95.
	printedPhases = "printed-phases"
	// losesNews keeps every gossip but the first from arriving.
	losesNews     = "loses-news"
	ignoresTime   = "ignores-time"
	systematic    = "systematic-code"
	oneMoreServer = "one-more-server"
	noRandomness  = "no-randomness"
)

func (in instance) watchSituations() {
	if in.Config.Algorithm == spec.Bounded {
		pruned := in.Milestone(prunes)
		on(in, func(step *model.Step, e spec.Stored) {
			if len(e.After) < len(e.Before) {
				pruned.Reach(step)
			}
		})
		return
	}
	in.Sometimes(twoWriters, func(step *model.Step) bool {
		writers := slices.DeleteFunc(in.clients(), func(client model.ID) bool {
			m, present := in.Request(step, client)
			return !present || m.Reader || m.Phase == spec.Qry
		})
		return len(writers) > 1
	})
	whenStored := func(name string, holds func(spec.Store) bool) {
		situation := in.Milestone(name)
		on(in, func(step *model.Step, e spec.Stored) {
			if holds(e.After) {
				situation.Reach(step)
			}
		})
	}
	whenStored(superseded, func(records spec.Store) bool {
		return slices.ContainsFunc(records.Finalized(), func(r spec.Record) bool { return r.Phase != spec.FIN })
	})
	whenStored(allPending, func(records spec.Store) bool { return len(in.Config.NotYetFIN(records)) == in.Config.N })
	whenStored(outdated, func(records spec.Store) bool { return len(in.Config.Relevant(records)) < len(records) })
}

package coded

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties speak of Fig. 3 and of the reset.
const (
	tagsBounded    = "tags-bounded"
	storeBounded   = "store-bounded"
	storeFinite    = "store-finite"
	recordsHeld    = "records"
	overflowsTwice = "overflows-twice"
	serversAgree   = "claim-20"
	callsAgree     = "claim-21"
	overflowEnds   = "lemma-12"
	resetAsPrinted = "lemma-13"
	resetKeeps     = "lemma-13-corrected"
	resetIsClean   = "reset-is-clean"
	resetEnds      = "reset-ends"
)

var overflowProperties = []string{
	tagsBounded, storeBounded, storeFinite, recordsHeld, overflowsTwice, serversAgree, callsAgree, overflowEnds,
	resetAsPrinted, resetKeeps, resetIsClean, resetEnds, resetsRarely,
}

func (in instance) watchOverflow() {
	config := in.Config
	done := in.Milestone(resets)
	on(in, func(step *model.Step, _ spec.ResetDone) { done.Reach(step) })

	overflows := in.Sometimes("a store overflows", in.hasOverflow)
	in.suspendByToken()
	tags := in.Assertion(tagsBounded).With(overflows)
	on(in, func(step *model.Step, e spec.Called) {
		if t := e.Request.Tag; max(t.Z, t.Life) > config.MaxInt && stamps(e.Request) {
			tags.Fail(step, fmt.Sprintf("%v takes the tag %v, and MAXINT is %d", e.Client, t, config.MaxInt))
		}
	})
	held := in.Gauge(recordsHeld, func(step *model.Step) (most int) {
		for _, j := range in.Servers() {
			most = max(most, len(in.Store(step, j)))
		}
		return most
	})
	in.everyStore(storeBounded, func(_ *model.Step, records spec.Store) error {
		if bound := config.N + config.Delta + 3; len(records) > bound {
			return fmt.Errorf("that is %d records, and N+δ+3 is %d", len(records), bound)
		}
		return nil
	}).With(held)
	in.everyStore(storeFinite, func(_ *model.Step, records spec.Store) error {
		if bound := len(config.Clients) * config.MaxInt; len(records) > bound {
			return fmt.Errorf("that is %d records, and the clients have %d tags up to MAXINT", len(records), bound)
		}
		return nil
	}).With(overflows)

	in.Eventually(serversAgree, in.awaitsAgreement).With(overflows)
	in.Eventually(overflowEnds, in.overflowIsOver).With(overflows)
	clean := in.Assertion(resetIsClean).With(done)
	on(in, func(step *model.Step, _ spec.ResetDone) {
		if err := in.checkClean(step); err != nil {
			clean.Fail(step, "the reset is complete, but "+err.Error())
		}
	})
	if in.wants(callsAgree, resetAsPrinted, resetEnds) {
		in.watchCalls(done)
	}
	if in.wants(resetsRarely) {
		in.watchNeedlessResets(done)
	}
	if in.wants(resetKeeps) {
		in.watchSurvivor(in.Assertion(resetKeeps).With(done))
	}
	if in.wants(overflowsTwice) {
		twice, before := in.Milestone(overflowsTwice), model.NewQuietVar(in.System.System, "has been reset", false)
		on(in, func(step *model.Step, _ spec.ResetDone) {
			if before.Get(step) {
				twice.Reach(step)
			}
			before.Set(step, true)
		})
	}
}

// suspendByToken is the reading of item 1 in which a server keeps the token of a query that it suspends.
func (in instance) suspendByToken() {
	if in.setup.Text("suspend") != "token" {
		return
	}
	in.Assume("a server keeps the token of a request that it does not answer")
	on(in, func(step *model.Step, e spec.Served) {
		if !e.Reply.Present {
			step.Disable()
		}
	})
}

func (in instance) hasOverflow(step *model.Step) bool {
	return !in.highestStored(step).Less(in.Config.Top())
}

// awaitsAgreement is the goal of Claim 20. Condition (1) is the test that calls globalReset.
func (in instance) awaitsAgreement(step *model.Step) error {
	if in.hasOverflow(step) && in.ResetFree(step) == nil {
		return errors.New("a store has overflowed, and no server finds Condition (1)")
	}
	return nil
}

// overflowIsOver is the goal of Lemma 12: the state is reset-free and overflow-free.
func (in instance) overflowIsOver(step *model.Step) error {
	if t := in.highestStored(step).Max(in.highestGossiped(step)); !t.Less(in.Config.Top()) {
		return fmt.Errorf("the servers still have the tag %v", t)
	}
	return in.ResetFree(step)
}

// checkClean is what section 5.2.2 asks before any node is enabled.
func (in instance) checkClean(step *model.Step) error {
	for _, node := range slices.Concat(in.Servers(), in.clients()) {
		if in.Config.Wave && in.IsRunning(step, node) {
			return fmt.Errorf("%v is enabled", node)
		}
	}
	for _, client := range in.clients() {
		if _, pending := in.Request(step, client); pending || in.IsBusy(step, client) || len(in.Away(step, client)) > 0 {
			return fmt.Errorf("%v still has an operation or a message", client)
		}
	}
	if t := in.highestGossiped(step); t != (spec.Tag{}) {
		return fmt.Errorf("the tag %v is still being gossiped", t)
	}
	return nil
}

// watchCalls is Claim 21, Lemma 13 as printed, and that every call leads to a reset that ends.
func (in instance) watchCalls(done *model.Property) {
	called := model.NewQuietVar(in.System.System, "reset called with", model.Maybe[spec.Tag]{})
	again := in.Milestone("two servers call globalReset")
	agree, printed := in.Assertion(callsAgree).With(again), in.Assertion(resetAsPrinted).With(done)
	on(in, func(step *model.Step, e spec.ResetCalled) {
		if first := called.Get(step); first.Present {
			if again.Reach(step); first.Value != e.Tag {
				agree.Fail(step, fmt.Sprintf("%v after a call with %v", e, first))
			}
			return
		}
		called.Set(step, model.Some(e.Tag))
		if records := in.Store(step, e.Server); e.Tag == (spec.Tag{}) && len(records) > 0 {
			printed.Fail(step, fmt.Sprintf("%v while it stores %v, where part (5) has every store empty", e, records))
		}
	})
	on(in, func(step *model.Step, _ spec.ResetDone) {
		if err := in.checkReset(step, called.Get(step).Value); err != nil {
			printed.Fail(step, err.Error())
		}
		called.Set(step, model.Maybe[spec.Tag]{})
	})
	in.Eventually(resetEnds, func(step *model.Step) error {
		if t := called.Get(step); t.Present {
			return fmt.Errorf("the call of globalReset(%v) is never served", t)
		}
		return in.ResetFree(step)
	}).With(done)
}

// checkReset requires every store to be just t, renumbered and FINALIZED.
func (in instance) checkReset(step *model.Step, t spec.Tag) error {
	for _, j := range in.Servers() {
		records := in.Store(step, j)
		if t == (spec.Tag{}) && len(records) == 0 {
			continue
		}
		if len(records) != 1 || records[0].Tag != renumbered(t) || records[0].Phase != spec.FIN {
			return fmt.Errorf("after the reset to %v, %v stores %v", t, j, records)
		}
	}
	return nil
}

func renumbered(t spec.Tag) spec.Tag {
	t.Z = min(t.Z, 1)
	return t
}

// watchSurvivor requires a reset to keep the tag of the last completed operation or a later one, with its shares.
func (in instance) watchSurvivor(keeps *model.Property) {
	completed := model.NewQuietVar(in.System.System, "completed", spec.Tag{})
	on(in, func(step *model.Step, e spec.Answered) {
		if ends(e.Request) {
			completed.Set(step, completed.Get(step).Max(e.Request.Tag))
		}
	})
	on(in, func(step *model.Step, e spec.ResetDone) {
		shares := 0
		for _, j := range in.Servers() {
			if r, _ := in.Store(step, j).Find(renumbered(e.Tag)); r.Word != "" {
				shares++
			}
		}
		if err := in.checkReset(step, e.Tag); err != nil {
			keeps.Fail(step, err.Error())
		} else if t := completed.Get(step); e.Tag.Less(t) {
			keeps.Fail(step, fmt.Sprintf("the reset keeps %v, though an operation has completed with %v", e.Tag, t))
		} else if e.Tag != (spec.Tag{}) && shares < in.quorum() {
			keeps.Fail(step, fmt.Sprintf("the reset keeps %v with only %d shares", e.Tag, shares))
		}
		completed.Set(step, renumbered(e.Tag))
	})
}

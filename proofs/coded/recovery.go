package coded

import (
	"errors"
	"fmt"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties speak of recovery. "stabilizes" is Claim 5.
const (
	validOperations = "theorem-2"
	validWrites     = "claim-7"
	// atomicOnceTopped judges only the reads after a write that tops every made-up tag. It
	// need not watch all servers recover, so a search can keep a set of stores for each.
	atomicOnceTopped = "atomic-once-topped"
)

var recoveryProperties = []string{stabilizes, validOperations, validWrites}

// stage follows the proof of Theorem 2.
type stage uint8

const (
	// Some client is in an incomplete or undermined operation.
	finishing stage = iota
	// Its messages, made-up gossip or a reset are still about.
	draining
	// Some server is below the ceiling.
	spreading
	recovered
)

func (s stage) String() string {
	return [...]string{"an operation is incomplete", "stale messages remain", "some server lacks the highest tag", "recovered"}[s]
}

type recovery struct {
	Stage stage
	// Undermined are the clients whose operation ran beside a reset by messages. If a
	// fault made that reset up, it may have wiped their records without stopping them.
	Undermined model.Set[model.ID]
	// Stale has, for each client, the tokens that were away when draining began.
	Stale []model.Set[model.ID]
	// Ceiling is the highest tag that there was when draining ended.
	Ceiling spec.Tag
}

// watchRecovery returns whether the system has yet to recover, if that is followed.
func (in instance) watchRecovery() func(*model.Step) bool {
	if in.wants(atomicOnceTopped) {
		in.watchLegalSuffix(atomicOnceTopped, "a read follows a write that tops the faults", func(*model.Step, model.ID) bool { return false })
	}
	judgesReads := in.setup.Arbitrary && in.wants(atomic)
	if !judgesReads && !in.wants(recoveryProperties...) && !in.wants(recoveryCycles, longestRecovery) {
		return nil
	}
	state := model.NewQuietVar(in.System.System, "recovery", recovery{})
	in.AfterEveryStep(func(step *model.Step) {
		if r := state.Get(step); r.Stage != recovered {
			state.Set(step, in.recover(step, r))
		}
	})
	on(in, func(step *model.Step, _ spec.ResetDone) {
		r := state.Get(step)
		r.Ceiling = spec.Tag{}
		state.Set(step, r)
	})
	in.Eventually(stabilizes, func(step *model.Step) error {
		if stage := state.Get(step).Stage; stage != recovered {
			return errors.New(stage.String())
		}
		return nil
	})
	if judgesReads || in.wants(validOperations, validWrites) {
		late := perNode[bool](in, "began after recovery", in.clients())
		on(in, func(step *model.Step, e model.Invoked) { late(e.Client).Set(step, state.Get(step).Stage == recovered) })
		on(in, func(step *model.Step, e model.Returned) { late(e.Client).Set(step, false) })
		in.watchValidity(state, late)
		if judgesReads {
			in.watchLegalSuffix(atomic, "a read follows a complete and valid write", func(step *model.Step, client model.ID) bool { return late(client).Get(step) })
		}
	}
	return func(step *model.Step) bool { return state.Get(step).Stage != recovered }
}

func (in instance) highestStored(step *model.Step) (t spec.Tag) {
	for _, j := range in.Servers() {
		t = t.Max(in.Store(step, j).Max(spec.Pre))
	}
	return t
}

func (in instance) highestGossiped(step *model.Step) (t spec.Tag) {
	for _, j := range in.Servers() {
		for _, triple := range in.Gossiping(step, j) {
			t = t.Max(triple.Pre).Max(triple.Fin).Max(triple.FIN)
		}
	}
	return t
}

// recover takes the stages that the current state ends.
func (in instance) recover(step *model.Step, r recovery) recovery {
	isBusy := func(client model.ID) bool { return in.IsBusy(step, client) }
	if in.Config.Wave && r.Stage <= draining && in.ResetFree(step) != nil {
		return recovery{Undermined: model.NewSet(in.clients()...).Filter(isBusy)}
	}
	if r.Stage == finishing {
		undermined := r.Undermined.Filter(isBusy)
		for _, client := range in.clients() {
			if in.IsIncomplete(step, client) || undermined.Has(client) {
				return recovery{Undermined: undermined}
			}
			r.Stale = append(r.Stale, in.Away(step, client))
		}
	}
	if r.Stage <= draining {
		stale, drained := make([]model.Set[model.ID], len(r.Stale)), true
		for i, client := range in.clients() {
			stale[i] = r.Stale[i].Filter(in.Away(step, client).Has)
			drained = drained && len(stale[i]) == 0
		}
		if !drained || in.highestStored(step).Less(in.highestGossiped(step)) || in.ResetFree(step) != nil {
			return recovery{Stage: draining, Stale: stale}
		}
		r = recovery{Stage: spreading, Ceiling: in.highestStored(step)}
		for _, client := range in.clients() {
			m, _ := in.Request(step, client)
			r.Ceiling = r.Ceiling.Max(m.Tag)
		}
	}
	for _, j := range in.Servers() {
		if in.Store(step, j).Max(spec.Pre).Less(r.Ceiling) {
			return r
		}
	}
	r.Stage = recovered
	return r
}

// watchValidity is Claim 7, and Theorem 2, which asks the same of reads.
func (in instance) watchValidity(state model.Var[recovery], late func(model.ID) model.Var[bool]) {
	stamped := in.Milestone("a write begins after recovery")
	writes, operations := in.Assertion(validWrites).With(stamped), in.Assertion(validOperations).With(stamped)
	// A tag that is stored at the start stays, so Definition 7 counts it in every state.
	initial := model.NewQuietVar(in.System.System, "highest stored at the start", spec.Tag{})
	if in.wants(validOperations) {
		in.Start(model.Nobody, func(step *model.Step) { initial.Set(step, in.highestStored(step)) })
		on(in, func(step *model.Step, _ spec.ResetDone) { initial.Set(step, spec.Tag{}) })
	}
	on(in, func(step *model.Step, e spec.Called) {
		if !stamps(e.Request) || !late(e.Client).Get(step) {
			return
		}
		t := e.Request.Tag
		if e.Request.Reader {
			if old := initial.Get(step); old != (spec.Tag{}) && !old.Less(t) {
				operations.Fail(step, fmt.Sprintf("after recovery, %v's read takes the tag %v, which is not above the start's %v", e.Client, t, old))
			}
			return
		}
		stamped.Reach(step)
		if ceiling := state.Get(step).Ceiling; !ceiling.Less(t) {
			why := fmt.Sprintf("after recovery, %v's write takes the tag %v, which is not above the stale %v", e.Client, t, ceiling)
			writes.Fail(step, why)
			operations.Fail(step, why)
		}
	})
}

// watchLegalSuffix judges the reads that begin after a complete and valid write
// has ended (Definition 8). A write is valid if it began after recovery or, where
// no reset can be under way, if its tag is above all that a fault can make up.
func (in instance) watchLegalSuffix(name, premise string, isLate func(*model.Step, model.ID) bool) {
	judged := in.Milestone(premise)
	property := in.Assertion(name).With(judged)
	monitor := model.NewQuietVar(in.System.System, name, invariants.NewMonitor(invariants.Atomic).IgnoreReads())
	in.Start(model.Nobody, func(step *model.Step) {
		for _, client := range in.clients() {
			if m, _ := in.Request(step, client); in.IsIncomplete(step, client) && (!m.Reader || in.Config.Quorums != spec.Specified) {
				stray := model.Invoked{Client: client, Kind: model.Write, Value: spec.StrayValue + model.Value(client.Index())}
				monitor.Set(step, monitor.Get(step).Invoked(stray))
			}
		}
	})
	on(in, func(step *model.Step, e model.Invoked) {
		if monitor.Get(step).Judging() && e.Kind == model.Read {
			judged.Reach(step)
		}
		monitor.Set(step, monitor.Get(step).Invoked(e))
	})
	on(in, func(step *model.Step, e model.Returned) {
		m, err := monitor.Get(step).Returned(e)
		if err != nil {
			property.Fail(step, err.Error())
		}
		monitor.Set(step, m)
	})
	madeUp := in.Config.MadeUp(in.Config.Faults.Tags - 1)
	// began tells a client's own write from an incomplete one.
	began := perNode[bool](in, "has invoked, for "+name, in.clients())
	on(in, func(step *model.Step, e model.Invoked) { began(e.Client).Set(step, true) })
	on(in, func(step *model.Step, e spec.Answered) {
		if e.Request.Phase != spec.FIN || !began(e.Client).Get(step) {
			return
		}
		if isLate(step, e.Client) || (in.Config.Algorithm == spec.Unbounded && madeUp.Less(e.Request.Tag)) {
			monitor.Set(step, monitor.Get(step).JudgeReads())
		}
	})
}

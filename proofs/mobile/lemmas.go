package mobile

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/mobile"
)

const (
	terminates       = "terminates"
	terminatesSooner = "terminates-sooner"
	writeTime        = "write-time"
	readTime         = "read-time"
	writeStored      = "write-stored"
	validity         = "validity"

	quorumAtSecondMove = "stored-before-second-move"
	quorumBeforeMoves  = "stored-before-moves"
	quorumAlways       = "stored-always"
	quorumSettled      = "settled-always"
	smallBeforeMoves   = "small-quorum-before-moves"
	smallAlways        = "small-quorum-always"

	writeSpreads   = "write-spreads"
	readPending    = "read-pending"
	readKnown      = "read-known"
	readHeard      = "read-heard"
	readForgotten  = "read-forgotten"
	recoveredOnce  = "recovered-after-first-move"
	recovered      = "recovered-after-moves"
	allBeforeMoves = "recovered-before-moves"
)

// sooner is the mutant that allows each operation one tick less.
const sooner = "a-tick-sooner"

func (v variant) watchLemmas(setup *proofs.Setup, o *observer) {
	ofOperations := []string{terminates, terminatesSooner, writeTime, readTime, writeStored}
	ofValues := []string{quorumAtSecondMove, quorumBeforeMoves, quorumAlways, quorumSettled}
	switch v {
	case cam:
		ofOperations = append(ofOperations, quorumSettled)
	case cum:
		ofOperations = append(ofOperations, quorumSettled)
		ofValues = append(ofValues, smallBeforeMoves, smallAlways)
	case camSlow:
		ofOperations, ofValues = append(ofOperations, writeSpreads, readPending, readKnown), []string{recoveredOnce, recovered, allBeforeMoves}
	}
	if setup.Wants(ofOperations...) {
		o.trackOperations()
		o.watchDurations(setup.Mutant(sooner))
		o.watchOperations()
	}
	if setup.Wants(append(ofValues, validity)...) {
		o.trackValidValues()
		o.watchValues(v.reply(setup))
	}
	if v != camSlow && setup.Wants(quorumSettled) {
		o.watchSettled(v.reply(setup))
	}
	if v == camSlow && setup.Wants(readForgotten) {
		o.watchForgetting()
	}
	if v == cum && setup.Wants(readHeard) {
		o.watchHearing()
	}
	if setup.Wants(validity) {
		o.watchValidity()
	}
}

// watchValidity is Validity with the paper's strict ≺: a read that begins in the tick
// in which a write returns is concurrent with it. "regular" asks more, and orders them.
func (o *observer) watchValidity() {
	premise := o.System.Milestone(validity + ": a read returns a written value")
	valid := o.System.Assertion(validity).With(premise)
	var oldest []model.Var[model.Value]
	for i := range o.config.Clients {
		oldest = append(oldest, model.NewVar(o.System, "oldest valid", model.Initial, model.Client(i)))
	}
	model.On(o.System, func(step *model.Step, e model.Invoked) {
		if e.Kind == model.Read {
			oldest[e.Client.Index()].Set(step, o.valid.Get(step).oldest)
		}
	})
	model.On(o.System, func(step *model.Step, e model.Returned) {
		if e.Kind != model.Read {
			return
		}
		from, to := oldest[e.Client.Index()].Get(step), o.valid.Get(step).newest
		if e.Value < from || e.Value > to {
			valid.Fail(step, fmt.Sprintf("%v's read returned %v, and the oldest valid value is %v", e.Client, e.Value, from))
		} else if e.Value > model.Initial {
			premise.Reach(step)
		}
	})
}

// watchDurations judges termination by a deadline, since time is part of the state.
func (o *observer) watchDurations(sooner bool) {
	delta := o.config.Delta
	takes := map[model.Kind]int{model.Write: delta, model.Read: 2 * delta}
	if o.config.Slow {
		takes[model.Read] = 4 * delta
	}
	if sooner {
		takes[model.Read]--
		takes[model.Write]--
	}
	exactly := func(_ *model.Step, op operation) error {
		if op.running != (op.age < takes[op.Kind]) {
			return fmt.Errorf("%v, does not take %d ticks", op, takes[op.Kind])
		}
		return nil
	}
	within := func(ticks int) func(*model.Step, operation) error {
		return func(_ *model.Step, op operation) error {
			if op.running && op.age >= ticks {
				return fmt.Errorf("%v, has not returned", op)
			}
			return nil
		}
	}
	o.ofOperations(writeTime, "a write begins", func(_ *model.Step, op operation) bool { return op.Kind == model.Write }, exactly)
	o.ofOperations(readTime, "a read begins", func(_ *model.Step, op operation) bool { return op.Kind == model.Read }, exactly)
	begun := func(*model.Step, operation) bool { return true }
	o.ofOperations(terminates, "an operation begins", begun, within(takes[model.Read]))
	o.ofOperations(terminatesSooner, "an operation begins", begun, within(takes[model.Read]-1))
}

// ofOperations declares that check passes for each recent operation that is due.
func (o *observer) ofOperations(name, premise string, due func(*model.Step, operation) bool, check func(*model.Step, operation) error) {
	o.System.Always(name, func(step *model.Step) error {
		for _, op := range o.recent.Get(step) {
			if !due(step, op) {
				continue
			}
			if err := check(step, op); err != nil {
				return err
			}
		}
		return nil
	}).With(o.System.Sometimes(name+": "+premise, func(step *model.Step) bool {
		return slices.ContainsFunc(o.recent.Get(step), func(op operation) bool { return due(step, op) })
	}))
}

func (o *observer) watchOperations() {
	delta, most := o.config.Delta, o.config.N-o.config.F
	justEnded := func(_ *model.Step, op operation) bool { return op.Kind == model.Write && op.age == delta }
	o.ofOperations(writeStored, "a write ends", justEnded, func(step *model.Step, op operation) error {
		for _, id := range o.System.Servers() {
			if op.troubled.Has(id) {
				continue
			}
			if val := o.Server(step, id).Val; val.Val != op.Value {
				return fmt.Errorf("%v was correct throughout write(%v), and has %v at its end", id, op.Value, val)
			}
		}
		return nil
	})
	if !o.config.Slow {
		return
	}
	// An operation is due at t+2δ if the agents moved in [t, t+δ].
	acrossMove := func(kind model.Kind) func(*model.Step, operation) bool {
		return func(step *model.Step, op operation) bool {
			phase := o.Clock.Phase(step)
			return op.Kind == kind && op.age == 2*delta && o.Clock.Moves(step) > 0 && delta <= phase && phase <= 2*delta
		}
	}
	o.ofOperations(writeSpreads, "agents move in a write", acrossMove(model.Write), func(step *model.Step, op operation) error {
		count := o.countCorrect(step, func(s spec.Snapshot) bool { return s.Val.Val >= op.Value })
		return atLeast(most, count, "correct servers have the value of a write that began 2δ ago, or a later one")
	})
	o.ofOperations(readPending, "agents move early in a read", acrossMove(model.Read), func(step *model.Step, op operation) error {
		count := o.countCorrect(step, func(s spec.Snapshot) bool { return hasClient(s.PendingRead, op.Client) })
		return atLeast(most, count, "correct servers have in pending_read a read that began 2δ ago")
	})
	o.ofOperations(readKnown, "agents move early in a read", acrossMove(model.Read), func(step *model.Step, op operation) error {
		count := o.countFree(step, func(_ model.ID, s spec.Snapshot) bool { return hasClient(s.PendingRead.Union(s.EchoRead), op.Client) })
		return atLeast(most, count, "servers with no agent know of a read that began 2δ ago")
	})
}

func hasClient(readings model.Set[spec.Reading], client model.ID) bool {
	return slices.ContainsFunc(readings, func(r spec.Reading) bool { return r.Client == client })
}

func atLeast(needed, count int, what string) error {
	if count < needed {
		return fmt.Errorf("%d %s, and %d should", count, what, needed)
	}
	return nil
}

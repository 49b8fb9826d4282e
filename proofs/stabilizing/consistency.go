package stabilizing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

const (
	stabilizes = "stabilizes"
	terminates = "terminates"
	readsEnd   = "reads-terminate"
	writesEnd  = "writes-terminate"
	helped     = "helped"
	refreshed  = "refreshed"
)

// watchSingleWriter declares the properties of section 2.2. promised is the level that "stabilizes" asks for.
// corruptedPair says that the reader is Figure 3's, and starts with any pair.
func watchSingleWriter(setup *proofs.Setup, in *spec.Instance, config spec.Config, promised invariants.Level, corruptedPair bool) {
	e := afterFirstWrite(in.System, !setup.Arbitrary)
	if corruptedPair && setup.Wants("atomic", stabilizes) {
		e.excuseGuesses()
	}
	watchSituations(in, config.Clients, setup.Arbitrary)
	// With one writer the paper's regularity is the weak kind, which needs no order of writes.
	levels := []struct {
		name  string
		level invariants.Level
	}{{"safe", invariants.Safe}, {"regular", invariants.WeaklyRegular}, {"atomic", invariants.Atomic}}
	for _, l := range levels {
		if setup.Wants(l.name) {
			watchLevel(e, l.name, l.level)
		}
	}
	// The paper promises nothing of a read unless a write follows the last fault.
	owed := e.running.Get
	if setup.Arbitrary && len(config.Clients[0]) == 0 {
		setup.Outside("that some write follows the last transient fault")
		owed = func(*model.Step) bool { return true }
	}
	watchTermination(in, owed)
	if setup.Wants(stabilizes) {
		watchStabilization(e, in, config, promised)
	}
}

// judgeReads tells verdict of each read that begins in an era, and why it breaks a level if it does.
func judgeReads(e *era, name string, level invariants.Level, verdict func(*model.Step, error)) (premise *model.Property) {
	premise = e.sys.Milestone(name + ": a read begins after stabilization")
	monitor := newLedger(e, name, func(holds model.Value) invariants.Monitor {
		m, _ := invariants.NewMonitor(level).
			Invoked(model.Invoked{Kind: model.Write, Value: holds}).
			Returned(model.Returned{Kind: model.Write, Value: holds}) // only a read can break a level
		return m
	})
	record(monitor, func(step *model.Step, m invariants.Monitor, op model.Invoked) invariants.Monitor {
		if op.Kind == model.Read {
			premise.Reach(step)
		}
		return m.Invoked(op)
	})
	record(monitor, func(step *model.Step, m invariants.Monitor, r model.Returned) invariants.Monitor {
		next, err := m.Returned(r)
		if r.Kind == model.Read {
			verdict(step, err)
		}
		if err != nil || r.Kind == model.Read && e.guessed(step) {
			return m.IgnoreReads().JudgeReads()
		}
		return next
	})
	return premise
}

func watchLevel(e *era, name string, level invariants.Level) {
	property := e.sys.Assertion(name)
	property.With(judgeReads(e, name, level, func(step *model.Step, err error) {
		if err != nil {
			property.Fail(step, err.Error())
		}
	}))
}

// watchStabilization declares that operations end and reads keep to a level from
// some time on. An endless reader may err finitely often. One whose script ends
// may not err in the era at all, or any run would pass.
func watchStabilization(e *era, in *spec.Instance, config spec.Config, level invariants.Level) {
	misread := model.NewQuietVar(e.sys, "misread", "")
	premise := judgeReads(e, stabilizes, level, func(step *model.Step, err error) {
		if err != nil {
			misread.Set(step, err.Error())
		} else if config.EndlessReads {
			misread.Set(step, "")
		}
	})
	finite := in.Sessions
	if config.EndlessReads {
		finite = finite[:1]
	}
	if config.EndlessWrites {
		finite = finite[1:]
	}
	e.sys.Stabilizes(stabilizes, func(step *model.Step) error {
		if why := misread.Get(step); why != "" {
			return errors.New(why)
		}
		return idle(step, finite, e.running.Get, model.Read, model.Write)
	}).With(premise)
}

func watchTermination(in *spec.Instance, readsOwed func(*model.Step) bool) {
	declare := func(name string, kinds ...model.Kind) {
		goal := func(step *model.Step) error { return idle(step, in.Sessions, readsOwed, kinds...) }
		premise := in.System.Sometimes(name+": an operation is running", func(step *model.Step) bool { return goal(step) != nil })
		in.System.Eventually(name, goal).With(premise)
	}
	declare(readsEnd, model.Read)
	declare(writesEnd, model.Write)
	// If every operation ends and at most one client is endless, all are idle again and again.
	declare(terminates, model.Read, model.Write)
}

// watchRefreshes declares what reads of the registers below wait for: that each is
// written after the fault, whether or not its owner invokes anything.
func watchRefreshes(in *spec.Instance, config spec.Config) {
	goal := func(step *model.Step) error {
		for i := range config.Clients {
			if !in.Refreshed(step, model.Client(i)) {
				return fmt.Errorf("%v leaves a register unwritten", model.Client(i))
			}
		}
		return nil
	}
	in.System.Eventually(refreshed, goal).With(in.System.Sometimes("a register is unwritten", func(step *model.Step) bool { return goal(step) != nil }))
}

// idle returns an error if a client is running an operation of one of the kinds.
func idle(step *model.Step, sessions []*model.Session, readsOwed func(*model.Step) bool, kinds ...model.Kind) error {
	for _, session := range sessions {
		if op, running := session.Running(step); running && slices.Contains(kinds, op.Kind) && (op.Kind == model.Write || readsOwed(step)) {
			return fmt.Errorf("%v's %v never returns", session.Client(), op)
		}
	}
	return nil
}

package link

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// note is a message. An answer or a push tells what its callee had done by then.
type note struct {
	// effects lists the requests that changed the callee's state, and has 0 for each push.
	effects []int
	number  int
	changed bool
}

type callerState struct {
	link Caller[note]
	got  []note
}

type calleeState struct {
	link    Callee[note]
	effects []int
}

// world has a host's rules for one link: what it writes when, and what it forgets.
type world struct {
	caller, callerDisk           callerState
	callee, calleeDisk           calleeState
	callerChanged, calleeChanged bool
	// due is set once the callee has a reason to speak on this connection.
	due, unsaved bool
	connection   uint64
	requests     []Request[note]
	replies      []Reply[note]
	faults       int
}

type instance struct {
	messages, pushes, faults int
	// flaw names a rule that the host breaks.
	flaw string
}

func (w *world) waiting(in instance) bool { return len(w.caller.got) < in.messages+in.pushes }

func (w *world) callerTransmits(in instance) {
	var requests []Request[note]
	w.caller.link, requests = w.caller.link.Transmit(w.connection, w.waiting(in))
	w.requests = slices.Concat(w.requests, requests)
}

func (w *world) calleeTransmits() {
	var replies []Reply[note]
	if w.due {
		w.callee.link, replies = w.callee.link.Transmit(w.connection)
	}
	w.replies, w.due = slices.Concat(w.replies, replies), false
}

func (w *world) calleeCommits() {
	w.calleeTransmits()
	w.calleeDisk, w.calleeChanged, w.unsaved = w.callee, false, false
}

func (w *world) calleeReceives(step *model.Step, in instance) {
	request := w.requests[0]
	next, arrival := w.callee.link.Accept(request)
	if arrival == Next {
		// Whether a request changes the state may differ each time that it runs.
		changed := step.Either()
		if changed {
			w.callee.effects, w.calleeChanged = with(w.callee.effects, request.Message.number), true
		}
		next = next.Answer(request.Seq, []note{{w.callee.effects, request.Message.number, changed}})
	}
	w.requests, w.callee.link, w.due, w.unsaved = rest(w.requests, 1), next, true, true
	if !w.calleeChanged || in.flaw == "callee sends first" {
		w.calleeTransmits()
	}
}

func (w *world) breaks() {
	w.connection, w.requests, w.replies, w.faults = w.connection+1, nil, nil, w.faults+1
}

// faultless reports how the caller's durable past differs from one with no fault in it.
func (w *world) faultless() error {
	answers, pushes, seen := 0, 0, 0
	for _, n := range w.callerDisk.got {
		effects := w.calleeDisk.effects
		if n.number == 0 {
			pushes++
		} else {
			answers++
		}
		later := func(effect int) bool { return n.number != 0 && effect > n.number }
		switch {
		case n.number != 0 && n.number != answers, n.number == 0 && count(n.effects, 0) != pushes:
			return errors.New("a reply was lost, repeated or overtaken")
		case len(n.effects) < seen || len(n.effects) > len(effects) || !slices.Equal(n.effects, effects[:len(n.effects)]):
			return errors.New("a reply tells of a state that the callee did not pass through then")
		case n.number != 0 && (count(effects, n.number) == 1) != n.changed, slices.ContainsFunc(n.effects, later):
			return errors.New("a request ran twice, or out of turn")
		}
		seen = len(n.effects)
	}
	if w.calleeDisk.link.Served > w.callerDisk.link.Sent {
		return errors.New("the callee has a message that the caller has forgotten sending")
	}
	return nil
}

func count(list []int, x int) int {
	return len(list) - len(without(list, func(y int) bool { return x == y }))
}

func system(in instance) *model.System {
	sys := model.NewSystem(1)
	state := model.NewVar(sys, "", world{connection: 1})
	rule := func(name string, fault bool, enabled func(*world) bool, do func(*world, *model.Step)) {
		sys.Add(model.Rule{Actor: model.Server(0), Name: name, Fault: fault, Do: func(step *model.Step) {
			if w := state.Get(step); enabled(&w) {
				do(&w, step)
				state.Set(step, w)
			} else {
				step.Disable()
			}
		}})
	}
	rule("caller sends", false, func(w *world) bool { return int(w.caller.link.Sent) < in.messages }, func(w *world, _ *model.Step) {
		w.caller.link, w.callerChanged = w.caller.link.Send(note{number: int(w.caller.link.Sent) + 1}), true
		if in.flaw == "caller sends first" {
			w.callerTransmits(in)
		}
	})
	rule("caller commits", false, func(w *world) bool { return w.callerChanged }, func(w *world, _ *model.Step) {
		w.callerTransmits(in)
		w.callerDisk, w.callerChanged = w.caller, false
	})
	rule("caller reconnects", false, func(w *world) bool { return !w.callerChanged && w.caller.link.Connection != w.connection },
		func(w *world, _ *model.Step) { w.callerTransmits(in) })
	rule("caller receives", false, func(w *world) bool { return len(w.replies) > 0 }, func(w *world, _ *model.Step) {
		if next, isNew := w.caller.link.Accept(w.replies[0]); isNew {
			w.caller, w.callerChanged = callerState{next, slices.Concat(w.caller.got, w.replies[0].Messages)}, true
		}
		w.replies = rest(w.replies, 1)
	})
	rule("callee receives", false, func(w *world) bool { return len(w.requests) > 0 }, func(w *world, step *model.Step) { w.calleeReceives(step, in) })
	rule("callee pushes", false, func(w *world) bool { return w.callee.link.Served > 0 && count(w.callee.effects, 0) < in.pushes }, func(w *world, _ *model.Step) {
		w.callee.effects, w.calleeChanged, w.due = with(w.callee.effects, 0), true, true
		w.callee.link = w.callee.link.Push(note{effects: w.callee.effects})
	})
	rule("callee commits", false, func(w *world) bool { return w.calleeChanged }, func(w *world, _ *model.Step) { w.calleeCommits() })

	mayFail := func(w *world) bool { return w.faults < in.faults }
	rule("the key leaves the callee's memory", true, func(w *world) bool { return mayFail(w) && !w.calleeChanged }, func(w *world, _ *model.Step) {
		if w.unsaved && len(w.callee.link.Replies) > 0 && in.flaw != "replies leave memory unsaved" {
			w.calleeCommits()
		}
		w.callee, w.unsaved, w.faults = w.calleeDisk, false, w.faults+1
	})
	rule("the connection breaks", true, mayFail, func(w *world, _ *model.Step) { w.breaks() })
	rule("callee restarts", true, mayFail, func(w *world, _ *model.Step) {
		w.callee, w.calleeChanged, w.unsaved, w.due = w.calleeDisk, false, false, false
		w.breaks()
	})
	rule("caller restarts", true, mayFail, func(w *world, _ *model.Step) {
		w.caller, w.callerChanged = w.callerDisk, false
		w.breaks()
	})

	sys.Always("faultless", func(step *model.Step) error {
		w := state.Get(step)
		return w.faultless()
	})
	sys.NoDeadlock("delivers", func(step *model.Step) error {
		w := state.Get(step)
		if wanted := in.messages + count(w.callee.effects, 0); len(w.callerDisk.got) != wanted {
			return fmt.Errorf("the caller has %d of %d replies", len(w.callerDisk.got), wanted)
		}
		return nil
	})
	return sys
}

func search(t *testing.T, in instance) *explore.Result {
	t.Helper()
	result, err := explore.Search(t.Context(), system(in), explore.Options{Properties: []string{"faultless", "delivers"}, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var full = flag.Bool("full", false, "also search a larger instance")

func TestARestartIsAPause(t *testing.T) {
	instances := []instance{{messages: 2, faults: 2}, {messages: 1, pushes: 1, faults: 2}}
	if *full {
		instances = append(instances, instance{messages: 2, pushes: 2, faults: 3})
	}
	for _, in := range instances {
		result := search(t, in)
		if t.Logf("%+v: %d states", in, result.States); result.Verdict == explore.Holds {
			continue
		}
		t.Errorf("%+v: the verdict is %v", in, result.Verdict)
		for _, property := range []string{"faultless", "delivers"} {
			if trace := result.Outcome(property).Trace; trace != nil {
				t.Log(trace.Why, trace.Schedule())
			}
		}
	}
}

func TestEachRuleOfTheHostIsNeeded(t *testing.T) {
	for _, flaw := range []string{"callee sends first", "caller sends first", "replies leave memory unsaved"} {
		if verdict := search(t, instance{messages: 2, faults: 2, flaw: flaw}).Verdict; verdict != explore.Violated {
			t.Errorf("with the flaw %q the verdict is %v", flaw, verdict)
		}
	}
}

package model

import (
	"fmt"
	"slices"
)

// access has the pending RMWs of one client on one object, oldest first.
type access[O any] struct {
	client  *memoryClient[O]
	object  *baseObject[O]
	pending Var[[]PendingRMW[O]]

	trigger        *Task[RMW[O]]
	serve          *Task[PendingRMW[O]]
	abandon, sweep *Task[struct{}]
}

func (m *Memory[O]) connect(client *memoryClient[O], object *baseObject[O]) *access[O] {
	sys := m.system
	a := &access[O]{client: client, object: object, pending: NewQuietVar[[]PendingRMW[O]](sys, "", nil, client.id, object.id)}
	object.inbound = append(object.inbound, a)
	a.trigger = NewTask(sys, func(step *Step, rmw RMW[O]) {
		if !m.reduces(step) || !isSet(step, object.crashed) {
			pending := a.pending.Get(step)
			a.pending.Set(step, inserted(pending, len(pending), PendingRMW[O]{RMW: rmw}))
		}
	})
	a.serve = NewTask(sys, func(step *Step, p PendingRMW[O]) {
		before := object.state.Get(step)
		if p.Response == nil {
			p.Response = m.apply(step, a, p.RMW)
		}
		a.respond(step, p)
		m.sweepIfChanged(step, object, before)
	})
	a.abandon = NewTask(sys, func(step *Step, _ struct{}) { m.abandon(step, a) })
	a.sweep = NewTask(sys, func(step *Step, _ struct{}) { m.serveSpent(step, a) })
	if !m.options.Scheduled {
		m.addAccessRules(a)
	}
	return a
}

// addAccessRules leaves it to the adversary whether the RMWs of a crashed client take effect.
func (m *Memory[O]) addAccessRules(a *access[O]) {
	advance := func(clientCrashed bool) func(*Step) {
		return func(step *Step) {
			if len(a.pending.Get(step)) == 0 || isSet(step, a.client.crashed) != clientCrashed || isSet(step, a.object.crashed) {
				step.Disable()
				return
			}
			m.advance(step, a)
		}
	}
	m.system.Add(Rule{Actor: a.object.id, Name: "serves", Peer: a.client.id, Fairness: WeaklyFair, Do: advance(false)})
	if m.options.ClientCrashes {
		m.system.Add(Rule{Actor: a.object.id, Name: "serves the crashed", Peer: a.client.id, Fault: true, Do: advance(true)})
	}
	if !m.options.Plain {
		m.declareChannel(a)
	}
	if !m.options.Plain && !m.options.RespondsAtOnce && m.system.hints == hintsUsed {
		rule := Rule{Actor: a.object.id, Name: "delays its response to", Peer: a.client.id, Do: func(step *Step) { m.delay(step, a) }}
		m.system.rules = append(m.system.rules, rule.sited(here()))
	}
}

// declareChannel gives a search over sets a rule of its own for a response, which then changes only the client.
func (m *Memory[O]) declareChannel(a *access[O]) {
	sys := m.system
	respond := Rule{Actor: a.object.id, Name: "responds to", Peer: a.client.id, Do: func(step *Step) {
		pending := a.pending.Get(step)
		if i := step.Choose(max(1, len(pending))); len(pending) == 0 || pending[i].Late || pending[i].Response == nil {
			step.Disable()
		} else {
			a.pending.Set(step, removed(pending, i))
			a.respond(step, pending[i])
		}
	}}
	sys.starRules = append(sys.starRules, respond.sited(here()))
	sys.channels = append(sys.channels, Channel{Variable: int(a.pending.index), From: a.object.id, To: a.client.id, Rule: respond.String()})
}

// delay lets an awaited RMW take effect without responding, which the reduced advance never does.
func (m *Memory[O]) delay(step *Step, a *access[O]) {
	pending := a.pending.Get(step)
	if len(pending) == 0 {
		step.Disable()
		return
	}
	m.delayAt(step, a, step.Choose(len(pending)))
}

func (m *Memory[O]) delayAt(step *Step, a *access[O], i int) {
	if p := a.pending.Get(step)[i]; p.Late || p.Response != nil {
		step.Disable()
		return
	}
	before := a.object.state.Get(step)
	m.takeEffect(step, a, i)
	m.sweepIfChanged(step, a.object, before)
}

func (m *Memory[O]) takeEffect(step *Step, a *access[O], i int) {
	pending := slices.Clone(a.pending.Get(step))
	pending[i].Response = m.apply(step, a, pending[i].RMW)
	a.pending.Set(step, pending)
}

// advance takes any one pending RMW a stage further.
func (m *Memory[O]) advance(step *Step, a *access[O]) {
	pending := a.pending.Get(step)
	i := step.Choose(len(pending))
	switch p := pending[i]; {
	case m.reduces(step) && !step.couples() && !p.Late:
		m.delayAt(step, a, i)
	case m.reduces(step):
		a.pending.Set(step, removed(pending, i))
		a.serve.Later(step, p)
	case p.Response == nil:
		m.takeEffect(step, a, i)
	default:
		a.pending.Set(step, removed(pending, i))
		a.respond(step, p)
	}
}

func (m *Memory[O]) apply(step *Step, a *access[O], rmw RMW[O]) Message {
	Emit(step, Received{From: a.client.id, To: a.object.id, Message: rmw})
	before := a.object.state.Get(step)
	after, response := rmw.Apply(step.As(a.object.id, m), before)
	if response == nil {
		panic(fmt.Sprintf("%v gave no response", rmw))
	}
	switch onlyReads := m.options.Reads != nil && m.options.Reads(rmw); {
	case !onlyReads || step.system.hints == hintsOff:
		if m.tamper != nil {
			after = m.tamper(step, rmw, before, after)
		}
	case (step.careful || step.testsHints()) && Key(before) != Key(after):
		wrongHint("Reads", m.options.Reads, a.object.id, fmt.Sprintf("%v changes %s to %s", rmw, Describe(before), Describe(after)))
	}
	if a.object.state.Set(step, after); step.testsHints() && m.options.Spent != nil {
		m.testSpent(step, a.object, before)
	}
	for _, observe := range m.watches {
		observe(step, before, after)
	}
	Emit(step, Sent{a.object.id, a.client.id, response})
	return response
}

func (a *access[O]) respond(step *Step, p PendingRMW[O]) {
	if !isSet(step, a.client.crashed) {
		Emit(step, Received{From: a.object.id, To: a.client.id, Message: p.Response})
	}
	if !p.Late {
		a.client.respond.Later(step, p.Response)
	}
}

// abandon ends the client's wait for what is still pending.
func (m *Memory[O]) abandon(step *Step, a *access[O]) {
	var kept []PendingRMW[O]
	for _, p := range a.pending.Get(step) {
		if p.Response != nil && step.system.starred && !observed[Received](step.system) {
			continue
		}
		if p.Late = true; m.options.Reads == nil || !step.reduces() || !m.options.Reads(p.RMW) {
			kept = append(kept, p)
		}
	}
	a.pending.Set(step, kept)
}

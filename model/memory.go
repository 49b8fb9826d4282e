package model

import (
	"fmt"
	"slices"
)

// Memory is the environment of clients that share fault-prone base objects, one
// at each server, with states of type O.
//
// A client triggers an [RMW] with [Step.Send] or [Step.Broadcast]. The RMW takes
// effect at some later time, in any order with the others, and then responds.
// Traces show the trigger and the response as messages.
type Memory[O any] struct {
	system  *System
	options MemoryOptions[O]
	objects []*baseObject[O]
	clients []*memoryClient[O]
	watches []func(step *Step, before, after O)
	tamper  func(step *Step, rmw RMW[O], before, after O) O
}

// RMW is a read-modify-write with its parameters.
type RMW[O any] interface {
	Message
	// Apply changes an object atomically and gives the response. [Step.Self] is the object.
	Apply(step *Step, object O) (O, Message)
}

// PendingRMW has been triggered and has not responded.
type PendingRMW[O any] struct {
	RMW RMW[O]
	// Response is nil until the RMW has taken effect.
	Response Message
	// Late is set once the client has stopped waiting. It will not see the response.
	Late bool
}

// String shows the RMW and how far it has come.
func (p PendingRMW[O]) String() string {
	text := p.RMW.String()
	if p.Response != nil {
		text += " → " + p.Response.String()
	}
	if p.Late {
		text = "late " + text
	}
	return text
}

// MemoryOptions are the objects, the faults and the reductions of a memory.
type MemoryOptions[O any] struct {
	// Initial returns an object's first state.
	Initial func(object ID) O
	// ObjectCrashes is how many objects may stop, and ClientCrashes lets any client
	// stop within an operation. Slowness does the same to safety, so only liveness needs these.
	ObjectCrashes int
	ClientCrashes bool
	// Scheduled declares no rule and no crash. The caller's own rules then drive the
	// memory through [Memory.Invoke], [Memory.Act] and [Memory.Serve].
	Scheduled bool
	// Plain turns off the reductions below, those of the clients, and the one that
	// makes an RMW take effect and respond in one step.
	Plain bool

	// Reads reports that an RMW changes no object. A late one is dropped.
	Reads func(rmw RMW[O]) bool
	// Spent reports that an RMW will neither change the object nor give another
	// response, however long it waits. It is served at once.
	Spent func(rmw RMW[O], object O) bool
	// ResetsCrashed puts a crashed object back in its first state. No property may read it then.
	ResetsCrashed bool
}

type baseObject[O any] struct {
	id      ID
	state   Var[O]
	crashed *Var[bool]
	inbound []*access[O]
}

// access has the pending RMWs of one client on one object, oldest first.
type access[O any] struct {
	client  *memoryClient[O]
	object  *baseObject[O]
	pending Var[[]PendingRMW[O]]

	trigger        *Task[RMW[O]]
	serve          *Task[PendingRMW[O]]
	abandon, sweep *Task[struct{}]
}

// NewMemory returns a memory with an object at each server, and no client yet.
func NewMemory[O any](sys *System, options MemoryOptions[O]) *Memory[O] {
	if options.Scheduled {
		options.Plain, options.ObjectCrashes, options.ClientCrashes = true, 0, false
	}
	if options.Plain {
		options.Reads, options.Spent, options.ResetsCrashed = nil, nil, false
	} else {
		sys.hinted("an RMW takes effect and responds in one step")
	}
	if options.Reads != nil {
		sys.hinted("late reads dropped")
	}
	if options.Spent != nil {
		sys.hinted("spent RMWs served at once")
	}
	sys.Assume("fault-prone shared memory")
	m := &Memory[O]{system: sys, options: options}
	for _, id := range sys.servers {
		object := &baseObject[O]{id: id, state: NewVar(sys, "", options.Initial(id), id)}
		m.objects = append(m.objects, object)
		m.addObjectCrash(object)
	}
	return m
}

// Object returns the state of an object.
func (m *Memory[O]) Object(step *Step, object ID) O { return m.objects[object.Index()].state.Get(step) }

// Pending returns a client's pending RMWs on an object, oldest first.
func (m *Memory[O]) Pending(step *Step, client, object ID) []PendingRMW[O] {
	return m.access(client, object).pending.Get(step)
}

// Watch calls observe whenever an RMW takes effect.
func (m *Memory[O]) Watch(observe func(step *Step, before, after O)) {
	m.watches = append(m.watches, observe)
}

// Send implements [Host]: it triggers an RMW.
func (m *Memory[O]) Send(step *Step, client, object ID, message Message) {
	rmw, ok := message.(RMW[O])
	if !ok || client.IsServer() || !object.IsServer() {
		panic(fmt.Sprintf("%v sent %v to %v, but a shared memory carries only RMWs from clients to objects", client, message, object))
	}
	Emit(step, Sent{client, object, rmw})
	m.access(client, object).trigger.Later(step, rmw)
}

// Serve lets a client's oldest pending RMW on an object take effect and respond.
// It is for a Scheduled memory, and disables the step if there is no such RMW.
func (m *Memory[O]) Serve(step *Step, client, object ID) {
	a := m.access(client, object)
	pending := a.pending.Get(step)
	if len(pending) == 0 {
		step.Disable()
		return
	}
	a.pending.Set(step, removed(pending, 0))
	a.serve.Later(step, pending[0])
}

func (m *Memory[O]) reduces(step *Step) bool { return !m.options.Plain && step.reduces() }

func (m *Memory[O]) access(client, object ID) *access[O] {
	return m.objects[object.Index()].inbound[client.Index()]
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
		p.Response = m.apply(step, a, p.RMW)
		a.respond(step, p)
		if m.options.Spent != nil && step.reduces() && Key(before) != Key(object.state.Get(step)) {
			for _, other := range object.inbound {
				m.sweep(step, other)
			}
		}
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
}

// advance takes any one pending RMW a stage further.
func (m *Memory[O]) advance(step *Step, a *access[O]) {
	pending := a.pending.Get(step)
	i := step.Choose(len(pending))
	switch p := pending[i]; {
	case m.reduces(step):
		a.pending.Set(step, removed(pending, i))
		a.serve.Later(step, p)
	case p.Response == nil:
		pending = slices.Clone(pending)
		pending[i].Response = m.apply(step, a, p.RMW)
		a.pending.Set(step, pending)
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
		a.object.state.Set(step, after)
	case (step.careful || step.testsHints()) && Key(before) != Key(after):
		wrongHint("Reads", m.options.Reads, a.object.id, fmt.Sprintf("%v changes %s to %s", rmw, Describe(before), Describe(after)))
	}
	if step.testsHints() && m.options.Spent != nil {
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
		if p.Late = true; m.options.Reads == nil || !step.reduces() || !m.options.Reads(p.RMW) {
			kept = append(kept, p)
		}
	}
	a.pending.Set(step, kept)
}

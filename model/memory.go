package model

import (
	"fmt"
	"slices"
)

// Memory is the environment of clients that share fault-prone base objects, one
// at each server, with states of type O.
//
// A client triggers an [RMW] with [Step.Send] or [Step.Broadcast]. The RMW takes
// effect at some later time, in any order with the others, and responds later still.
// Traces show the trigger and the response as messages. Fairness is owed to each
// client at each object, so an RMW may be overtaken for ever if others follow for ever.
type Memory[O any] struct {
	system  *System
	options MemoryOptions[O]
	objects []*baseObject[O]
	clients []*memoryClient[O]
	watches []func(step *Step, before, after O)
	tamper  func(step *Step, rmw RMW[O], before, after O) O
	narrow  func(object ID, rmw RMW[O]) RMW[O]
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
	// Initial returns an object's first state, which is otherwise the zero value.
	Initial func(object ID) O
	// ObjectCrashes is how many objects may stop, and ClientCrashes lets any client
	// stop within an operation. Slowness does the same to safety, so only liveness needs these.
	ObjectCrashes int
	ClientCrashes bool
	// Scheduled declares no rule and no crash. The caller's own rules then drive the
	// memory through [Memory.Invoke], [Memory.Act] and [Memory.Serve].
	Scheduled bool
	// Plain turns off the reductions below, those of the clients, and those that only
	// [Memory.Pending] can tell: a late RMW ends as it takes effect, and a crashed object has none.
	Plain bool

	// RespondsAtOnce makes every RMW take effect and respond in one step. It promises
	// that no client can tell in which order its responses come, and that one more
	// response to an RMW that changed its object alters nothing but how soon it is Ready.
	RespondsAtOnce bool
	// Reads reports that an RMW changes no object. A late one is dropped.
	Reads func(rmw RMW[O]) bool
	// Spent reports that an RMW will neither change the object nor give another
	// response, however long it waits. It is served at once if it is late, or with RespondsAtOnce.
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

// NewMemory returns a memory with an object at each server, and no client yet.
func NewMemory[O any](sys *System, options MemoryOptions[O]) *Memory[O] {
	if options.Scheduled {
		options.Plain, options.ObjectCrashes, options.ClientCrashes = true, 0, false
	}
	sys.refuseIf(options.ObjectCrashes < 0, fmt.Sprintf("ObjectCrashes is %d, but cannot be negative", options.ObjectCrashes))
	if options.Initial == nil {
		options.Initial = func(ID) (zero O) { return zero }
	}
	switch {
	case options.Plain:
		options.Reads, options.Spent, options.ResetsCrashed, options.RespondsAtOnce = nil, nil, false, false
	case options.RespondsAtOnce:
		sys.coupled("an RMW takes effect and responds in one step")
	default:
		sys.hinted("a late RMW ends as it takes effect")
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
		m.addObjectProgram(id)
	}
	return m
}

// Object returns the state of an object.
func (m *Memory[O]) Object(step *Step, object ID) O { return m.objects[object.Index()].state.Get(step) }

// Pending returns a client's pending RMWs on an object, oldest first.
func (m *Memory[O]) Pending(step *Step, client, object ID) []PendingRMW[O] {
	step.effect.Peeked = true
	return m.access(client, object).pending.Get(step)
}

// Watch calls observe whenever an RMW takes effect.
func (m *Memory[O]) Watch(observe func(step *Step, before, after O)) {
	m.watches = append(m.watches, observe)
}

// Send implements [Host]: it triggers an RMW.
func (m *Memory[O]) Send(step *Step, client, object ID, message Message) {
	rmw, ok := message.(RMW[O])
	if !ok || client.IsServer() || !slices.Contains(m.system.servers, object) {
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

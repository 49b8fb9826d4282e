package model

import (
	"fmt"
	"slices"
)

// InputKind is what makes a process take a step.
type InputKind uint8

const (
	// Receive is a Packet arriving from a Peer.
	Receive InputKind = iota
	// InvokeRead begins a read.
	InvokeRead
	// InvokeWrite begins a write of a Value.
	InvokeWrite
	// Tick is one of the process's own steps, by its Timer.
	Tick
	// Corrupt is a transient fault.
	Corrupt
)

// Input is the cause of a step, with the choices and the randomness that it may ask for.
type Input struct {
	Kind   InputKind
	Peer   ID
	Packet Packet
	Value  string
	Timer  Timer
	// Settle has the step go on with the timers that are due. Whoever always sets it needs no Tick.
	Settle bool
	// Choose returns one of 0 … n-1. If it is nil, every choice is 0.
	Choose func(n int) int
	// Random fills in secret bytes. If it is nil, they come from crypto/rand.
	Random func([]byte)
}

// Output is all that a step did.
type Output struct {
	State NodeState
	// Changed is false if the state need not be stored again.
	Changed bool
	// Disabled says that there is no such step in this state with these choices. Nothing happened.
	Disabled bool
	Sent     []Outgoing
	// Ended says that the running operation ended, with the Result.
	Ended  bool
	Result Result
	Lines  []Line
	// Settled are the timers that [Input.Settle] fired.
	Settled []Settled
}

// Settled is a timer that fired within a step, once so many messages were Sent, and perhaps after the operation had Ended.
type Settled struct {
	Timer Timer
	Sent  int
	Ended bool
}

// Outgoing is a message that leaves a process.
type Outgoing struct {
	To     ID
	Packet Packet
}

// Step runs one step of a process. Bad input and a handler's panic are errors.
func (n *Nodes) Step(s NodeState, in Input) (out Output, err error) {
	code := n.programs[s.id]
	if code == nil {
		return out, errNoState
	}
	h := n.host()
	defer func() {
		if cause := recover(); cause != nil {
			out, err = Output{}, fmt.Errorf("%v panicked: %s", s.id, Explain(cause))
		}
		h.release()
		n.hosts.Put(h)
	}()
	h.begin(s.id, s.running, in.Choose, in.Random)
	h.table.held = append(h.table.held, s.values...)
	handler, err := n.handler(h, code, in)
	if err != nil {
		return out, err
	}
	content, enabled := h.run(s.content, handler)
	if !enabled {
		return Output{State: s, Disabled: true}, nil
	}
	if in.Settle {
		content = h.settle(code, s.content, content)
	}
	return n.output(h, s, content)
}

type handler func(Content, *Step) Content

func (n *Nodes) handler(h *nodeHost, code *program, in Input) (handler, error) {
	switch in.Kind {
	case InvokeRead:
		return n.invoker(h, Operation{Kind: Read})
	case InvokeWrite:
		return n.invoker(h, Operation{Write, h.table.value(in.Value)})
	case Receive:
		if _, linked := n.Link(in.Peer, h.id); !linked || code.receive == nil {
			return nil, fmt.Errorf("no link leads from %v to %v", in.Peer, h.id)
		}
		m, err := n.types.decodeMessage(in.Packet, &h.table)
		return func(s Content, step *Step) Content { return code.receive(s, step, in.Peer, m) }, err
	case Tick:
		if at := slices.IndexFunc(code.timers, func(t ownStep) bool { return t.Timer == in.Timer }); at >= 0 {
			return code.timers[at].do, nil
		}
		return nil, fmt.Errorf("%v has no timer %q", h.id, in.Timer)
	case Corrupt:
		if code.corrupt != nil {
			return code.corrupt, nil
		}
		return nil, fmt.Errorf("the protocol has no transient fault for %v", h.id)
	}
	return nil, fmt.Errorf("%d is no kind of input", in.Kind)
}

func (n *Nodes) invoker(h *nodeHost, op Operation) (handler, error) {
	switch {
	case !n.May(h.id, op.Kind):
		return nil, fmt.Errorf("%v may not %v", h.id, op.Kind)
	case h.running.Present:
		return nil, fmt.Errorf("%v is still in a %v", h.id, h.running.Value)
	}
	h.running = Some(op.Kind)
	return func(s Content, step *Step) Content { return n.programs[h.id].invoke(s, step, op) }, nil
}

func (n *Nodes) output(h *nodeHost, before NodeState, content Content) (out Output, err error) {
	if out.State, err = n.newState(h.id, content, h.running, &h.table); err != nil {
		return Output{}, err
	}
	out.Changed, out.Lines, out.Settled = !out.State.saved.Equal(before.saved), slices.Clone(h.lines), slices.Clone(h.settled)
	if out.Ended = h.ended; h.ended {
		out.Result = h.result()
	}
	out.Sent = make([]Outgoing, len(h.sent))
	for i, sent := range h.sent {
		packet, err := n.types.encodeMessage(sent.message, &h.table)
		if err != nil {
			return Output{}, fmt.Errorf("%v sent %v: %w", h.id, sent.message, err)
		}
		if i > 0 && packet.Equal(out.Sent[i-1].Packet) {
			packet = out.Sent[i-1].Packet
		}
		out.Sent[i] = Outgoing{sent.to, packet}
	}
	return out, nil
}

func (n *Nodes) host() *nodeHost {
	if h, ok := n.hosts.Get().(*nodeHost); ok {
		return h
	}
	return newNodeHost(n.system, n.programs)
}

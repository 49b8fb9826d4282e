package model

import (
	"fmt"
	"slices"
)

// Network is the environment of processes that pass messages asynchronously.
// Add the processes, then connect them.
type Network struct {
	system  *System
	options NetworkOptions
	nodes   map[ID]*node
	clients []*node
	links   map[[2]ID]*Link
}

// NetworkOptions are the faults and the reductions of a network.
type NetworkOptions struct {
	// Byzantine servers have no state and no code. They swallow what is sent to
	// them, and send what each receiver's [Role] lets them make up.
	Byzantine []ID
	// ClientCrashes lets any client stop in the middle of an operation. A client
	// that is merely slow does the same to safety, so only liveness needs this.
	ClientCrashes bool
	// ServerCrashes is how many servers may stop. The same remark applies.
	ServerCrashes int
	// Plain turns off the reductions that the roles offer, and the one below.
	Plain bool
	// ResetsCrashed puts a crashed process back in its first state. No property may read it then.
	ResetsCrashed bool
}

// Role is the code of a process with state S. Handlers are usually method
// expressions, such as Server.Receive.
type Role[S any] struct {
	Initial S
	Receive func(s S, step *Step, from ID, m Message) S

	// A client also has Invoke and a Script, which it repeats if Endless.
	Invoke  func(s S, step *Step, op Operation) S
	Script  Script
	Endless bool

	// Lies returns every message that a Byzantine server might send to s.
	Lies func(s S) []Message

	// The rest are optional reductions. Search audits them against runs without them.

	// Ignores reports that m from a sender will have no effect on s or on any later
	// state, given the operations still to be invoked. Such a message is dropped,
	// unless it takes up room that a sender may have to wait for.
	Ignores func(s S, upcoming Script, from ID, m Message) bool
	// Forget resets the fields of s that will be written before they are next read.
	Forget func(s S, upcoming Script) S
	// Hastens reports that m, which s has sent, may as well arrive at once, ahead of
	// the messages that it is not true of: no one can tell when it arrives.
	// It applies on reliable, unbounded links that do not duplicate.
	Hastens func(s S, upcoming Script, m Message) bool
	// Absorbs reports that s may as well receive m as soon as it is next in its FIFO
	// link: that has no visible effect, and rules out nothing that could happen otherwise.
	Absorbs func(s S, upcoming Script, from ID, m Message) bool
	// LastLies replaces Lies for a process on which lies act only by ending a
	// wait. It returns the bursts that one Byzantine server might send just before
	// incoming (which may be nil) arrives. A burst is tried only if EndsWait is
	// true of that step, so no state remembers a lie.
	LastLies func(s S, incoming Message) [][]Message
	// EndsWait reports that a message has ended a wait. If it is set, the messages in
	// transit are offered to Ignores and Hastens again only then, or on an invocation.
	EndsWait func(before, after S) bool
}

// node is a process with its state's type hidden.
type node struct {
	id      ID
	session *Session
	crashed *Var[bool]
	inbound []*Link
	// receive may put lies before the message, and accept does not.
	receive, accept func(step *Step, from ID, m Message)
	// forget resets the state of a process that has crashed.
	forget func(step *Step)
	// The role's reductions, or nil.
	ignores, absorbs func(step *Step, from ID, m Message) bool
	// condemn, in a tester of hints, notes which messages in transit would be dropped.
	condemn func(step *Step)
	hastens func(step *Step, m Message) bool
	// tidy applies the reductions after the process has moved.
	tidy func(step *Step)
	// sweeps apply the reductions to the process's links.
	sweeps    []*Task[struct{}]
	sweepFrom map[ID]*Task[struct{}]
}

// NewNetwork returns a network with no process yet.
func NewNetwork(sys *System, options NetworkOptions) *Network {
	sys.MarkFaulty(options.Byzantine...)
	if count := len(options.Byzantine); count > 0 {
		sys.Assume(fmt.Sprintf("Byzantine servers: %d", count))
	}
	if options.ClientCrashes {
		sys.Assume("clients may crash")
	}
	if options.ServerCrashes > 0 {
		sys.Assume(fmt.Sprintf("servers that may crash: %d", options.ServerCrashes))
	}
	return &Network{system: sys, options: options, nodes: map[ID]*node{}, links: map[[2]ID]*Link{}}
}

// Correct returns the servers that are not Byzantine.
func (net *Network) Correct() []ID {
	return slices.DeleteFunc(slices.Clone(net.system.servers), func(id ID) bool {
		return slices.Contains(net.options.Byzantine, id)
	})
}

// Connect adds a link from one process to another, with the rules that deliver
// from it. A link to or from a Byzantine server needs no state and is skipped.
func (net *Network) Connect(from, to ID, kind Links) {
	if slices.Contains(net.options.Byzantine, from) || slices.Contains(net.options.Byzantine, to) {
		return
	}
	sys, receiver := net.system, net.nodes[to]
	if receiver == nil {
		panic(fmt.Sprintf("a link leads to %v, which was not added to the network", to))
	}
	sys.Assume(kind.String())
	link := newLink(sys, from, to, kind)
	net.links[[2]ID{from, to}] = link
	receiver.inbound = append(receiver.inbound, link)
	net.reduce(link)
	deliver := func(keep bool) func(*Step) {
		return func(step *Step) {
			if m, ok := link.next(step, keep); ok {
				receiver.receive(step, from, m)
			}
		}
	}
	fairness := WeaklyFair
	if kind.Lossy {
		fairness = StronglyFair
		sys.Add(Rule{Actor: to, Name: "misses a message from", Peer: from, Weight: 0.2, Fault: true, Do: func(step *Step) {
			if m, ok := link.next(step, false); ok {
				Emit(step, Lost{from, to, m})
			}
		}})
		if !kind.Unordered && kind.Capacity != 1 {
			sys.Add(Rule{Actor: to, Name: "misses a later message from", Peer: from, Weight: 0.2, Fault: true, Do: link.loseLater})
		}
	}
	sys.Add(Rule{Actor: to, Name: "receives from", Peer: from, Fairness: fairness, Do: deliver(false)})
	if kind.Duplicating {
		sys.Add(Rule{Actor: to, Name: "receives a copy from", Peer: from, Weight: 0.2, Fault: true, Do: deliver(true)})
	}
}

// ConnectClients links every client with every server, both ways.
func (net *Network) ConnectClients(kind Links) {
	for _, client := range net.clients {
		for _, server := range net.system.servers {
			net.Connect(client.id, server, kind)
			net.Connect(server, client.id, kind)
		}
	}
}

// Link returns the link from one process to another, or nil.
func (net *Network) Link(from, to ID) *Link { return net.links[[2]ID{from, to}] }

// Session returns a client's session.
func (net *Network) Session(client ID) *Session { return net.nodes[client].session }

// Send implements [Host].
func (net *Network) Send(step *Step, from, to ID, m Message) {
	Emit(step, Sent{from, to, m})
	if link := net.Link(from, to); link != nil {
		link.put.Later(step, m)
	} else if !slices.Contains(net.options.Byzantine, to) {
		panic(fmt.Sprintf("%v sent %v to %v, but no link leads there", from, m, to))
	}
}

// Return implements [Host].
func (net *Network) Return(step *Step, client ID, result Value) {
	net.nodes[client].session.End(step, result)
}

// Idle returns an error if a client that has not crashed is running an operation
// of one of the kinds. It is the goal of termination for scripts that end.
func (net *Network) Idle(step *Step, kinds ...Kind) error {
	for _, client := range net.clients {
		if op, ok := client.session.Running(step); ok && slices.Contains(kinds, op.Kind) && !client.isCrashed(step) {
			return fmt.Errorf("%v's %v never returns", client.id, op)
		}
	}
	return nil
}

// Terminates declares that every operation of the kinds returns unless its client
// crashes, with the premise that one is invoked. It is for scripts that end.
func (net *Network) Terminates(name string, kinds ...Kind) *Property {
	idle := func(step *Step) error { return net.Idle(step, kinds...) }
	premise := net.system.Sometimes(name+": an operation is running", func(step *Step) bool { return idle(step) != nil })
	return net.system.Eventually(name, idle).With(premise)
}

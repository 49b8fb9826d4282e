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
	torn    func(Message) bool

	// Endless clients and spontaneous steps may keep a link busy for ever.
	endless     []ID
	spontaneous bool
	// watched is the endless client that Terminates judges, if there are several.
	terminates bool
	watched    *Var[ID]
}

// NetworkOptions are the faults and the reductions of a network.
type NetworkOptions struct {
	// Byzantine servers have no state and no code. They swallow what is sent to
	// them, and send what each receiver's [Role] lets them make up.
	Byzantine []ID
	// ClientCrashes lets any client stop in the middle of an operation. A client that
	// is merely slow does the same to safety, unless a sender may wait for room on a link to it.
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
	// unless it takes up room that a sender may have to wait for, or the system has a
	// liveness property and the link could deliver it in place of another for ever.
	Ignores func(s S, upcoming Script, from ID, m Message) bool
	// Forget resets the fields of s that will be written before they are next read.
	Forget func(s S, upcoming Script) S
	// Hastens reports that m, which s has sent, may as well arrive at once, ahead of
	// the messages that it is not true of: no one can tell when it arrives.
	// It applies on reliable, unbounded links that do not duplicate. It and Absorbs
	// do not apply to a receiver that may have to wait for room to send.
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
	// blameHastens ends a step that shows Hastens to be wrong.
	blameHastens func(how string)
	// mayBlock is set if it sends on a link that may have no room.
	mayBlock bool
	tear     *tear
	// tidy applies the reductions after the process has moved.
	tidy func(step *Step)
	// sweeps apply the reductions to the process's links, and hastenings are those of them that hasten.
	sweeps, hastenings []*Task[struct{}]
	sweepFrom          map[ID]*Task[struct{}]
}

// NewNetwork returns a network with no process yet.
func NewNetwork(sys *System, options NetworkOptions) *Network {
	sys.refuseIf(options.ServerCrashes < 0, fmt.Sprintf("ServerCrashes is %d, but cannot be negative", options.ServerCrashes))
	for i, id := range options.Byzantine {
		sys.refuseIf(!slices.Contains(sys.servers, id) || slices.Contains(options.Byzantine[:i], id), fmt.Sprintf("%v is declared Byzantine twice, or is no server of the system", id))
	}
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
	return slices.DeleteFunc(slices.Clone(net.system.servers), net.isByzantine)
}

func (net *Network) isByzantine(id ID) bool { return slices.Contains(net.options.Byzantine, id) }

// Connect adds a link from one process to another, with the rules that deliver
// from it. A link to or from a Byzantine server needs no state and is skipped.
func (net *Network) Connect(from, to ID, kind Links) {
	sys, receiver := net.system, net.nodes[to]
	sys.refuseIf(kind.Capacity < 0, fmt.Sprintf("a link's Capacity is %d, but cannot be negative", kind.Capacity))
	if sys.blueprint.connect(from, to, kind); net.isByzantine(from) || net.isByzantine(to) ||
		sys.refuseIf(receiver == nil, fmt.Sprintf("a link leads to %v, which was not added to the network before it", to)) {
		return
	}
	if sender := net.nodes[from]; sender != nil && kind.blocks() {
		sender.mayBlock = true
	}
	sys.Assume(kind.String())
	link := newLink(sys, from, to, kind)
	net.links[[2]ID{from, to}] = link
	receiver.inbound = append(receiver.inbound, link)
	net.reduce(link)
	// Over sets a link has very many contents, so the handler is a task that does not depend on them.
	handle := NewTask(sys, func(step *Step, m Message) { receiver.receive(step, from, m) })
	deliver := func(keep bool) func(*Step) {
		return func(step *Step) {
			if m, ok := link.next(step, keep); ok && step.system.starred {
				handle.Later(step, m)
			} else if ok {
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
	receive := Rule{Actor: to, Name: "receives from", Peer: from, Fairness: fairness, Do: deliver(false)}
	sys.Add(receive)
	link.declareChannel(sys, receive)
	if kind.Duplicating {
		sys.Add(Rule{Actor: to, Name: "receives a copy from", Peer: from, Weight: 0.2, Fault: true, Do: deliver(true)})
	}
}

// ConnectClients links every client with every server, both ways.
func (net *Network) ConnectClients(kind Links) {
	for _, client := range net.clients {
		for _, server := range net.system.servers {
			// A server with a script is a client too.
			for _, ends := range [][2]ID{{client.id, server}, {server, client.id}} {
				if !client.id.IsServer() || net.links[ends] == nil {
					net.Connect(ends[0], ends[1], kind)
				}
			}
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
	link := net.Link(from, to)
	if link == nil && !net.isByzantine(to) {
		panic(fmt.Sprintf("%v sent %v to %v, but no link leads there", from, m, to))
	}
	if !net.holds(step, from, heldEffect{to: to, message: m}) && link != nil {
		link.put.Later(step, m)
	}
}

// Return implements [Host].
func (net *Network) Return(step *Step, client ID, result Value) {
	session := net.Session(client)
	if session == nil {
		panic(fmt.Sprintf("%v returned, but its role has no Invoke", client))
	}
	if !net.holds(step, client, heldEffect{result: result}) {
		session.End(step, result)
	}
}

package model

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"
)

// NodeFormat is the version of a [Packet]'s encoding and of its JSON form.
const NodeFormat = 1

// Nodes runs a system's processes one at a time, each by itself, through the handlers
// that a search explores. It is safe for concurrent use, and holds no process's state.
//
// Whoever runs them owes them links that deliver each message once and in order,
// and has to store a state before what was sent with it leaves.
type Nodes struct {
	system           *System
	servers, clients []ID
	programs         map[ID]*program
	initial          map[ID]NodeState
	types            *catalogue
	hosts            sync.Pool
}

// Nodes returns the processes of the system's [Network] or [Memory]. Rules,
// variables and start stages that were declared beside those are left out.
func (sys *System) Nodes() (*Nodes, error) {
	if sys.blueprint.timed {
		return nil, errors.New("it is timed: it needs a bound on delay, which a real network does not give")
	}
	n := &Nodes{system: sys.withoutObservers(), servers: sys.Servers(), programs: maps.Clone(sys.blueprint.programs), initial: map[ID]NodeState{}}
	for _, id := range slices.Sorted(maps.Keys(n.programs)) {
		switch isClient := n.programs[id].invoke != nil; {
		case isClient == id.IsServer():
			return nil, fmt.Errorf("%v is not just a client or just a server", id)
		case isClient:
			n.clients = append(n.clients, id)
		}
	}
	if len(n.clients) == 0 || len(n.servers) == 0 {
		return nil, errors.New("it has no clients and servers on a model.Network or a model.Memory")
	}
	for _, id := range n.servers {
		// A Byzantine server need not have been added, and is then like the first.
		if n.programs[id] == nil && slices.Contains(sys.faulty, id) {
			n.programs[id] = n.programs[n.servers[0]]
		}
		if n.programs[id] == nil {
			return nil, fmt.Errorf("%v has no role", id)
		}
	}
	var err error
	if n.types, err = n.survey(); err != nil {
		return nil, err
	}
	for id, code := range n.programs {
		if n.initial[id], err = n.newState(id, code.initial, Maybe[Kind]{}, nil); err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (sys *System) withoutObservers() *System {
	bare := *sys
	bare.observers = observers{}
	return &bare
}

// Servers returns every server, those that a search takes for Byzantine included.
func (n *Nodes) Servers() []ID { return slices.Clip(n.servers) }

// Clients returns every client.
func (n *Nodes) Clients() []ID { return slices.Clip(n.clients) }

// May reports whether a client may invoke operations of a kind: whether its script has one.
func (n *Nodes) May(client ID, kind Kind) bool {
	code := n.programs[client]
	return code != nil && code.script.Count(kind) > 0
}

// Link returns what the protocol assumes of a link, if it has that link. What a
// process sends to itself needs none: it arrives within the step.
func (n *Nodes) Link(from, to ID) (Links, bool) {
	kind, ok := n.system.blueprint.links[[2]ID{from, to}]
	return kind, ok && from != to
}

// Timers returns the steps that a process may take of its own accord.
func (n *Nodes) Timers(id ID) (timers []Timer) {
	if code := n.programs[id]; code != nil {
		for _, t := range code.timers {
			timers = append(timers, t.Timer)
		}
	}
	return timers
}

// Corruptible reports whether the protocol says what a transient fault does to a process.
func (n *Nodes) Corruptible(id ID) bool {
	return n.programs[id] != nil && n.programs[id].corrupt != nil
}

// Initial returns a process's first state. For any other ID it is one that takes no step.
func (n *Nodes) Initial(id ID) NodeState { return n.initial[id] }

// Count says how many of what a state stores, if the protocol tells.
func (n *Nodes) Count(s NodeState) (count int, what string) {
	if code := n.programs[s.id]; code != nil && code.count != nil {
		return code.count(s.content)
	}
	return 0, ""
}

// Lies returns what a Byzantine server might send to the process in the state s, in
// place of an honest packet or, if that is the zero Packet, of silence.
func (n *Nodes) Lies(s NodeState, from ID, honest Packet) (lies []Packet) {
	code, table := n.programs[s.id], valueTable{slices.Clip(s.values)}
	if code == nil || code.lies == nil {
		return nil
	}
	truth, _ := n.types.decodeMessage(honest, &table) // nil stands for silence
	for _, lie := range code.lies(s.content, from, truth) {
		if packet, err := n.types.encodeMessage(lie, &table); err == nil {
			lies = append(lies, packet)
		}
	}
	return lies
}

// ParseID is the inverse of [ID.String], for a client or a server.
func ParseID(text string) (ID, error) {
	if len(text) > 1 && (text[0] == 'c' || text[0] == 's') {
		number, err := strconv.Atoi(text[1:])
		id := Client(number - 1)
		if text[0] == 's' {
			id = Server(number - 1)
		}
		if err == nil && number > 0 && id.String() == text {
			return id, nil
		}
	}
	return Nobody, fmt.Errorf("%q names no process: clients are c1, c2, … and servers s1, s2, …", text)
}

package model

import (
	"fmt"
	"slices"
)

// Timed is the environment of synchronous processes under mobile Byzantine
// agents. Add the servers and then the clients, in order, with [AddTimed], and call [Timed.Run].
//
// One step of the system is one tick, in which, in this order:
//
//  1. each process receives the messages that are due: those of servers, then
//     those that agents make up, then those of clients in any order;
//  2. its standing rule runs, its wait ends if it is due, and its code for each tick runs;
//  3. every Period ticks the agents move, and the other servers begin maintenance;
//  4. idle clients may invoke an operation.
//
// The first step is time 0: it places the agents, and no maintenance begins.
// A tick is not fair, so state a deadline as a matter of safety.
type Timed struct {
	system  *System
	options TimedOptions
	nodes   []*timedNode
	running bool
	// phase is the time since the agents last moved, and placed how often they were placed.
	phase, placed Var[int]
	// moving is true within a tick in which maintenance begins.
	moving Var[bool]
	// returned is true within a tick in which an operation returns. Only an aimed adversary keeps it.
	returned Var[bool]
	// now is the time. Only an aimed adversary keeps it, so as to pass over processes with nothing to do.
	now     Var[int32]
	liars   Var[[]Liar]
	visited Var[int]
	pace    Var[pace]
}

// TimedOptions are the bounds of a [Timed] environment.
type TimedOptions struct {
	// A message takes 1 to Delta ticks.
	Delta int
	// Agents move every Period ticks, which must be at least Delta. Time stops
	// just before move number Moves+1, or never if Moves is 0.
	Agents, Period, Moves int
	// Aware tells a server that an agent has just left it, and that none has come in its place.
	Aware bool
	// Aimed is for simulation: most delays are 1 or Delta, and operations tend to begin near a move or a return.
	Aimed bool
	// Alike is a reduction: it promises that no code and no property tells one
	// server from another, so that agents need take them only in the order of their numbers.
	Alike bool
	// Plain turns the reductions off.
	Plain bool
}

// timedNode is a process with its state's type hidden.
type timedNode struct {
	id      ID
	session *Session
	private Private
	// mail is what was sent to it in the last tick, and sent what it has sent in this one.
	mail, sent Var[letters]
	// act is parts 1 and 2 of a tick, and acts the same in stages.
	act  func(step *Step, now int32)
	acts []func(*Step)
	// turn is part 3 for a server and part 4 for a client.
	turn func(*Step)
}

// NewTimed returns a timed environment with no process yet.
func NewTimed(sys *System, options TimedOptions) *Timed {
	t := &Timed{
		system: sys, options: options,
		phase: NewQuietVar(sys, "phase", 0), placed: NewQuietVar(sys, "placements", 0),
		now: NewQuietVar(sys, "time", int32(0)), moving: NewQuietVar(sys, "moving", false), returned: NewQuietVar(sys, "returned", false),
		liars: NewQuietVar[[]Liar](sys, "agents", nil), visited: NewQuietVar(sys, "visited", 0), pace: NewVar(sys, "pace", eachAlone),
	}
	sys.require(t.mistake)
	sys.blueprint.timed = true
	sys.Assume(fmt.Sprintf("mobile agents: %d", options.Agents))
	if options.Aimed {
		sys.Assume(fmt.Sprintf("delays of 1 to %d ticks, mostly the extremes", options.Delta))
		sys.Start(Nobody, func(step *Step) { t.pace.Set(step, pace(step.Choose(int(paces)))) })
	} else {
		sys.Assume(fmt.Sprintf("delays of 1 to %d ticks", options.Delta))
	}
	if t.options.Alike = options.Alike && !options.Plain && !options.Aimed; t.options.Alike {
		sys.hinted("servers numbered in the order of their capture")
	}
	return t
}

func (t *Timed) mistake() string {
	switch o, servers := t.options, len(t.system.servers); {
	case o.Delta < 1:
		return fmt.Sprintf("Delta is %d, but a message takes at least one tick", o.Delta)
	case o.Period < o.Delta:
		return fmt.Sprintf("Period is %d, but must be at least Delta, which is %d", o.Period, o.Delta)
	case o.Agents < 0 || o.Agents > servers:
		return fmt.Sprintf("Agents is %d, but must be from 0 to the number of servers, which is %d", o.Agents, servers)
	case o.Moves < 0:
		return fmt.Sprintf("Moves is %d, but cannot be negative", o.Moves)
	case len(t.nodes) < servers:
		return fmt.Sprintf("a timed environment needs a process for each server, and has %d of %d", len(t.nodes), servers)
	case !t.running:
		return "Run was not called on a timed environment, so no time would pass"
	}
	return ""
}

// Run declares the rule that takes a tick, and returns its stages.
func (t *Timed) Run() Lockstep {
	t.running = true
	lockstep := Lockstep{Rule: "tick", Stages: []Stage{{Do: t.advance}}}
	var serverTurns, clientTurns []Stage
	for _, n := range t.nodes {
		for _, part := range n.acts {
			lockstep.Stages = append(lockstep.Stages, Stage{part, &n.private})
		}
		if n.session == nil {
			serverTurns = append(serverTurns, Stage{n.turn, &n.private})
		} else {
			clientTurns = append(clientTurns, Stage{n.turn, &n.private})
		}
	}
	rest := slices.Concat([]Stage{{Do: t.moveAgents}}, serverTurns, clientTurns, []Stage{{Do: t.post}})
	lockstep.Stages = append(lockstep.Stages, rest...)
	// A task, so that an operation has returned before the next is invoked.
	finish := NewTask(t.system, func(step *Step, _ struct{}) {
		for _, stage := range rest {
			stage.Do(step)
		}
	})
	t.system.Add(Rule{Name: lockstep.Rule, Do: func(step *Step) {
		if t.advance(step); step.effect.Disabled {
			return
		}
		now := t.now.Get(step)
		for _, n := range t.nodes {
			n.act(step, now)
		}
		finish.Later(step, struct{}{})
	}})
	return lockstep
}

// Phase returns the number of ticks since the agents last moved.
func (t *Timed) Phase(step *Step) int { return t.phase.Get(step) }

// Moves returns how often the agents have moved, or -1 before time 0. If time
// never stops, the count stops at 2.
func (t *Timed) Moves(step *Step) int { return t.placed.Get(step) - 1 }

// Session returns a client's session.
func (t *Timed) Session(client ID) *Session { return t.node(client).session }

func (t *Timed) node(id ID) *timedNode {
	return t.nodes[t.place(id)]
}

// place is an index into nodes, which has the servers and then the clients.
func (t *Timed) place(id ID) int {
	if id.IsServer() {
		return id.Index()
	}
	return len(t.system.servers) + id.Index()
}

func (t *Timed) advance(step *Step) {
	moves, phase := t.Moves(step), t.Phase(step)+1
	if moves < 0 {
		return
	}
	if phase == t.options.Period {
		if moves > 0 && moves == t.options.Moves {
			step.Disable()
			return
		}
		phase = 0
		t.moving.Set(step, true)
	}
	if t.phase.Set(step, phase); t.options.Aimed {
		t.now.Set(step, t.now.Get(step)+1)
	}
	t.ageLiars(step)
	Emit(step, Ticked{})
}

// post ends a tick by sorting what was sent into the receivers' mail.
func (t *Timed) post(step *Step) {
	mail := make([]letters, 0, 16)
	for _, sender := range t.nodes {
		sent := sender.sent.Get(step)
		if len(sent) == 0 {
			continue
		}
		if sender.sent.Set(step, nil); len(mail) == 0 {
			mail = append(mail, make([]letters, len(t.nodes))...)
		}
		for _, l := range sent {
			at := t.place(l.to)
			if mail[at] == nil {
				mail[at] = make(letters, 0, len(t.system.servers))
			}
			mail[at] = append(mail[at], l)
		}
	}
	for at, received := range mail {
		if len(received) > 0 {
			t.nodes[at].mail.Set(step, received)
		}
	}
	for _, flag := range [...]Var[bool]{t.moving, t.returned} {
		if flag.Get(step) {
			flag.Set(step, false)
		}
	}
}

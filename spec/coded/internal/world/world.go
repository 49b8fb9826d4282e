// Package world is the environment of package coded's programs: the links and the
// services that stand in for them, the faults, and the reductions that make a
// search small. No handler can tell which of them it runs in.
package world

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Options are described at the fields of coded.Config that have their names.
type Options struct {
	Clients                     model.Workload
	Quorum                      int
	Quorums                     Quorums
	Gossip                      Gossiping
	Corrupt, Crashing, Restarts int
	Forgetful, SameIdentity     bool
	Faults                      Faults
	MadeUp                      func(i int) wire.Tag
	Shares                      wire.Scheme
	Plain, Timed, OnlyQueries   bool

	// The servers may have Stores, gossip by Broadcasts, and call for Resets.
	Stores, Broadcasts, Resets bool
	// Survivor picks the tag that a specified reset keeps.
	Survivor func(argument, finalized wire.Tag) wire.Tag
	// The reductions need to know whether a client MarksAsked tokens, and whether a
	// server that leaves a request unanswered ResendsPongs.
	MarksAsked, ResendsPongs bool
}

// World is the environment of one instance.
type World struct {
	options     Options
	sys         *model.System
	servers     []*serverNode
	clients     []*clientNode
	coordinator *coordinatorNode
	// announce takes the gossip of Algorithm 1, if any arrives.
	announce *model.Task[announced]
}

type serverNode struct {
	Server
	id model.ID
	// outgoing has the last gossip token sent to each other server, if gossip is Delayed.
	outgoing []model.Var[wire.Gossip]
}

type clientNode struct {
	Client
	id      model.ID
	session *model.Session
	// incomplete marks an operation that a transient fault left running (Definition 3).
	incomplete model.Var[bool]
	// sent has the calls that may still reach a server, if quorums are Specified.
	sent model.Var[[]wire.Call]
	// calls carries the current one, unless the system is Plain.
	calls *model.Calls[wire.Request, wire.Reply]
	// tokens are by server, if they are not.
	tokens []*model.Token[wire.Ping, wire.Pong]
}

// New declares the rules that run the nodes.
func New(sys *model.System, nodes Nodes, options Options) *World {
	w := &World{options: options, sys: sys}
	for i, server := range nodes.Servers {
		w.servers = append(w.servers, &serverNode{Server: server, id: model.Server(i)})
	}
	for i, client := range nodes.Clients {
		w.addClient(client, model.Client(i))
	}
	if w.options.Quorums == Specified {
		w.addQuorumService()
	} else {
		w.addTokens()
	}
	w.addGossip()
	if nodes.Coordinator != nil {
		w.addWave(nodes.Coordinator)
	} else if w.options.Resets {
		w.addSpecifiedReset()
	}
	w.addServerFaults()
	if w.options.Faults.Count > 0 {
		w.addTransientFaults()
	}
	return w
}

func (w *World) server(id model.ID) *serverNode { return w.servers[id.Index()] }

func (w *World) client(id model.ID) *clientNode { return w.clients[id.Index()] }

// Send implements [model.Host]. Only Algorithm 1's gossip goes past the tokens.
func (w *World) Send(step *model.Step, from, to model.ID, m model.Message) {
	finalized, ok := m.(wire.Finalized)
	if !ok {
		panic(fmt.Sprintf("%v sent %v to %v past the services", from, m, to))
	}
	// One copy of the broadcast stands for all.
	if from == to && w.announce != nil {
		model.Emit(step, announced{from, finalized.Tag})
		w.announce.Later(step, announced{tag: finalized.Tag})
	}
}

// Return implements [model.Host]. Nobody waits for an incomplete operation.
func (w *World) Return(step *model.Step, id model.ID, result model.Value) {
	if node := w.client(id); node.incomplete.Get(step) {
		node.incomplete.Set(step, false)
	} else {
		node.session.End(step, result)
	}
}

func (node *clientNode) abort(step *model.Step) {
	node.session.Abort(step)
	node.renew(step)
	node.incomplete.Set(step, false)
}

func (w *World) addClient(client Client, id model.ID) {
	node := &clientNode{
		Client: client, id: id,
		session: model.NewSession(w.sys, id, w.options.Clients[id.Index()], false), incomplete: model.NewVar(w.sys, "incomplete", false, id),
	}
	w.clients = append(w.clients, node)
	// add declares a step that the client takes when ready is true of it.
	add := func(rule model.Rule, ready func(ClientState) bool, do func(*model.Step)) {
		rule.Actor, rule.Do = id, func(step *model.Step) {
			if c := node.State(step); c.Mode == wire.Running && ready(c) {
				do(step.As(id, w))
			} else {
				step.Disable()
			}
		}
		w.sys.Add(rule)
	}
	add(model.Rule{Name: "invokes"}, func(c ClientState) bool { return c.PC == wire.Idle }, func(step *model.Step) {
		if op, ok := node.session.Begin(step); ok {
			node.OnInvoke(step, op)
		}
	})
	if w.options.Faults.Count > 0 {
		add(model.Rule{Name: "resumes", Fairness: model.WeaklyFair}, func(c ClientState) bool { return c.PC != wire.Idle && !c.PingTx.Present }, node.Wait)
	}
	if w.options.Restarts == 0 {
		return
	}
	w.sys.Assume(fmt.Sprintf("restarts of each client: %d", w.options.Restarts))
	restarts := model.NewQuietVar(w.sys, "restarts", 0, id)
	add(model.Rule{Name: "crashes and restarts", Weight: 0.05, Fault: true}, func(c ClientState) bool { return c.PC != wire.Idle }, func(step *model.Step) {
		if restarts.Get(step) == w.options.Restarts {
			step.Disable()
			return
		}
		restarts.Set(step, restarts.Get(step)+1)
		node.abort(step)
		if node.LocalReset(step); !w.options.SameIdentity {
			node.Restart(step)
		}
	})
}

func (w *World) isCorrupt(id model.ID) bool { return id.Index() >= len(w.servers)-w.options.Corrupt }

func (w *World) mayCrash(id model.ID) bool {
	return !w.isCorrupt(id) && id.Index() >= len(w.servers)-w.options.Corrupt-w.options.Crashing
}

// fairness is that of a step which needs these servers. One that may crash is
// one that the scheduler may stop and resume at will.
func (w *World) fairness(servers ...model.ID) model.Fairness {
	if slices.ContainsFunc(servers, w.mayCrash) {
		return model.Unfair
	}
	return model.WeaklyFair
}

func (w *World) addServerFaults() {
	sys, n := w.sys, len(w.servers)
	correct := sys.Servers()[:n-w.options.Corrupt-w.options.Crashing]
	if w.coordinator != nil && len(correct) > 0 {
		correct = correct[1:]
	}
	if !w.hasRealShares() {
		sys.Symmetric(correct...)
	}
	if w.options.Corrupt > 0 {
		sys.MarkFaulty(sys.Servers()[n-w.options.Corrupt:]...)
		sys.Assume(fmt.Sprintf("data-corrupting servers: %d", w.options.Corrupt))
	}
	if w.options.Crashing > 0 {
		sys.Assume(fmt.Sprintf("servers that may crash and resume: %d", w.options.Crashing))
	}
	for _, node := range w.servers {
		if w.options.Forgetful && w.mayCrash(node.id) {
			sys.Add(model.Rule{Actor: node.id, Name: "resumes after a crash", Weight: 0.02, Fault: true, Do: func(step *model.Step) {
				change(step, node, func(s *ServerState) { s.S = nil })
				node.OnResume(step.As(node.id, w))
			}})
		}
	}
}

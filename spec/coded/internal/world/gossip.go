package world

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Gossiping is how much of the gossip service is kept in the state.
type Gossiping uint8

// Package coded describes these.
const (
	Fresh Gossiping = iota
	Buffered
	Delayed
	Silent
)

func (w *World) hasBuffers() bool { return w.options.Gossip == Buffered || w.options.Gossip == Delayed }

func (w *World) addGossip() {
	switch {
	case w.options.Gossip == Silent:
		w.sys.Assume("no gossip arrives")
	case w.options.Broadcasts:
		w.addReliableGossip()
	case w.options.Gossip == Fresh:
		w.addFreshGossip()
	default:
		w.addGossipTokens()
	}
}

// announced is Algorithm 1's call of gossip.
type announced struct {
	server model.ID
	tag    wire.Tag
}

func (e announced) String() string { return fmt.Sprintf("%v gossips %v", e.server, e.tag) }

// addReliableGossip is the service of Algorithm 1. Hearing a tag twice changes
// nothing, so one set of all gossiped tags stands for every link.
func (w *World) addReliableGossip() {
	w.sys.Assume("reliable gossip")
	gossiped := model.NewQuietVar[model.Set[wire.Tag]](w.sys, "gossiped", nil)
	w.announce = model.NewTask(w.sys, func(step *model.Step, e announced) { gossiped.Set(step, gossiped.Get(step).With(e.tag)) })
	for _, node := range w.servers {
		w.sys.Add(model.Rule{Actor: node.id, Name: "hears gossip", Do: func(step *model.Step) {
			if tags := gossiped.Get(step); len(tags) > 0 {
				node.OnFinalized(step.As(node.id, w), wire.Finalized{Tag: model.Pick(step, tags)})
			} else {
				step.Disable()
			}
		}})
	}
}

// eachPair visits the ordered pairs of servers. A lone server gossips with itself.
func (w *World) eachPair(visit func(from, to *serverNode)) {
	for _, from := range w.servers {
		for _, to := range w.servers {
			if from != to || len(w.servers) == 1 {
				visit(from, to)
			}
		}
	}
}

// addGossipRule weighs gossip so that simulation spends about as long on it as on requests.
func (w *World) addGossipRule(actor model.ID, name string, peer model.ID, do func(*model.Step)) {
	w.sys.Add(model.Rule{Actor: actor, Name: name, Peer: peer, Fairness: w.fairness(actor, peer), Weight: 0.5 / float64(len(w.servers)), Do: do})
}

// triple returns the maximal tags of a server's records, which are in ascending order.
func (s ServerState) triple() (t wire.Triple) {
	for _, r := range s.S {
		if t.Pre = r.Tag; r.Phase >= wire.Fin {
			t.Fin = r.Tag
		}
		if r.Phase == wire.FIN {
			t.FIN = r.Tag
		}
	}
	return t
}

func higherLives(a, b []int) []int {
	if len(a) < len(b) {
		a, b = b, a
	}
	a = slices.Clone(a)
	for i, life := range b {
		a[i] = max(a[i], life)
	}
	return a
}

// addFreshGossip lets a server hear one peer's current triple or, so that Fig. 3
// can find agreement, those of all. The buffers are empty between steps.
func (w *World) addFreshGossip() {
	w.sys.Assume("gossip without buffers or delay")
	type news struct {
		to    model.ID
		heard model.PerServer[wire.Triple]
		lives []int
	}
	silence := model.NewPerServer(len(w.servers), wire.Triple{})
	arrive := model.NewTask(w.sys, func(step *model.Step, n news) {
		node := w.server(n.to)
		if node.State(step).Mode != wire.Running {
			step.Disable()
			return
		}
		change(step, node, func(s *ServerState) {
			s.GossipRx, s.Lives = n.heard.With(n.to, s.triple()), higherLives(s.Lives, n.lives)
		})
		node.OnGossip(step.As(n.to, w))
		change(step, node, func(s *ServerState) { s.GossipTx, s.GossipRx = wire.Gossip{}, silence })
	})
	hear := func(to model.ID, peers ...*serverNode) func(*model.Step) {
		return func(step *model.Step) {
			n := news{to: to, heard: slices.Clone(silence)}
			for _, peer := range peers {
				s := peer.State(step)
				n.heard[peer.id.Index()], n.lives = s.triple(), higherLives(n.lives, s.Lives)
			}
			arrive.Later(step, n)
		}
	}
	w.eachPair(func(from, to *serverNode) { w.addGossipRule(to.id, "hears", from.id, hear(to.id, from)) })
	if w.options.Resets {
		for _, to := range w.servers {
			w.sys.Add(model.Rule{Actor: to.id, Name: "hears everyone", Fairness: w.fairness(w.sys.Servers()...), Weight: 0.3, Do: hear(to.id, w.servers...)})
		}
	}
}

// addGossipTokens runs lines 40-42. A delayed token is a slot that its sender
// overwrites and its receiver reads, so gossip is also lost and duplicated.
func (w *World) addGossipTokens() {
	type token struct {
		from, to model.ID
		gossip   wire.Gossip
	}
	arrive := model.NewTask(w.sys, func(step *model.Step, t token) {
		model.Emit(step, model.Received{From: t.from, To: t.to, Message: t.gossip})
		node := w.server(t.to)
		before := node.State(step).GossipTx.Triple
		node.OnGossipToken(step.As(t.to, w), t.from, t.gossip)
		if after := node.State(step).GossipTx.Triple; after != before {
			model.Emit(step, wire.Gossiped{Server: t.to, Before: before, After: after})
		}
	})
	depart := func(step *model.Step, from, to *serverNode) wire.Gossip {
		m := from.GossipToken(step.As(from.id, w))
		model.Emit(step, model.Sent{From: from.id, To: to.id, Message: m})
		return m
	}
	w.eachPair(func(from, to *serverNode) {
		if w.options.Gossip == Buffered {
			w.sys.Assume("gossip by Algorithm 2, without delay")
			w.addGossipRule(to.id, "hears", from.id, func(step *model.Step) { arrive.Later(step, token{from.id, to.id, depart(step, from, to)}) })
			return
		}
		w.sys.Assume("gossip by Algorithm 2")
		slot := model.NewVar(w.sys, "gossip", wire.Gossip{}, from.id, to.id)
		from.outgoing = append(from.outgoing, slot)
		w.addGossipRule(from.id, "gossips to", to.id, func(step *model.Step) { slot.Set(step, depart(step, from, to)) })
		w.addGossipRule(to.id, "hears", from.id, func(step *model.Step) { arrive.Later(step, token{from.id, to.id, slot.Get(step)}) })
	})
}

// carried returns what each of a server's gossip tokens last left with.
func (node *serverNode) carried(step *model.Step) (all []wire.Gossip) {
	for _, slot := range node.outgoing {
		all = append(all, slot.Get(step))
	}
	return all
}

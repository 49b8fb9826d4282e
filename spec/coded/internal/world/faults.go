package world

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Faults describes an arbitrary start. Up to Count components of the state take
// any value built from Tags made-up tags, with at most that many records in a store.
type Faults struct{ Count, Tags int }

// StrayValue is what the first client's incomplete write writes.
const StrayValue model.Value = 100

// MadeUp returns the i-th made-up tag. They go up from just above that of a first
// write, or down from maxInt if there is one.
func MadeUp(i, clients int, maxInt model.Maybe[int]) wire.Tag {
	t := wire.Tag{Z: 2 + i/clients, Writer: model.Client(i % clients)}
	if maxInt.Present {
		t.Z = max(1, maxInt.Value-i/clients)
	}
	return t
}

// garbage draws the values that a transient fault leaves.
type garbage struct {
	*World
	step *model.Step
}

func (g garbage) tag() wire.Tag { return g.options.MadeUp(g.step.Choose(g.options.Faults.Tags)) }

func (g garbage) tagOrT0() wire.Tag {
	if g.step.Either() {
		return g.tag()
	}
	return wire.Tag{}
}

func (g garbage) word(server model.ID) wire.Word {
	return model.Pick(g.step, []wire.Word{"", g.options.Shares.Public(model.Forged, server)})
}

func (g garbage) store(server model.ID) (records model.Set[wire.Record]) {
	for range 1 + g.step.Choose(g.options.Faults.Tags) {
		r := wire.Record{Tag: g.tag(), Word: g.word(server), Phase: model.Pick(g.step, []wire.Phase{wire.Pre, wire.Fin, wire.FIN})}
		records = records.Filter(func(old wire.Record) bool { return old.Tag != r.Tag }).With(r)
	}
	return records
}

func (g garbage) triple() wire.Triple {
	return wire.Triple{Pre: g.tagOrT0(), Fin: g.tagOrT0(), FIN: g.tagOrT0()}
}

// call has the same forged word for every server: that of the one given.
func (g garbage) call(server model.ID) wire.Call {
	m := wire.Call{Tag: wire.NoTag, Phase: model.Pick(g.step, []wire.Phase{wire.Qry, wire.Pre, wire.Fin, wire.FIN})}
	if m.Phase != wire.Qry {
		m.Tag = g.tag()
	}
	if m.Phase == wire.Pre {
		m.Words = slices.Repeat([]wire.Word{g.options.Shares.Public(model.Forged, server)}, len(g.servers))
	}
	return m
}

func (g garbage) reply(server model.ID) wire.Reply {
	return model.Some(wire.Record{Tag: g.tagOrT0(), Word: g.word(server), Phase: wire.Fin})
}

// component is one part of the state, as the code that corrupts it.
type component func(g garbage)

func partOf[S any](node Inside[S], corrupt func(g garbage, state *S)) component {
	return func(g garbage) { change(g.step, node, func(state *S) { corrupt(g, state) }) }
}

func (w *World) addTransientFaults() {
	var components []component
	for _, node := range w.servers {
		components = append(components, w.serverComponents(node)...)
	}
	for _, node := range w.clients {
		components = append(components, w.clientComponents(node)...)
	}
	if w.coordinator != nil {
		components = append(components, w.coordinator.components()...)
	}
	faults := w.options.Faults
	w.sys.Assume(fmt.Sprintf("transient faults in up to %d of %d components; made-up tags: %d", min(faults.Count, len(components)), len(components), faults.Tags))
	perhaps := model.NewTask(w.sys, func(step *model.Step, i int) {
		if step.Either() {
			components[i](garbage{w, step})
		}
	})
	w.sys.Start(model.Nobody, func(step *model.Step) {
		// With no count to keep, the servers are independent, and a search over sets takes each by itself.
		if faults.Count >= len(components) && !w.hasRealShares() {
			for i := range components {
				perhaps.Later(step, i)
			}
			return
		}
		// Starting anywhere spreads a few random faults over all components.
		left, first := faults.Count, 0
		if w.hasRealShares() {
			first = step.Choose(len(components))
		}
		for i := range components {
			if left > 0 && step.Either() {
				left--
				components[(first+i)%len(components)](garbage{w, step})
			}
		}
	})
}

func (w *World) serverComponents(node *serverNode) (components []component) {
	add := func(corrupt func(garbage, *ServerState)) { components = append(components, partOf(node, corrupt)) }
	if w.options.Stores {
		add(func(g garbage, s *ServerState) { s.S = g.store(node.id) })
	}
	if w.hasBuffers() {
		add(func(g garbage, s *ServerState) { s.GossipTx.Triple = g.triple() })
		for _, k := range w.sys.Servers() {
			add(func(g garbage, s *ServerState) { s.GossipRx = s.GossipRx.With(k, g.triple()) })
		}
	}
	for _, slot := range node.outgoing {
		components = append(components, func(g garbage) { slot.Set(g.step, wire.Gossip{Triple: g.triple()}) })
	}
	if w.coordinator != nil {
		add(func(g garbage, s *ServerState) {
			s.Mode = model.Pick(g.step, []wire.Mode{wire.Calling, wire.Disabled, wire.Wiped})
		})
	} else if w.options.Resets {
		add(func(_ garbage, s *ServerState) { s.Mode = wire.Calling })
	}
	return components
}

// leaveIncomplete puts a client in the middle of an operation that nobody invoked.
func (node *clientNode) leaveIncomplete(g garbage) {
	change(g.step, node, func(c *ClientState) {
		c.PC, c.Secret = wire.Counter(1+g.step.Choose(int(wire.ReadFinalize))), StrayValue+model.Value(node.id.Index())
		if !wire.IsQuery(c.PC.Call(c.Tag).Phase) {
			c.Tag = g.tag()
		}
		if c.PingTx = model.Some(c.PC.Call(c.Tag)); c.PC == wire.PreWrite {
			c.PingTx.Value.Words = g.options.Shares.Split(g.step, c.Secret)
		}
	})
	if node.incomplete.Set(g.step, true); g.options.Quorums == Specified {
		node.remember(g.step)
	}
}

func (w *World) clientComponents(node *clientNode) []component {
	components := []component{node.leaveIncomplete}
	add := func(corrupt func(garbage, *ClientState)) { components = append(components, partOf(node, corrupt)) }
	if w.coordinator != nil {
		add(func(g garbage, c *ClientState) { c.Mode = model.Pick(g.step, []wire.Mode{wire.Disabled, wire.Wiped}) })
	}
	if w.options.Quorums == Specified {
		return components
	}
	add(func(g garbage, c *ClientState) {
		if c.PingTx = (model.Maybe[wire.Call]{}); g.step.Either() {
			c.PingTx = model.Some(g.call(model.Server(0)))
		} else {
			c.Aggregated = model.NewPerServer(len(w.servers), g.reply(model.Server(0)))
		}
	})
	for _, j := range w.sys.Servers() {
		add(func(g garbage, c *ClientState) { c.PongRx = c.PongRx.With(j, g.reply(j)) })
		if w.options.MarksAsked {
			add(func(_ garbage, c *ClientState) { c.Asked = c.Asked.With(j) })
		}
		pongTx := partOf(w.server(j), func(g garbage, s *ServerState) {
			s.PongTx = slices.Clone(s.PongTx)
			s.PongTx[node.id.Index()] = g.reply(j)
			w.forgetRequests(s)
		})
		components = append(components, pongTx, func(g garbage) {
			var place model.Place[wire.Ping, wire.Pong]
			if m := requestTo(j, g.call(j)); g.step.Either() {
				place.Out = model.Some(wire.Ping{Request: model.Some(m)})
			} else {
				place.Back = model.Some(wire.Pong{Ping: model.Some(m.Record), Pong: g.reply(j)})
			}
			node.tokens[j.Index()].Put(g.step, place)
		})
	}
	return components
}

func (co *coordinatorNode) components() []component {
	anyOrder := func(g garbage) wire.Order {
		return wire.Order{Mode: model.Pick(g.step, []wire.Mode{wire.Disabled, wire.Wiped, wire.Running}), Tag: g.tagOrT0()}
	}
	anyNodes := func(g garbage) model.Set[model.ID] {
		return co.nodes.Filter(func(model.ID) bool { return g.step.Either() })
	}
	components := []component{
		partOf(co, func(g garbage, c *CoordinatorState) { c.Order, c.Waiting = anyOrder(g), anyNodes(g) }),
		partOf(co, func(g garbage, c *CoordinatorState) { c.Asked = anyNodes(g) }),
	}
	for _, token := range co.tokens {
		components = append(components, func(g garbage) {
			if g.step.Either() {
				token.Put(g.step, model.Place[wire.Order, wire.Report]{Out: model.Some(anyOrder(g))})
			} else {
				token.Put(g.step, model.Place[wire.Order, wire.Report]{Back: model.Some(wire.Report{Yes: true, Tag: g.tagOrT0()})})
			}
		})
	}
	return components
}

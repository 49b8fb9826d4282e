package world

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is what properties may ask of a state.

// Store returns a server's records.
func (w *World) Store(step *model.Step, server model.ID) []wire.Record {
	return w.server(server).State(step).S
}

// Buffers returns a server's gossipTx and gossipRx.
func (w *World) Buffers(step *model.Step, server model.ID) (wire.Triple, model.PerServer[wire.Triple]) {
	s := w.server(server).State(step)
	return s.GossipTx.Triple, s.GossipRx
}

// Gossiping returns every triple in a server's buffers or on its way from it.
func (w *World) Gossiping(step *model.Step, server model.ID) []wire.Triple {
	tx, rx := w.Buffers(step, server)
	triples := append([]wire.Triple{tx}, rx...)
	for _, m := range w.server(server).carried(step) {
		triples = append(triples, m.Triple)
	}
	return triples
}

// Request returns what a client's pingTx holds, without the words of a pre-write.
func (w *World) Request(step *model.Step, client model.ID) (wire.Request, bool) {
	m := w.client(client).State(step).PingTx
	return m.Value.Bare(), m.Present
}

// IsClear reports whether a client's part of Algorithm 2 holds nothing of any request.
func (w *World) IsClear(step *model.Step, client model.ID) bool {
	c := w.client(client).State(step)
	return !c.isBusy() && len(c.Aggregated) == 0
}

// IsIncomplete reports whether a client is busy with what a transient fault left it.
func (w *World) IsIncomplete(step *model.Step, client model.ID) bool {
	c := w.client(client).State(step)
	return w.client(client).incomplete.Get(step) || (c.PC == wire.Idle && c.isBusy())
}

// Idle returns an error if some client is in a procedure.
func (w *World) Idle(step *model.Step) error {
	for _, node := range w.clients {
		if c := node.State(step); c.PC != wire.Idle {
			return fmt.Errorf("%v never gets past its %v", node.id, c.PC)
		}
	}
	return nil
}

// Away returns the servers whose token a client does not hold.
func (w *World) Away(step *model.Step, client model.ID) model.Set[model.ID] {
	var servers model.Set[model.ID]
	for j, token := range w.client(client).tokens {
		if !token.Place(step).Home() {
			servers = servers.With(model.Server(j))
		}
	}
	return servers
}

// Rests reports whether a token of the kind that carries m stays at home for want of work.
func (w *World) Rests(step *model.Step, from, to model.ID, m model.Message) bool {
	switch m.(type) {
	case wire.Ping:
		node := w.client(from)
		c := node.State(step)
		return (c.Mode != wire.Running || (c.PC == wire.Idle && !c.isBusy())) && node.tokens[to.Index()].Place(step).Home()
	case wire.Order:
		co := w.coordinator
		return (!co.Polls(step, to) || w.isNeedless(step, to)) && co.tokens[slices.Index(co.nodes, to)].Place(step).Home()
	}
	return false
}

// IsRunning reports whether a server or a client is enabled.
func (w *World) IsRunning(step *model.Step, node model.ID) bool {
	return w.mode(step, node) == wire.Running
}

// ResetFree returns an error unless every node is enabled and no reset is under way.
func (w *World) ResetFree(step *model.Step) error {
	nodes, co := w.sys.Servers(), w.coordinator
	if co != nil {
		nodes = co.nodes
		if order := co.State(step).Order; order.Mode != wire.Running {
			return fmt.Errorf("the coordinator's %v stands", order)
		}
		for _, token := range co.tokens {
			if p := token.Place(step); p.Out.Value.Mode != wire.Running || p.Back.Value.Yes {
				return fmt.Errorf("the %v is in transit", p)
			}
		}
	}
	for _, id := range nodes {
		if m := w.mode(step, id); m != wire.Running {
			return fmt.Errorf("%v is %v", id, m)
		}
	}
	return nil
}

// IsBusy reports whether a client is in a procedure.
func (w *World) IsBusy(step *model.Step, client model.ID) bool {
	return w.client(client).State(step).PC != wire.Idle
}

package world

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// addSpecifiedReset is section 5.2. A call disables its caller at once. Any other
// node that is disabled early, or enabled late, looks like a slow one, so the
// rest of the reset is one step, at any later time.
func (w *World) addSpecifiedReset() {
	w.sys.Assume("the global reset as section 5.2 specifies")
	type order struct {
		node model.ID
		tag  wire.Tag
	}
	resetServer := model.NewTask(w.sys, func(step *model.Step, to order) {
		node := w.server(to.node)
		node.LocalReset(step.As(to.node, w), to.tag)
		for _, slot := range node.outgoing {
			slot.Set(step, wire.Gossip{})
		}
	})
	resetClient := model.NewTask(w.sys, func(step *model.Step, id model.ID) {
		node := w.client(id)
		w.dropOperation(step, node)
		node.LocalReset(step.As(id, w))
		for _, token := range node.tokens {
			token.Put(step, model.Place[wire.Ping, wire.Pong]{})
		}
	})
	w.sys.Add(model.Rule{Name: "the reset takes effect", Fairness: w.fairness(w.sys.Servers()...), Weight: 0.2, Do: func(step *model.Step) {
		var arguments model.Set[wire.Tag]
		var latest wire.Tag
		for _, node := range w.servers {
			s := node.State(step)
			if latest = latest.Max(s.triple().Fin); s.Mode != wire.Running {
				arguments = arguments.With(s.triple().Fin)
			}
		}
		if len(arguments) == 0 {
			step.Disable()
			return
		}
		t := w.options.Survivor(model.Pick(step, arguments), latest)
		for _, node := range w.servers {
			resetServer.Later(step, order{node.id, t})
		}
		for _, node := range w.clients {
			resetClient.Later(step, node.id)
		}
		model.Emit(step, wire.ResetDone{Tag: t})
	}})
}

// dropOperation is what a client's user and the quorum service do when it is reset.
func (w *World) dropOperation(step *model.Step, node *clientNode) {
	if node.abort(step); w.options.Quorums == Specified {
		node.sent.Set(step, nil)
	}
}

type coordinatorNode struct {
	Coordinator
	nodes  model.Set[model.ID]
	tokens []*model.Token[wire.Order, wire.Report] // by node
}

// addWave gives the coordinator of a reset by messages its tokens.
func (w *World) addWave(coordinator Coordinator) {
	w.sys.Assume("the global reset by messages")
	leader := model.Server(0)
	co := &coordinatorNode{Coordinator: coordinator, nodes: model.NewSet(w.sys.Servers()...)}
	for _, node := range w.clients {
		co.nodes = co.nodes.With(node.id)
	}
	w.coordinator = co
	for _, id := range co.nodes {
		co.tokens = append(co.tokens, model.NewToken(w.sys, model.Circuit[wire.Order, wire.Report]{
			Name: "reset token", From: leader, To: id, Fairness: w.fairness(leader, id), Packets: w.options.Quorums == Packets,
			Depart: func(step *model.Step) wire.Order {
				if !co.Polls(step, id) || (!w.options.Plain && w.isNeedless(step, id)) {
					step.Disable()
				}
				return co.Order(step.As(leader, w), id)
			},
			Turn:   func(step *model.Step, o wire.Order) wire.Report { return w.deliverOrder(step.As(id, w), id, o) },
			Return: func(step *model.Step, r wire.Report) { co.OnReport(step.As(leader, w), id, r) },
		}))
	}
	if !w.options.Plain {
		w.sys.Reduced("idle tokens stay home")
	}
}

func (w *World) deliverOrder(step *model.Step, id model.ID, o wire.Order) wire.Report {
	if id.IsServer() {
		return w.server(id).OnOrder(step, o, w.server(id).carried(step))
	}
	if o.Mode == wire.Wiped && w.mode(step, id) != wire.Wiped {
		w.dropOperation(step, w.client(id))
	}
	return w.client(id).OnOrder(step, o, len(w.Away(step, id)) == 0)
}

// isNeedless reports whether the coordinator would order a running node to run.
func (w *World) isNeedless(step *model.Step, id model.ID) bool {
	return w.coordinator.State(step).Order.Mode == wire.Running && w.mode(step, id) == wire.Running
}

func (w *World) mode(step *model.Step, id model.ID) wire.Mode {
	if id.IsServer() {
		return w.server(id).State(step).Mode
	}
	return w.client(id).State(step).Mode
}

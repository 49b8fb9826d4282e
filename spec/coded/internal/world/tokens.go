package world

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// addTokens gives each client and server the token that Algorithm 2 assumes.
func (w *World) addTokens() {
	w.sys.Assume("quorums by Algorithm 2")
	if !w.options.Plain {
		w.sys.Reduced("idle tokens stay home")
		w.sys.Reduced("dead variables reset")
	}
	for _, node := range w.clients {
		for _, server := range w.servers {
			node.tokens = append(node.tokens, model.NewToken(w.sys, w.circuit(node, server)))
		}
	}
	if w.options.MarksAsked && !w.options.OnlyQueries && w.options.Quorums == Tokens && !w.options.Plain && !w.options.Timed {
		w.hastenReplies()
	}
}

func (w *World) circuit(client *clientNode, server *serverNode) model.Circuit[wire.Ping, wire.Pong] {
	i, j := client.id, server.id
	return model.Circuit[wire.Ping, wire.Pong]{
		Name: "token", From: i, To: j, Fairness: w.fairness(j), Packets: w.options.Quorums == Packets,
		Depart: func(step *model.Step) wire.Ping {
			if c := client.State(step); c.Mode != wire.Running || (!c.isBusy() && !w.options.Plain) {
				step.Disable()
			}
			return client.Ping(step.As(i, w), j)
		},
		Turn: func(step *model.Step, ping wire.Ping) wire.Pong {
			pong := server.OnPing(step.As(j, w), i, ping)
			change(step, server, w.forgetRequests)
			pong.Pong = w.corrupt(step, j, ping.Request.Value, pong.Pong)
			return pong
		},
		Return: func(step *model.Step, pong wire.Pong) {
			if w.options.MarksAsked && w.options.OnlyQueries && !wire.IsQuery(pong.Ping.Value.Phase) && client.State(step).Mode == wire.Running {
				change(step, client, func(c *ClientState) { c.Asked = c.Asked.With(j) })
			}
			client.OnPong(step.As(i, w), j, pong)
		},
	}
}

// forgetRequests drops what the next arrival overwrites.
func (w *World) forgetRequests(s *ServerState) {
	if w.options.Plain {
		return
	}
	if s.PingRx = make([]model.Maybe[wire.Request], len(w.clients)); !w.options.ResendsPongs {
		s.PongTx = make([]wire.Reply, len(w.clients))
	}
}

// hastenReplies delivers a reply at once if that changes nothing now, and, with
// the repair of line 52, could change nothing later.
func (w *World) hastenReplies() {
	w.sys.Reduced("unobservable deliveries made at once")
	hasten := model.NewTask(w.sys, func(step *model.Step, d delivery) {
		node := w.client(d.client)
		token := node.tokens[d.server.Index()]
		back := token.Place(step).Back
		if !back.Present {
			return
		}
		if c := node.State(step); c.replies() < w.options.Quorum && (!c.Asked.Has(d.server) || c.PongRx.At(d.server) == back.Value.Pong) {
			token.Arrive(step)
		}
	})
	model.On(w.sys, func(step *model.Step, e wire.Served) {
		hasten.Later(step, delivery{client: e.Client, server: e.Server})
	})
	model.On(w.sys, func(step *model.Step, e wire.Answered) {
		for _, j := range w.sys.Servers() {
			hasten.Later(step, delivery{client: e.Client, server: j})
		}
	})
}

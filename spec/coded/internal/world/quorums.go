package world

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Quorums is what carries out qrmAccess.
type Quorums uint8

// Package coded describes these.
const (
	Specified Quorums = iota
	Tokens
	Packets
)

// delivery is a request at a server.
type delivery struct {
	client, server model.ID
	request        wire.Request
	unheard        bool
}

// answer is a reply on its way to a client.
type answer struct {
	client, server model.ID
	reply          wire.Reply
}

func requestTo(server model.ID, m wire.Call) wire.Request {
	request := m.Bare()
	if len(m.Words) > 0 {
		request.Word = m.Words[server.Index()]
	}
	return request
}

// addQuorumService puts the service of Definition 2 in the place of lines 43 to 55.
// Besides the deliveries whose replies count, any request ever made may reach any
// server at any time, again and again, with its reply lost.
func (w *World) addQuorumService() {
	sys := w.sys
	sys.Assume("quorums as Definition 2 specifies: requests are lost, duplicated and reordered")
	deliver := w.addDeliveries(w.addReplies())
	for _, node := range w.clients {
		node.sent = model.NewQuietVar[[]wire.Call](sys, "sent", nil, node.id)
		serve := func(step *model.Step, j model.ID, m wire.Request) {
			deliver.Later(step, delivery{node.id, j, m, false})
		}
		if !w.options.Plain {
			node.calls = model.NewCalls(sys, model.CallCode[wire.Request, wire.Reply]{
				Awaited: node.awaited, Serve: serve, Fairness: func(j model.ID) model.Fairness { return w.fairness(j) },
				Hear: func(step *model.Step, j model.ID, reply wire.Reply) { w.count(step, answer{node.id, j, reply}) },
			})
		}
		for _, j := range sys.Servers() {
			if node.calls != nil {
				node.calls.Connect(sys, node.id)
			} else {
				sys.Add(model.Rule{Actor: j, Name: "answers", Peer: node.id, Fairness: w.fairness(j), Do: func(step *model.Step) {
					if m := node.awaited(step, j); m.Present {
						serve(step, j, m.Value)
					} else {
						step.Disable()
					}
				}})
			}
			sys.Add(model.Rule{Actor: j, Name: "gets a stray request of", Peer: node.id, Weight: 0.5, Fault: true, Do: func(step *model.Step) {
				if sent := node.sent.Get(step); len(sent) > 0 {
					deliver.Later(step, delivery{node.id, j, requestTo(j, model.Pick(step, sent)), true})
				} else {
					step.Disable()
				}
			}})
		}
	}
	model.On(sys, func(step *model.Step, e wire.Called) { w.client(e.Client).remember(step) })
}

func (node *clientNode) awaited(step *model.Step, j model.ID) (m model.Maybe[wire.Request]) {
	if c := node.State(step); c.Mode == wire.Running && c.PingTx.Present && !c.PongRx.At(j).Present {
		m = model.Some(requestTo(j, c.PingTx.Value))
	}
	return m
}

// renew follows the beginning and the end of a call.
func (node *clientNode) renew(step *model.Step) {
	if node.calls != nil {
		node.calls.Renew(step)
	}
}

// addDeliveries returns the task in which a running server answers a request.
func (w *World) addDeliveries(send *model.Task[answer]) *model.Task[delivery] {
	return model.NewTask(w.sys, func(step *model.Step, d delivery) {
		var reply wire.Reply
		if node := w.server(d.server); node.State(step).Mode == wire.Running {
			reply = node.OnRequest(step.As(d.server, w), d.client, d.request)
		}
		if !reply.Present {
			step.Disable()
			return
		}
		model.Emit(step, wire.Served{Server: d.server, Client: d.client, Request: d.request, Reply: reply, Unheard: d.unheard})
		if !d.unheard {
			send.Later(step, answer{d.client, d.server, w.corrupt(step, d.server, d.request, reply)})
		}
	})
}

// count gives a client a reply, and ends its call at a quorum of them.
func (w *World) count(step *model.Step, a answer) {
	model.Emit(step, wire.Counted{Client: a.client, Server: a.server})
	node := w.client(a.client)
	change(step, node, func(c *ClientState) {
		if c.PongRx = c.PongRx.With(a.server, a.reply); c.replies() >= w.options.Quorum {
			c.Aggregated, c.PongRx, c.PingTx = c.PongRx, model.NewPerServer(len(w.servers), wire.Reply{}), model.Maybe[wire.Call]{}
			node.renew(step)
		}
	})
	node.Wait(step.As(a.client, w))
}

// addReplies returns the task that sends a reply. Unless the system is Plain, it arrives at once.
func (w *World) addReplies() *model.Task[answer] {
	sys := w.sys
	if !w.options.Plain {
		return model.NewTask(sys, func(step *model.Step, a answer) { w.client(a.client).calls.Reply(step, a.server, a.reply) })
	}
	var inTransit []model.Var[wire.Replies]
	none := model.NewPerServer(len(w.servers), wire.Reply{})
	for _, node := range w.clients {
		replies := model.NewVar(sys, "replies", none, node.id)
		inTransit = append(inTransit, replies)
		for _, j := range sys.Servers() {
			sys.Add(model.Rule{Actor: node.id, Name: "gets the reply of", Peer: j, Fairness: w.fairness(j), Do: func(step *model.Step) {
				reply, c := replies.Get(step).At(j), node.State(step)
				if !reply.Present || c.Mode != wire.Running || !c.PingTx.Present {
					step.Disable()
					return
				}
				replies.Set(step, replies.Get(step).With(j, wire.Reply{}))
				w.count(step, answer{node.id, j, reply})
			}})
		}
	}
	// The service never takes a reply to one call for a reply to the next.
	model.On(sys, func(step *model.Step, e wire.Called) { inTransit[e.Client.Index()].Set(step, none) })
	return model.NewTask(sys, func(step *model.Step, a answer) {
		replies := inTransit[a.client.Index()]
		replies.Set(step, replies.Get(step).With(a.server, a.reply))
	})
}

// remember notes the current call, unless it is a query, which changes no server.
func (node *clientNode) remember(step *model.Step) {
	node.renew(step)
	m, sent := node.State(step).PingTx, node.sent.Get(step)
	isSame := func(old wire.Call) bool {
		return old.Bare() == m.Value.Bare() && slices.Equal(old.Words, m.Value.Words)
	}
	if m.Present && !wire.IsQuery(m.Value.Phase) && !slices.ContainsFunc(sent, isSame) {
		node.sent.Set(step, append(slices.Clip(sent), m.Value))
	}
}

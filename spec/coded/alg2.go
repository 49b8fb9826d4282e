package coded

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is Algorithm 2. The events that it raises go to config.above.

// serverBuffers are a server's part of lines 30 and 31.
//
//regspec:figure coded/alg2
type serverBuffers struct {
	gossipTx Gossip
	gossipRx model.PerServer[Triple]
	pingRx   perClient[model.Maybe[Request]]
	pongTx   perClient[Reply]
}

// clientBuffers are a client's part of lines 31 and 32.
//
//regspec:figure coded/alg2
type clientBuffers struct {
	pingTx             model.Maybe[call]
	pongRx, aggregated Replies
	// asked has the servers whose token is away, and left after phaseInit.
	asked model.Set[model.ID]
}

func (s server) gossip(step *model.Step, msg Triple) server {
	step.At(alg2, 36)
	s.gossipTx.Triple = msg
	return s
}

// qrmAccess suspends the client, which then goes on from pc.
func (c client) qrmAccess(step *model.Step, pc wire.Counter, msg call) client {
	step.At(alg2, 37)
	c.pc = pc
	model.Emit(step, Called{Client: step.Self(), Request: msg.Bare()})
	return c.phaseInit(step, msg).wait(step)
}

func (s server) reply(step *model.Step, j model.ID, m Record) server {
	step.At(alg2, 38)
	if ping := s.pingRx.at(j).Value; wire.IsQuery(ping.Phase) {
		s.pongTx = s.pongTx.with(j, model.Some(Record{Tag: m.Tag, Phase: ping.Phase}))
	} else {
		s.pongTx = s.pongTx.with(j, model.Some(Record{Tag: ping.Tag, Word: m.Word, Phase: ping.Phase}))
	}
	return s
}

func (s server) onGossipDeparture(step *model.Step) Gossip {
	step.At(alg2, 40)
	return s.gossipTx
}

func (s server) onGossipArrival(step *model.Step, j model.ID, m Triple) server {
	step.At(alg2, 41, 42)
	s.gossipRx = s.gossipRx.With(j, m)
	return s.config.above.onGossip(s, step)
}

func (c client) onPingDeparture(step *model.Step, j model.ID) (client, Ping) {
	step.At(alg2, 43)
	if c.config.FreshReplies {
		c.asked = c.asked.With(j)
	}
	return c, Ping{Request: load(step, j, c.pingTx)}
}

func (s server) onPongDeparture(step *model.Step, j model.ID) Pong {
	step.At(alg2, 44, 45)
	if !s.pingRx.at(j).Present {
		return Pong{}
	}
	step.At(alg2, 46)
	return Pong{Ping: model.Some(s.pingRx.at(j).Value.Record), Pong: s.pongTx.at(j)}
}

func (s server) onPingArrival(step *model.Step, j model.ID, pingpong Ping) server {
	step.At(alg2, 47, 48)
	s.pingRx = s.pingRx.with(j, pingpong.Request)
	if s.config.ClearsPong {
		s.pongTx = s.pongTx.with(j, Reply{})
	}
	if step.At(alg2, 49); s.pingRx.at(j).Present {
		var m Reply
		s, m = s.config.above.onRequest(s, step.At(alg2, 50), j, s.pingRx.at(j).Value)
		model.Emit(step, Served{Server: step.Self(), Client: j, Request: pingpong.Request.Value, Reply: m})
		if m.Present {
			s = s.reply(step, j, m.Value)
		}
	}
	return s
}

func (c client) onPongArrival(step *model.Step, j model.ID, pingpong Pong) client {
	step.At(alg2, 51, 52)
	sent, ping, pong := load(step, j, c.pingTx), pingpong.Ping, pingpong.Pong
	if sent.Present == ping.Present && sent.Value.Record == ping.Value &&
		(!pong.Present || pong.Value.Tag == noTag || wire.IsQuery(ping.Value.Phase) || ping.Value.Tag == pong.Value.Tag) &&
		(!c.config.FreshReplies || c.asked.Has(j)) {
		c.pongRx = c.pongRx.With(j, pong)
		if pong.Present {
			model.Emit(step, Counted{Client: step.Self(), Server: j})
		}
	}
	if c.config.FreshReplies {
		c.asked = c.asked.Without(j)
	}
	if step.At(alg2, 53); c.pongRx.Count(func(pong Reply) bool { return pong.Present }) >= c.config.Quorum {
		step.At(alg2, 54)
		if c.config.WholeReplies {
			c.aggregated = c.pongRx
		} else {
			c.aggregated = wordsOf(c.pongRx)
		}
		return c.clear(step.At(alg2, 55)).wait(step)
	}
	return c
}

func (c client) clear(step *model.Step) client {
	step.At(alg2, 57)
	c.pongRx, c.pingTx = model.NewPerServer(c.config.N, Reply{}), model.Maybe[call]{}
	if c.config.FreshReplies {
		c.asked = nil
	}
	return c
}

func (c client) phaseInit(step *model.Step, m call) client {
	step.At(alg2, 58)
	c.pongRx, c.pingTx = model.NewPerServer(c.config.N, Reply{}), model.Some(m)
	if c.config.FreshReplies {
		c.asked = nil
	}
	return c
}

// wait lets a suspended client go on once pingTx is ⊥.
func (c client) wait(step *model.Step) client {
	if step.At(alg2, 59); c.pc == wire.Idle || c.pingTx.Present {
		return c
	}
	x := c.aggregated
	c.aggregated = nil
	model.Emit(step, Answered{Client: step.Self(), Request: c.pc.Call(c.tag).Bare(), Replies: x})
	return c.config.above.goOn(c, step, x)
}

func load(step *model.Step, j model.ID, m model.Maybe[call]) model.Maybe[Request] {
	step.At(alg2, 60)
	request := m.Value.Bare()
	if len(m.Value.Words) > 0 {
		request.Word = m.Value.Words[j.Index()]
	}
	return model.Maybe[Request]{Value: request, Present: m.Present}
}

// wordsOf drops the tag of each reply.
func wordsOf(replies Replies) Replies {
	for j, reply := range replies.All() {
		if reply.Present {
			replies = replies.With(j, model.Some(Record{Tag: noTag, Word: reply.Value.Word, Phase: reply.Value.Phase}))
		}
	}
	return replies
}

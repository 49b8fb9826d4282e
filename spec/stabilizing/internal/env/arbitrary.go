package env

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// corrupt declares the arbitrary start. Its first stage gives each junk value a
// sequence number, and servers and links then draw on those pairs.
func (r *SWSR[V]) corrupt() {
	sys, junk := r.Sys, model.NewVar[[]wire.Pair[V]](r.Sys, r.Label("junk"), nil)
	pair := func(step *model.Step) wire.Pair[V] { return model.Pick(step, junk.Get(step)) }
	pairOrNone := func(step *model.Step) model.Maybe[wire.Pair[V]] {
		if step.Either() {
			return model.Some(pair(step))
		}
		return model.Maybe[wire.Pair[V]]{}
	}
	sys.Start(model.Nobody, func(step *model.Step) {
		var pairs []wire.Pair[V]
		for _, v := range r.Junk {
			pairs = append(pairs, model.Pick(step, r.anyNumber(v)))
		}
		junk.Set(step, pairs)
	})
	for i, server := range r.servers {
		sys.Start(model.Server(i), func(step *model.Step) { server.set(step, pair(step), pairOrNone(step)) })
	}
	for range r.config.Stale {
		sys.Start(model.Nobody, func(step *model.Step) {
			switch step.Choose(6) {
			case 1:
				r.reads.plantReply(step, wire.Ack[V]{Read: true, LastVal: model.Some(pair(step)), HelpingVal: pairOrNone(step)})
			case 2:
				r.writes.plantReply(step, wire.Ack[V]{HelpingVal: pairOrNone(step)})
			case 3:
				r.reads.plantRequest(step, wire.Request[V]{Kind: wire.Read, NewRead: step.Either()})
			case 4:
				r.writes.plantRequest(step, wire.Request[V]{Kind: wire.Write, Val: pair(step)})
			case 5:
				r.writes.plantRequest(step, wire.Request[V]{Kind: wire.NewHelpVal, Val: pair(step)})
			}
		})
	}
	sys.Start(model.Nobody, func(step *model.Step) {
		if junk.Set(step, nil); r.config.Modulus > 0 {
			reader, store := r.reader(step)
			reader.Corrupt(model.Pick(step, r.anyNumber(r.AnyJunk(step))))
			store()
		}
	})
}

// anyTag is the tag of a message of the initial state. Only differences matter, so
// the client's own starts at 0, which also stands for every tag that it will not reach.
func (c *channel[V]) anyTag(step *model.Step) wire.Tag {
	if !c.config.Tagged {
		return 0
	}
	return wire.Tag(step.Choose(c.config.Collide + 1))
}

// plantRequest leaves a request in any link.
func (c *channel[V]) plantRequest(step *model.Step, m wire.Request[V]) {
	at := model.Pick(step, c.links)
	if m.Acknowledged() {
		m.Tag = c.anyTag(step)
	}
	l := at.Get(step)
	l.requests = append(slices.Clip(l.requests), m)
	at.Set(step, l)
}

// plantReply leaves a reply in any link.
func (c *channel[V]) plantReply(step *model.Step, m wire.Ack[V]) {
	server := model.Server(step.Choose(len(c.links)))
	m.Tag = c.anyTag(step)
	l := c.links[server.Index()].Get(step)
	l.replies = append(slices.Clip(l.replies), m)
	c.store(step, server, l)
}

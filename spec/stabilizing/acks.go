//regspec:figure stabilizing/fig2
//regspec:figure stabilizing/fig3
//regspec:figure stabilizing/fig3-sync
//regspec:figure stabilizing/fig5

package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// client is the ss_broadcast, wait and return that writers and readers share.
type client[V comparable] struct {
	config  *Config `model:"const"`
	tag     wire.Tag
	awaited int
	heard   acks[V]
	out     wire.Output[V]
}

func (c *client[V]) size() (n, t int) { return c.config.N, c.config.T }

func (c *client[V]) ssBroadcast(m request[V]) {
	if c.config.TaggedAcks && m.Acknowledged() {
		c.tag++
		m.Tag = c.tag
	}
	c.out.Broadcast = model.Some(m)
}

// wait asks for replies from so many different servers. AfterWait goes on from there.
func (c *client[V]) wait(servers int) { c.awaited, c.out.Wait = servers, wire.Wait{From: servers} }

func (c *client[V]) waitOrTimeOut(servers int) {
	c.wait(servers)
	c.out.Wait.Timed = true
}

func (c *client[V]) returns(v V) { c.out.Result = model.Some(v) }

// Hear takes one server's reply to the latest request.
func (c *client[V]) Hear(m ack[V]) (replies acks[V], over bool) {
	if c.awaited == 0 {
		return nil, false
	}
	c.heard = append(slices.Clip(c.heard), m)
	if len(c.heard) == c.awaited {
		return c.TimeOut(), true
	}
	return nil, false
}

// TimeOut ends the wait with the replies so far.
func (c *client[V]) TimeOut() (replies acks[V]) {
	replies, c.heard, c.awaited = c.heard, nil, 0
	return replies
}

// Flush hands the host what the last call asked for.
func (c *client[V]) Flush() (out wire.Output[V]) {
	out, c.out = c.out, wire.Output[V]{}
	return out
}

// matcher finds, among one server's replies, the one to the latest request.
type matcher struct{ config *Config }

// Asked notes a request.
func (m matcher) Asked(p wire.Pairing, request wire.Tag) wire.Pairing {
	if m.config.TaggedAcks {
		return wire.Pairing{Owed: 1, Tag: request}
	}
	// Section 3.1: a server's k-th reply answers the k-th request.
	p.Owed++
	return p
}

// Answers notes a reply, and reports whether it is the one.
func (m matcher) Answers(p wire.Pairing, reply wire.Tag) (wire.Pairing, bool) {
	if p.Owed == 0 || m.config.TaggedAcks && reply != p.Tag {
		return p, false
	}
	p.Owed--
	return p, p.Owed == 0
}

// answer addresses a server's reply to a request.
func answer[V comparable](config *Config, m request[V], reply ack[V]) ack[V] {
	if config.TaggedAcks {
		reply.Tag = m.Tag
	}
	return reply
}

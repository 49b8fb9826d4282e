//regspec:wiring

package coded

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Greeting is what each server gossips when the services run alone, and
// Greeting.Pre its answer to a query.
var Greeting = Triple{Pre: Tag{Z: 1, Writer: model.Client(0)}}

// echo is the least user that keeps Algorithm 2's terms of service. Each
// operation is one call: a query for a read, and a pre-write for a write.
func echo() user {
	return user{
		write: func(c client, step *model.Step, s model.Value) client {
			c.secret, c.tag = s, Tag{Z: int(s), Writer: step.Self()}
			return c.qrmAccess(step, wire.PreWrite, call{Tag: c.tag, Words: c.config.phi.Split(step, s), Phase: Pre})
		},
		read: func(c client, step *model.Step) client {
			return c.qrmAccess(step, wire.ReadQuery, call{Tag: noTag, Phase: Qry, Reader: true})
		},
		goOn: func(c client, step *model.Step, _ Replies) client { return c.finish(step, model.Initial) },
		onRequest: func(s server, _ *model.Step, _ model.ID, m Request) (server, Reply) {
			if m.Phase == Qry {
				m.Tag = Greeting.Pre
			}
			return s, model.Some(Record{Tag: m.Tag, Phase: m.Phase})
		},
		onGossip: func(s server, step *model.Step) server {
			s.gossipRx = s.gossipRx.With(step.Self(), Greeting)
			return s.gossip(step, Greeting)
		},
	}
}

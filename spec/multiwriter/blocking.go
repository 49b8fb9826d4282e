//regspec:wiring

package multiwriter

import (
	"cmp"

	"github.com/regspec/regspec/model"
)

// blocked is a client under the reading in which line 7 of Algorithm 2 is a call that
// blocks: no other handler of Algorithm 2 starts until the write has run on to line 9.
// The handlers are the same. Only the moment at which a WRITE_ACK reaches them differs.
type blocked struct {
	client
	// queued has the acknowledgements that came during line 7.
	queued model.Set[queuedAck]
}

type queuedAck struct {
	from model.ID
	t    int
}

func (a queuedAck) Compare(other queuedAck) int {
	return cmp.Or(a.from.Compare(other.from), cmp.Compare(a.t, other.t))
}

func (b blocked) receive(step *model.Step, s model.ID, m model.Message) blocked {
	if ack, isAck := m.(WriteAck); isAck && b.phase == inEmbeddedRead {
		return blocked{b.client, b.queued.With(queuedAck{s, ack.T})}
	}
	if b.client = b.client.receive(step, s, m); b.phase == inEmbeddedRead {
		return b
	}
	for ack := range b.queued.All() {
		b.client = b.client.receive(step, ack.from, WriteAck{ack.t})
	}
	return blocked{client: b.client}
}

// blocking gives a client's role that reading.
func blocking(role model.Role[client]) model.Role[blocked] {
	return model.Role[blocked]{
		Initial: blocked{client: role.Initial}, Script: role.Script, Receive: blocked.receive,
		Invoke: func(b blocked, step *model.Step, op model.Operation) blocked {
			return blocked{client: role.Invoke(b.client, step, op)}
		},
		Lies:     func(b blocked) []model.Message { return role.Lies(b.client) },
		LastLies: func(b blocked, incoming model.Message) [][]model.Message { return role.LastLies(b.client, incoming) },
		EndsWait: func(before, after blocked) bool { return role.EndsWait(before.client, after.client) },
		Forget: func(b blocked, upcoming model.Script) blocked {
			return blocked{role.Forget(b.client, upcoming), b.queued}
		},
		Ignores: func(b blocked, upcoming model.Script, s model.ID, m model.Message) bool {
			return role.Ignores(b.client, upcoming, s, m)
		},
		Hastens: func(b blocked, upcoming model.Script, m model.Message) bool {
			return role.Hastens(b.client, upcoming, m)
		},
		Absorbs: func(b blocked, upcoming model.Script, s model.ID, m model.Message) bool {
			return role.Absorbs(b.client, upcoming, s, m)
		},
	}
}

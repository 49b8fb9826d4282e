package coded

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is Algorithm 1. It leaves qrmAccess to a service, which is Algorithm 2.

func (c client) casWriter(step *model.Step, s model.Value) client {
	step.At(alg1, 1)
	c.secret = s
	return c.qrmAccess(step.At(alg1, 2), wire.WriteQuery, call{Tag: noTag, Phase: Qry})
}

// casWriterGoesOn runs when the call in which the writer waits has returned Q.
func (c client) casWriterGoesOn(step *model.Step, Q Replies) client {
	switch c.pc {
	case wire.WriteQuery:
		step.At(alg1, 2)
		z, i := MaxTag(Q).Z, step.Self()
		step.At(alg1, 3)
		c.tag = Tag{Z: z + 1, Writer: i, Life: c.life}
		return c.qrmAccess(step, wire.PreWrite, call{Tag: c.tag, Words: c.config.phi.Split(step, c.secret), Phase: Pre})
	case wire.PreWrite:
		return c.qrmAccess(step.At(alg1, 4), wire.WriteFinalize, call{Tag: c.tag, Phase: Fin})
	}
	return c.finish(step.At(alg1, 5), c.secret)
}

func (c client) casReader(step *model.Step) client {
	step.At(alg1, 6, 7)
	return c.qrmAccess(step, wire.ReadQuery, call{Tag: noTag, Phase: Qry, Reader: true})
}

// casReaderGoesOn runs when the call in which the reader waits has returned Q.
func (c client) casReaderGoesOn(step *model.Step, Q Replies) client {
	if c.pc == wire.ReadQuery {
		step.At(alg1, 7)
		c.tag = MaxTag(Q)
		return c.qrmAccess(step.At(alg1, 8), wire.ReadFinalize, call{Tag: c.tag, Phase: Fin, Reader: true})
	}
	if step.At(alg1, 9); Shares(Q) >= c.config.K {
		return c.finish(step, c.config.decode(Q))
	}
	return c.finish(step.At(alg1, 10), model.Bottom)
}

// casOnRequest returns the argument of reply.
//
//regspec:figure coded/alg1
func (s server) casOnRequest(step *model.Step, m Request) (server, Reply) {
	switch {
	case m.Phase == Qry:
		return s, s.casOnQuery(step)
	case m.Phase == Pre:
		return s.casOnPreWrite(step, m.Record)
	case m.Reader:
		return s.casOnReaderFinalize(step, m.Record)
	}
	return s.casOnWriterFinalize(step, m.Record)
}

func (s server) casOnQuery(step *model.Step) Reply {
	step.At(alg1, 12)
	return model.Some(Record{Tag: s.S.Max(Fin), Phase: Qry})
}

func (s server) casOnPreWrite(step *model.Step, m Record) (server, Reply) {
	step.At(alg1, 13, 14)
	if _, found := s.S.Find(m.Tag); !found {
		s.S = s.S.with(m)
	}
	step.At(alg1, 15)
	return s, model.Some(m)
}

func (s server) casOnWriterFinalize(step *model.Step, m Record) (server, Reply) {
	step.At(alg1, 16, 17)
	if r, found := s.S.Find(m.Tag); found && r.Phase == Pre {
		step.At(alg1, 18)
		s.S = s.S.without(r).with(Record{Tag: m.Tag, Word: r.Word, Phase: Fin})
	} else {
		step.At(alg1, 19)
		s.S = s.S.with(Record{Tag: m.Tag, Phase: Fin})
	}
	step.At(alg1, 20).Broadcast(wire.Finalized{Tag: m.Tag})
	return s, model.Some(m)
}

func (s server) casOnReaderFinalize(step *model.Step, m Record) (_ server, reply Reply) {
	step.At(alg1, 21, 22)
	if s.config.ServesInitial && m.Tag == t0 {
		return s, model.Some(s.defaultTriple(step))
	}
	if r, found := s.S.Find(m.Tag); found && r.Word != "" {
		step.At(alg1, 23)
		s.S = s.S.without(r).with(Record{Tag: m.Tag, Word: r.Word, Phase: Fin})
		step.At(alg1, 24)
		reply = model.Some(Record{Tag: m.Tag, Word: r.Word, Phase: Fin})
	} else {
		step.At(alg1, 25, 26)
		s.S = s.S.with(Record{Tag: m.Tag, Phase: Fin})
		step.At(alg1, 27)
		reply = model.Some(m)
	}
	step.At(alg1, 28).Broadcast(wire.Finalized{Tag: m.Tag})
	return s, reply
}

func (s server) casOnGossip(step *model.Step, t Tag) server {
	step.At(alg1, 29)
	if r, found := s.S.Find(t); found {
		s.S = s.S.without(r).with(Record{Tag: t, Word: r.Word, Phase: Fin})
	} else {
		s.S = s.S.with(Record{Tag: t, Phase: Fin})
	}
	return s
}

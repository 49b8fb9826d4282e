package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is Algorithm 3.

func (c client) writer(step *model.Step, s model.Value) client {
	step.At(alg3, 60)
	c.secret = s
	return c.qrmAccess(step.At(alg3, 61), wire.WriteQuery, call{Tag: noTag, Phase: Qry})
}

// writerGoesOn runs when the call in which the writer waits has returned Q.
func (c client) writerGoesOn(step *model.Step, Q Replies) client {
	switch c.pc {
	case wire.WriteQuery:
		step.At(alg3, 61)
		z, i := MaxTag(Q).Z, step.Self()
		step.At(alg3, 62)
		c.tag = Tag{Z: z + 1, Writer: i, Life: c.life}
		return c.qrmAccess(step, wire.PreWrite, call{Tag: c.tag, Words: c.config.phi.Split(step, c.secret), Phase: Pre})
	case wire.PreWrite:
		return c.qrmAccess(step.At(alg3, 63), wire.WriteFinalize, call{Tag: c.tag, Phase: Fin})
	case wire.WriteFinalize:
		return c.qrmAccess(step.At(alg3, 64), wire.WriteFINALIZE, call{Tag: c.tag, Phase: FIN})
	}
	return c.finish(step.At(alg3, 65), c.secret)
}

func (c client) reader(step *model.Step) client {
	step.At(alg3, 66, 67)
	return c.qrmAccess(step, wire.ReadQuery, call{Tag: noTag, Phase: Qry, Reader: true})
}

// readerGoesOn runs when the call in which the reader waits has returned Q.
func (c client) readerGoesOn(step *model.Step, Q Replies) client {
	if c.pc == wire.ReadQuery {
		step.At(alg3, 67)
		c.tag = MaxTag(Q)
		return c.qrmAccess(step.At(alg3, 68), wire.ReadFinalize, call{Tag: c.tag, Phase: Fin, Reader: true})
	}
	if step.At(alg3, 68); Shares(Q) < c.config.K {
		return c.finish(step, model.Bottom)
	}
	return c.finish(step.At(alg3, 69), c.config.decode(Q))
}

// onRequest returns the argument of reply.
//
//regspec:figure coded/alg3
func (s server) onRequest(step *model.Step, m Request) (server, Reply) {
	switch m.Phase {
	case Qry:
		return s, s.onQuery(step, m.Reader)
	case Pre:
		return s.onPreWrite(step, m.Tag, m.Word)
	}
	return s.onFinalize(step, m.Tag, m.Phase, m.Reader)
}

func (s server) onQuery(step *model.Step, reader bool) Reply {
	step.At(alg3, 73, 74)
	if reader {
		return model.Some(Record{Tag: s.maxPhase(step, Fin, FIN), Phase: Qry})
	}
	step.At(alg3, 75)
	return model.Some(Record{Tag: s.maxPhase(step, Pre, Fin, FIN), Phase: Qry})
}

func (s server) onPreWrite(step *model.Step, t Tag, w Word) (server, Reply) {
	step.At(alg3, 76, 77)
	s = s.updatePhase(step, t, w, Pre)
	step.At(alg3, 78)
	return s, model.Some(Record{Tag: t, Phase: Pre})
}

func (s server) onFinalize(step *model.Step, t Tag, d Phase, reader bool) (server, Reply) {
	step.At(alg3, 79, 80)
	s = s.updatePhase(step, t, "", d)
	if s.config.ServesInitial && t == t0 && reader {
		return s, model.Some(s.defaultTriple(step))
	}
	step.At(alg3, 81)
	if r, found := s.S.Find(t); found && (s.config.ServesFinal || r.Phase == d) && reader {
		return s, model.Some(Record{Tag: t, Word: r.Word, Phase: d})
	}
	return s, model.Some(Record{Tag: t, Phase: d})
}

// onGossip finds the paper's pre[k], fin[k] and FIN[k] in gossipRx[k].
func (s server) onGossip(step *model.Step) server {
	step.At(alg3, 82)
	i, own, heard := step.Self(), s.gossipRx.At(step.Self()), highestOfEach(s.gossipRx)
	step.At(alg3, 83)
	own.Pre = heard.Pre.Max(heard.Fin).Max(heard.FIN).Max(s.maxPhase(step, Pre, Fin, FIN))
	s = s.updatePhase(step.At(alg3, 84), own.Pre, "", Pre)
	step.At(alg3, 85)
	own.Fin = heard.Fin.Max(heard.FIN).Max(s.maxPhase(step, Fin, FIN))
	s = s.updatePhase(step.At(alg3, 86), own.Fin, "", Fin)
	step.At(alg3, 87)
	own.FIN = heard.FIN.Max(s.maxPhase(step, FIN)).Max(s.finOfQuorum(s.gossipRx.With(i, own)))
	s.gossipRx = s.gossipRx.With(i, own)
	s = s.updatePhase(step.At(alg3, 88), own.FIN, "", FIN)
	if s.config.Algorithm == Bounded {
		s = s.resetOrPrune(step) // Fig. 3, item 2
	}
	step.At(alg3, 89)
	return s.gossip(step, s.tagTuple(step))
}

func (s server) maxPhase(step *model.Step, phs ...Phase) Tag {
	step.At(alg3, 91)
	for _, r := range slices.Backward(s.S) {
		if slices.Contains(phs, r.Phase) {
			return r.Tag
		}
	}
	return t0
}

func (s server) tagTuple(step *model.Step) Triple {
	step.At(alg3, 92)
	return Triple{Pre: s.maxPhase(step, Pre, Fin, FIN), Fin: s.maxPhase(step, Fin, FIN), FIN: s.maxPhase(step, FIN)}
}

func (s server) updatePhase(step *model.Step, t Tag, w Word, u Phase) server {
	step.At(alg3, 93)
	if s.config.ServesInitial && t == t0 {
		return s
	}
	old, found := s.S.Find(t)
	if found && old.Word != "" && w == "" {
		return s.store(step, s.S.put(Record{Tag: t, Word: old.Word, Phase: s.upgradePhase(step, old.Phase, u)}))
	}
	if s.config.KeepsPhase && found {
		u = s.upgradePhase(step, old.Phase, u)
	}
	return s.store(step, s.S.put(Record{Tag: t, Word: w, Phase: u}))
}

func (s server) upgradePhase(step *model.Step, old, next Phase) Phase {
	step.At(alg3, 94, 95)
	switch {
	case old == Pre && next == Fin:
		return Fin
	case old == Fin && next == FIN:
		return FIN
	case s.config.SkipsPhase && old == Pre && next == FIN:
		return FIN
	}
	return old
}

func highestOfEach(gossip model.PerServer[Triple]) (highest Triple) {
	for _, triple := range gossip {
		highest = highest.Max(triple)
	}
	return highest
}

// finOfQuorum returns the tag that a quorum reports as its fin[k], or else t0.
func (s server) finOfQuorum(gossip model.PerServer[Triple]) (t Tag) {
	for _, triple := range gossip {
		if gossip.Count(func(other Triple) bool { return other.Fin == triple.Fin }) >= s.config.Quorum {
			t = t.Max(triple.Fin)
		}
	}
	return t
}

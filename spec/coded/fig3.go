package coded

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file is Fig. 3, with the localReset of section 5.2.1.

// Top returns t_top, the tag at which an overflow begins.
func (c *Config) Top() Tag {
	if c.StopsAtTop {
		return Tag{Z: c.MaxInt, Writer: model.Client(0)}
	}
	// The last client runs on the node with the highest identifier.
	return Tag{Z: c.MaxInt, Writer: model.Client(len(c.Clients) - 1)}
}

// boundedOnRequest is Algorithm 3's handling of a request, with line 75 modified.
//
//regspec:figure coded/fig3
func (s server) boundedOnRequest(step *model.Step, m Request) (server, Reply) {
	if m.Phase == Qry && !m.Reader && !s.answersWriters(step) {
		return s, Reply{}
	}
	s, reply := s.onRequest(step, m)
	if s.config.PrunesAlways && m.Phase != Qry {
		s = s.store(step, s.config.Relevant(s.S))
	}
	return s, reply
}

func (s server) answersWriters(step *model.Step) bool {
	step.At(fig3, 1)
	if s.config.StopsAtTop {
		return s.maxPhase(step, Pre, Fin, FIN).Less(s.config.Top())
	}
	return !s.config.Top().Less(s.maxPhase(step, Pre, Fin, FIN))
}

// resetOrPrune runs between lines 88 and 89.
func (s server) resetOrPrune(step *model.Step) server {
	step.At(fig3, 2)
	own := s.tagTuple(step)
	overflows := !own.Pre.Less(s.config.Top())
	agreed := s.gossipRx.Count(func(gossip Triple) bool { return gossip == own }) == s.config.N
	// Section 12.1 adds the last condition.
	if (overflows && agreed && own.Fin == own.FIN) || s.lives.reach(s.config.MaxInt) {
		return s.globalReset(step, own.Fin)
	}
	return s.store(step, s.config.Relevant(s.S))
}

// globalReset disables its caller, so t stays the caller's highest 'fin' tag.
func (s server) globalReset(step *model.Step, t Tag) server {
	model.Emit(step, ResetCalled{Server: step.Self(), Tag: t})
	s.mode = wire.Calling
	return s
}

// survivor returns the tag that a reset keeps, given its argument so far and the
// highest 'fin' tag of one more disabled server.
//
//regspec:figure coded/fig3
func (c *Config) survivor(argument, finalized Tag) Tag {
	if c.ResetsToLatest {
		return argument.Max(finalized)
	}
	return argument
}

func (s server) localReset(step *model.Step, t Tag) server {
	step.At(fig3, 2)
	r, found := s.S.Find(t)
	if s.config.ResetsToLatest {
		// The servers have not agreed on this tag, so some may not know it as 'FIN'.
		r.Phase, found = FIN, true
	}
	var kept Store
	if found && t != t0 {
		kept = Store{{Tag: Tag{Z: 1, Writer: t.Writer, Life: t.Life}, Word: r.Word, Phase: r.Phase}}
	}
	fresh := newServer(s.config).holding(kept)
	if !s.config.ResetsBuffers {
		fresh.gossipTx, fresh.gossipRx = s.gossipTx, s.gossipRx
	}
	return fresh
}

// localReset stops the client's operation.
//
//regspec:figure coded/fig3
func (c client) localReset() client {
	return newClient(c.config)
}

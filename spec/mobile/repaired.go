//regspec:replaces mobile/fig3 mobile/fig4b mobile/fig5a mobile/fig5b

package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// The votes that a server needs. The hosts of this period and the last can lie to
// it, and over two periods those of a third.
var (
	OnePeriod  = model.NewThreshold("onePeriod(f) = 2f+1")
	TwoPeriods = model.NewThreshold("twoPeriods(f) = 3f+1")
)

// keeper is a server of the repaired algorithm, which Figures 3 to 5 become with
// all their repairs. It keeps the newest three pairs that came from the writer or
// from enough servers, and shows them to whoever asks.
type keeper struct {
	config *Config `model:"const"`
	state.Keeper
}

// everyPeriod runs at each move of the agents.
func (s keeper) everyPeriod(step *model.Step, cured bool) keeper {
	if cured {
		s.Pairs, s.Votes = state.InitialPairs, nil
	}
	echo := wire.Echo{Val: s.Val, Old: model.Some(s.Old)}
	s.Earlier = nil
	// With Δ < 2δ the agents can move twice before the forwards of a write are all in.
	if s.config.Period < 2*s.config.Delta {
		if s.config.Aware {
			s.Earlier = s.Votes
		} else {
			// In CUM no server can trust what it remembers, so the senders repeat themselves.
			echo.Earlier, s.Echoed = s.Echoed, model.NewSet(s.Val, s.Old)
		}
	}
	s.Votes = nil
	step.Broadcast(echo)
	if !s.config.Aware {
		s.Vouched = state.InitialPairs
		step.Wait(s.config.Delta)
	}
	return s
}

// afterWait, in CUM, drops all that an agent may have left. The echoes are in.
func (s keeper) afterWait(*model.Step) keeper {
	s.Pairs = s.Vouched
	return s
}

func (s keeper) onEcho(j model.ID, m wire.Echo) keeper {
	s.Votes = s.Votes.With(j, m.Val).With(j, m.Old.Value)
	for p := range m.Earlier.All() {
		s.Earlier = s.Earlier.With(j, p)
	}
	return s
}

func (s keeper) onWrite(step *model.Step, m wire.Write) keeper {
	step.Broadcast(wire.WriteFw(m))
	return s.keep(m.Pair)
}

func (s keeper) onWriteFw(j model.ID, m wire.WriteFw) keeper {
	s.Votes = s.Votes.With(j, m.Pair)
	return s
}

// whenOccurring is a standing rule.
func (s keeper) whenOccurring(*model.Step) keeper {
	for _, vote := range s.Votes.Union(s.Earlier) {
		if s.Votes.Of(vote.Pair).Count() >= OnePeriod.Of(s.config.F) || vote.By.Count() >= TwoPeriods.Of(s.config.F) {
			s = s.keep(vote.Pair)
		}
	}
	return s
}

func (s keeper) keep(p Pair) keeper {
	s.Pairs = newest(s.Pairs, p)
	if !s.config.Aware {
		s.Vouched = newest(s.Vouched, p)
	}
	return s
}

// newest returns the newest three of some pairs and p.
func newest(ps state.Pairs, p Pair) state.Pairs {
	switch {
	case p.SN > ps.Val.SN:
		ps = state.Pairs{Val: p, Old: ps.Val, Older: ps.Old}
	case p == ps.Val || p == ps.Old:
	case p.SN > ps.Old.SN:
		ps.Old, ps.Older = p, ps.Old
	case p.SN > ps.Older.SN:
		ps.Older = p
	}
	return ps
}

func (s keeper) onRead(j Reading) keeper {
	s.Asked = askedAnew(s.Asked, j)
	return s
}

// askedAnew notes a READ, in place of any entry for it that an agent has left.
func askedAnew(asked model.Set[state.Ask], j Reading) model.Set[state.Ask] {
	ask := state.Ask{Reading: j}
	return asked.Without(ask).With(ask)
}

// everyTick answers each READ for δ ticks. One of those answers leaves exactly δ
// after the read began, and so arrives while the reader listens.
func (s keeper) everyTick(step *model.Step) keeper {
	for ask := range s.Asked.All() {
		step.Send(ask.Reading.Client, wire.Reply{Val: s.Val, Old: model.Some(s.Old), Older: model.Some(s.Older)})
	}
	s.Asked = aged(s.Asked, s.config.Delta)
	return s
}

// aged returns the READs that will be less than δ old in the next tick.
func aged(asked model.Set[state.Ask], delta int) model.Set[state.Ask] {
	var next model.Set[state.Ask]
	for ask := range asked.All() {
		if ask.Age++; ask.Age < delta {
			next = next.With(ask)
		}
	}
	return next
}

// readLate begins a read. The writer runs Figure 4(a).
func (c client) readLate(step *model.Step) client {
	c.Reading, c.Early = true, true
	step.Broadcast(wire.Read{Reading: Reading{Client: step.Self()}})
	step.Wait(c.config.Delta)
	return c
}

// endReadLate discards what came in the first δ, which may have been sent before
// the read began, and decides on what comes in the second.
func (c client) endReadLate(step *model.Step) client {
	if c.Early {
		c.Reply, c.Early = nil, false
		step.Wait(c.config.Delta)
		return c
	}
	step.Return(selectValue(step, c.Reply, c.config.Reply))
	c.Reading = false
	return c
}

func (c client) onReplyLate(_ *model.Step, j model.ID, m wire.Reply) client {
	c.Reply = c.Reply.With(j, m.Val)
	for _, p := range [...]model.Maybe[Pair]{m.Old, m.Older} {
		if p.Present {
			c.Reply = c.Reply.With(j, p.Value)
		}
	}
	return c
}

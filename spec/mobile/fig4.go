package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// write is Figure 4(a) up to its wait.
func (c client) write(step *model.Step, v model.Value) client {
	step.At(fig4a, 1)
	c.Csn++
	step.At(fig4a, 2).Broadcast(wire.Write{Pair: Pair{Val: v, SN: c.Csn}})
	step.At(fig4a, 3).Wait(c.config.Delta)
	return c
}

func (c client) endWrite(step *model.Step) client {
	step.At(fig4a, 4).Return(wire.Bottom)
	return c
}

func (s server) onWrite(step *model.Step, m wire.Write) server {
	step.At(fig4b, 1)
	if !s.config.ShiftOnce || s.Val != m.Pair {
		if s.config.KeepThree {
			s.Older = s.Old
		}
		s.Old = s.Val
	}
	s.Val, s.Cured = m.Pair, false
	if s.config.KeepWrites {
		s = s.vouchFor(m.Pair)
	}
	step.At(fig4b, 2)
	for j := range s.PendingRead.Union(s.EchoRead).All() {
		step.At(fig4b, 3).Send(j.Client, wire.Reply{ID: j.ID, Val: s.Val})
	}
	step.At(fig4b, 5).Broadcast(wire.WriteFw(m))
	return s
}

func (s server) onWriteFw(step *model.Step, j model.ID, m wire.WriteFw) server {
	step.At(fig4b, 6)
	s.FwVals = s.FwVals.With(j, m.Pair)
	return s
}

// whenOccurring is the standing rule. It takes U in ascending order, in which it adopts the most.
func (s server) whenOccurring(step *model.Step) server {
	votes := s.FwVals.Union(s.EchoVals)
	occurring := votes.Occurring(s.config.threshold())
	if s.config.CarryVotes || s.config.EchoTwice {
		occurring = occurring.Union(votes.Union(s.Earlier).Occurring(TwoPeriods.Of(s.config.F)))
	}
	if len(occurring) == 0 {
		return s
	}
	step.At(fig4b, 7)
	u := occurring.Filter(func(p Pair) bool {
		if s.config.AdoptAny {
			return s.config.store(s.Pairs, p) != s.Pairs
		}
		return p.SN > s.Val.SN && p.SN > s.Old.SN
	})
	step.At(fig4b, 8)
	for p := range u.All() {
		step.At(fig4b, 9)
		if s.Val.Val == wire.Bottom && p.SN == s.Old.SN+1 {
			step.At(fig4b, 10)
			s.Val = p
			step.At(fig4b, 11)
			s.FwVals = s.FwVals.WithoutPair(p)
			step.At(fig4b, 12)
			s.EchoVals = s.EchoVals.WithoutPair(p)
			if s.config.KeepWrites || s.config.ReplyOnAdoption {
				s = s.adopted(step, p)
			}
		} else if step.At(fig4b, 13); s.Val.Val != wire.Bottom && p.SN == s.Val.SN+1 {
			step.At(fig4b, 14)
			if s.config.KeepThree {
				s.Older = s.Old
			}
			s.Old, s.Val = s.Val, p
			step.At(fig4b, 15)
			s.FwVals = s.FwVals.WithoutPair(p)
			step.At(fig4b, 16)
			s.EchoVals = s.EchoVals.WithoutPair(p)
			if s.config.KeepWrites || s.config.ReplyOnAdoption {
				s = s.adopted(step, p)
			}
		} else if s.config.AdoptAny {
			s.Pairs = s.config.store(s.Pairs, p)
			s.FwVals, s.EchoVals = s.FwVals.WithoutPair(p), s.EchoVals.WithoutPair(p)
			s = s.adopted(step, p)
		}
	}
	return s
}

// adopted does for a pair from the forwards what a WRITE does for its own.
func (s server) adopted(step *model.Step, p Pair) server {
	if s.config.KeepWrites {
		s = s.vouchFor(p)
	}
	if s.config.ReplyOnAdoption {
		for j := range s.PendingRead.Union(s.EchoRead).All() {
			step.Send(j.Client, wire.Reply{ID: j.ID, Val: p})
		}
	}
	return s
}

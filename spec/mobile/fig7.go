package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

func (s slowServer) onWrite(step *model.Step, m wire.Write) slowServer {
	step.At(fig7, 1)
	s.Val.Val = m.Pair.Val
	step.At(fig7, 2)
	s.Val.SN = m.Pair.SN
	step.At(fig7, 3)
	if s.Cured {
		step.At(fig7, 4)
		s.Cured = false
	}
	step.At(fig7, 6)
	for j := range s.PendingRead.Union(s.EchoRead).All() {
		step.At(fig7, 7).Send(j.Client, wire.Reply{ID: j.ID, Val: s.Val})
	}
	step.At(fig7, 9).Broadcast(wire.WriteFw(m))
	return s
}

func (s slowServer) onWriteFw(step *model.Step, j model.ID, m wire.WriteFw) slowServer {
	if s.config.RecoverEarly && s.Filtered && s.completes(j, m.Pair) {
		s.News = true
	}
	step.At(fig7, 10)
	s.FwVals = s.FwVals.With(j, m.Pair)
	return s
}

// completes reports whether a vote is the one that makes its pair occur often enough for Figure 6.
func (s slowServer) completes(j model.ID, p Pair) bool {
	backers := s.EchoVals.Of(p) | s.FwVals.Of(p)
	return !backers.Has(j) && backers.Count()+1 == NMinus2F.Of(s.config.N, s.config.F)
}

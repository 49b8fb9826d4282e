package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// NMinus2F is the threshold of line 13 of Figure 6.
var NMinus2F = model.NewThreshold("nMinus2f(n, f) = n-2f")

// everyPeriod is Figure 6 up to its wait.
func (s slowServer) everyPeriod(step *model.Step, reportCuredState bool) slowServer {
	step.At(fig6, 1)
	s.Cured = reportCuredState
	if s.config.ResetNumber && s.Cured {
		s.Val = wire.Void
	}
	step.At(fig6, 2)
	s.EchoVals, s.EchoRead, s.FwVals = nil, nil, nil
	step.At(fig6, 3)
	if !s.Cured {
		step.At(fig6, 4).Broadcast(wire.Echo{Val: s.Val, Readers: s.PendingRead})
	} else {
		step.At(fig6, 5).Broadcast(wire.Echo{Val: wire.Void})
	}
	if s.config.RecoverEarly {
		s.Filtered = false
		step.At(fig6, 7).Wait(s.config.Delta)
	} else {
		step.At(fig6, 7).Wait(2 * s.config.Delta)
	}
	return s
}

// afterWait is Figure 6 from the end of its wait.
func (s slowServer) afterWait(step *model.Step) slowServer {
	// Lines 10 and 11 treat at once every j that echoed ⟨⊥, -1⟩.
	step.At(fig6, 8)
	cured := s.EchoVals.Of(wire.Void)
	step.At(fig6, 9)
	if cured != 0 {
		step.At(fig6, 10)
		s.FwVals = s.FwVals.WithoutSenders(cured)
		step.At(fig6, 11)
		s.EchoVals = s.EchoVals.WithoutSenders(cured)
	}
	if s.config.RecoverEarly {
		s.Filtered = true
	}
	return s.recover(step)
}

func (s slowServer) recover(step *model.Step) slowServer {
	step.At(fig6, 13)
	occurring := s.EchoVals.Union(s.FwVals).Occurring(NMinus2F.Of(s.config.N, s.config.F))
	for p := range occurring.Filter(func(p Pair) bool { return p.SN > -1 }).All() {
		step.At(fig6, 14)
		for j := range s.PendingRead.Union(s.EchoRead).All() {
			if s.config.ReplyFound {
				step.At(fig6, 15).Send(j.Client, wire.Reply{ID: j.ID, Val: p})
			} else {
				step.At(fig6, 15).Send(j.Client, wire.Reply{ID: j.ID, Val: s.Val})
			}
		}
		step.At(fig6, 17)
		if p.SN > s.Val.SN {
			s.Val, s.Cured = p, false
		}
	}
	return s
}

func (s slowServer) onEcho(step *model.Step, j model.ID, m wire.Echo) slowServer {
	step.At(fig6, 19)
	s.EchoVals = s.EchoVals.With(j, m.Val)
	step.At(fig6, 20)
	s.EchoRead = s.EchoRead.Union(m.Readers)
	return s
}

// whenNews runs lines 13-18 again, for a new reader or a new pair that occurs often enough.
//
//regspec:figure mobile/fig6 mobile/late-recovery
func (s slowServer) whenNews(step *model.Step) slowServer {
	if !s.News {
		return s
	}
	s.News = false
	return s.recover(step)
}

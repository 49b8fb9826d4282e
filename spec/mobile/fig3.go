package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// everyPeriod is Figure 3 up to its wait.
func (s server) everyPeriod(step *model.Step, reportCuredState bool) server {
	if s.config.CarryVotes {
		s.Earlier = s.EchoVals.Union(s.FwVals)
	}
	step.At(fig3, 1)
	s.Cured, s.EchoVals, s.EchoRead = reportCuredState, nil, nil
	if s.config.ClearForwards {
		s.FwVals = nil
	}
	if s.config.CarryVotes && s.Cured {
		s.Earlier = nil
	}
	if s.config.WipeCured && s.Cured {
		s.Pairs = state.InitialPairs
	}
	if s.config.KeepWrites {
		s.Vouched = state.InitialPairs
		if s.config.Aware && !s.Cured {
			s.Vouched = s.Pairs
		}
	}
	step.At(fig3, 2)
	if !s.Cured {
		step.At(fig3, 3)
		echo := wire.Echo{Val: s.Val, Old: model.Some(s.Old), Readers: s.PendingRead}
		if s.config.EchoTwice {
			echo.Earlier, s.Echoed, s.Earlier = s.Echoed, model.NewSet(s.Val, s.Old), nil
		}
		step.Broadcast(echo)
	} else {
		step.At(fig3, 4).Broadcast(wire.Echo{Val: wire.Blank, Old: model.Some(wire.Blank)})
	}
	step.At(fig3, 6).Wait(s.config.Delta)
	return s
}

// afterWait is Figure 3 from the end of its wait.
func (s server) afterWait(step *model.Step) server {
	step.At(fig3, 7)
	if echoed := s.EchoVals.Occurring(s.config.threshold()); len(successors(echoed)) > 0 {
		step.At(fig3, 8)
		first, second := selectPairsMaxSN(step, echoed)
		step.At(fig3, 9)
		s.Val, s.Old = second, first
		if s.config.KeepWrites {
			s = s.vouchFor(second).vouchFor(first)
		}
	} else if step.At(fig3, 10); len(echoed) > 0 {
		step.At(fig3, 11)
		found := selectMaxSN(step, echoed)
		step.At(fig3, 12)
		s.Old, s.Val = found, wire.Blank
		if s.config.KeepWrites {
			s = s.vouchFor(found)
		}
	}
	if s.config.KeepWrites {
		s.Pairs = s.Vouched
	}
	return s.endMaintenance(step)
}

func (s server) endMaintenance(step *model.Step) server {
	step.At(fig3, 15)
	s.Cured = false
	step.At(fig3, 16)
	for j := range s.PendingRead.Union(s.EchoRead).All() {
		step.At(fig3, 17).Send(j.Client, s.replyTo(j))
	}
	return s
}

// onEcho reads the echo_set of lines 19 and 20 as echo_vals.
func (s server) onEcho(step *model.Step, j model.ID, m wire.Echo) server {
	step.At(fig3, 19)
	s.EchoVals = s.EchoVals.With(j, m.Val)
	step.At(fig3, 20)
	s.EchoVals = s.EchoVals.With(j, m.Old.Value)
	step.At(fig3, 21)
	s.EchoRead = s.EchoRead.Union(m.Readers)
	if s.config.EchoTwice {
		for p := range m.Earlier.All() {
			s.Earlier = s.Earlier.With(j, p)
		}
	}
	return s
}

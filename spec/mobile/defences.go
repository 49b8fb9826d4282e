//regspec:wiring

package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// Defences read a figure as the paper's prose or proofs suggest, where that is not what it prints.
type Defences struct {
	// OnlyCuredUpdate has only a cured server run lines 7-14 of Figure 3, as in the proof of Lemma 4.
	OnlyCuredUpdate bool
	// StartAtZero has val begin as 0, as section 5.1 says, so that line 13 of Figure 4(b) can adopt the first write.
	StartAtZero bool
	// AllBecomeCorrect resets cured after line 18 of Figure 6, as section 6 says.
	AllBecomeCorrect bool
	// TimedAsProved also runs lines 8-18 of Figure 6 after δ, and lines 13-18 as soon as
	// a pair occurs often enough, as the proofs of Lemmas 9 and 10 reckon.
	TimedAsProved bool
}

func (d Defences) defend(role model.TimedRole[server]) model.TimedRole[server] {
	if d.OnlyCuredUpdate {
		role.Wake = func(s server, step *model.Step) server {
			if s.Cured {
				return s.afterWait(step)
			}
			return s.endMaintenance(step)
		}
	}
	if d.StartAtZero {
		// One value stands for 0 and ⊥, so line 9 does here what line 14 would.
		role.React = func(s server, step *model.Step) server {
			if s.Pairs == state.InitialPairs {
				atZero := s
				atZero.Old = wire.Blank
				if atZero = atZero.whenOccurring(step); atZero.Val != wire.Blank {
					return atZero
				}
				return s
			}
			return s.whenOccurring(step)
		}
	}
	return role
}

func (d Defences) defendSlow(role model.TimedRole[slowServer]) model.TimedRole[slowServer] {
	role.Wake = func(s slowServer, step *model.Step) slowServer {
		if d.TimedAsProved && !s.Filtered {
			step.Wait(s.config.Delta)
		}
		s = s.afterWait(step)
		s.Cured = s.Cured && !d.AllBecomeCorrect
		return s
	}
	if d.TimedAsProved {
		// The second wait is not one before which votes go uncounted.
		role.Absorbs = nil
		role.Receive = func(s slowServer, step *model.Step, from model.ID, m model.Message) slowServer {
			next := receive(s, step, from, m)
			if _, isReader := m.(wire.ReadFw); isReader {
				next.News = s.News
			}
			return next
		}
	}
	return role
}

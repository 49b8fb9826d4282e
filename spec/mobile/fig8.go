package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// Only the caption of Figure 8 is in the text. It is rebuilt from section 6 and
// Corollary 2, with the line numbers of Figure 5.

// readSlow is Figure 8(a) up to its wait.
func (c client) readSlow(step *model.Step) client {
	step.At(fig8a, 1)
	c.Reply, c.Reading = nil, true
	if c.config.ReadIDs {
		c.ReadID++
	}
	step.At(fig8a, 2).Broadcast(wire.Read{Reading: Reading{Client: step.Self(), ID: c.ReadID}})
	if c.config.ListenLate {
		c.Early = true
		step.At(fig8a, 3).Wait(c.config.Delta)
	} else {
		step.At(fig8a, 3).Wait(4 * c.config.Delta)
	}
	return c
}

// endReadSlow is Figure 8(a) from the end of its wait. Its threshold is n-f, unless an instance gives another.
func (c client) endReadSlow(step *model.Step) client {
	if c.config.ListenLate && c.Early {
		c.Reply, c.Early = nil, false
		step.Wait(3 * c.config.Delta)
		return c
	}
	step.At(fig8a, 4)
	v := selectValue(step, c.Reply, c.config.Reply)
	step.At(fig8a, 5).Broadcast(wire.ReadAck{Reading: Reading{Client: step.Self(), ID: c.ReadID}})
	step.At(fig8a, 6).Return(v)
	c.Reading = false
	return c
}

func (c client) onReplySlow(step *model.Step, j model.ID, m wire.Reply) client {
	if c.config.ReadIDs && m.ID != c.ReadID {
		return c
	}
	step.At(fig8a, 7)
	c.Reply = c.Reply.With(j, m.Val)
	return c
}

func (s slowServer) onRead(step *model.Step, j Reading) slowServer {
	step.At(fig8b, 1)
	s.PendingRead = s.PendingRead.With(j)
	if s.config.ListenLate {
		s.Asked = askedAnew(s.Asked, j)
	}
	step.At(fig8b, 2)
	if !s.Cured {
		step.At(fig8b, 3).Send(j.Client, wire.Reply{ID: j.ID, Val: s.Val})
	}
	step.At(fig8b, 5).Broadcast(wire.ReadFw{Reading: j})
	return s
}

func (s slowServer) onReadFw(step *model.Step, j Reading) slowServer {
	if s.config.RecoverEarly && s.Filtered && !s.PendingRead.Has(j) {
		s.News = true
	}
	step.At(fig8b, 6)
	s.PendingRead = s.PendingRead.With(j)
	return s
}

func (s slowServer) onReadAck(step *model.Step, j Reading) slowServer {
	step.At(fig8b, 7)
	s.PendingRead = s.PendingRead.Without(j)
	step.At(fig8b, 8)
	s.EchoRead = s.EchoRead.Without(j)
	return s
}

// everyTick repeats lines 2-3 in the δ-1 ticks after a READ.
//
//regspec:figure mobile/fig8b mobile/guessed-id
func (s slowServer) everyTick(step *model.Step) slowServer {
	for ask := range s.Asked.All() {
		if ask.Age > 0 && !s.Cured {
			step.Send(ask.Reading.Client, wire.Reply{ID: ask.Reading.ID, Val: s.Val})
		}
	}
	s.Asked = aged(s.Asked, s.config.Delta)
	return s
}

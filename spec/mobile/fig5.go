package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// read is Figure 5(a) up to its wait.
func (c client) read(step *model.Step) client {
	step.At(fig5a, 1)
	c.Reply, c.Reading = nil, true
	if c.config.ReadIDs {
		c.ReadID++
	}
	step.At(fig5a, 2).Broadcast(wire.Read{Reading: Reading{Client: step.Self(), ID: c.ReadID}})
	if c.config.ListenLate {
		c.Early = true
		step.Wait(c.config.Delta)
		return c
	}
	step.At(fig5a, 3).Wait(2 * c.config.Delta)
	return c
}

// endRead is Figure 5(a) from the end of its wait.
func (c client) endRead(step *model.Step) client {
	if c.config.ListenLate && c.Early {
		c.Reply, c.Early = nil, false
		step.Wait(c.config.Delta)
		return c
	}
	step.At(fig5a, 4)
	v := selectValue(step, c.Reply, c.config.Reply)
	if !c.config.ListenLate {
		step.At(fig5a, 5).Broadcast(wire.ReadAck{Reading: Reading{Client: step.Self(), ID: c.ReadID}})
	}
	step.At(fig5a, 6).Return(v)
	c.Reading = false
	return c
}

func (c client) onReply(step *model.Step, j model.ID, m wire.Reply) client {
	if c.config.ReadIDs && m.ID != c.ReadID {
		return c
	}
	step.At(fig5a, 7)
	c.Reply = c.Reply.With(j, m.Val)
	// Line 3 of Figure 4(b) sends one pair only.
	if m.Old.Present {
		step.At(fig5a, 8)
		c.Reply = c.Reply.With(j, m.Old.Value)
	}
	if c.config.KeepThree && m.Older.Present {
		c.Reply = c.Reply.With(j, m.Older.Value)
	}
	return c
}

func (s server) onRead(step *model.Step, j Reading) server {
	if s.config.ListenLate {
		s.Asked = askedAnew(s.Asked, j)
		return s
	}
	step.At(fig5b, 1)
	s.PendingRead = s.PendingRead.With(j)
	step.At(fig5b, 2)
	if !s.Cured {
		step.At(fig5b, 3).Send(j.Client, s.replyTo(j))
	}
	step.At(fig5b, 5).Broadcast(wire.ReadFw{Reading: j})
	return s
}

func (s server) onReadFw(step *model.Step, j Reading) server {
	step.At(fig5b, 6)
	s.PendingRead = s.PendingRead.With(j)
	return s
}

func (s server) onReadAck(step *model.Step, j Reading) server {
	step.At(fig5b, 7)
	s.PendingRead = s.PendingRead.Without(j)
	// As printed, though the prose means echo_read on the right.
	step.At(fig5b, 8)
	s.EchoRead = s.PendingRead.Without(j)
	return s
}

// everyTick answers each READ for δ ticks. A cured server that has wiped its pairs has nothing to hide.
//
//regspec:figure mobile/fig5b mobile/guessed-id
func (s server) everyTick(step *model.Step) server {
	for ask := range s.Asked.All() {
		if !s.Cured || s.config.WipeCured {
			step.Send(ask.Reading.Client, s.replyTo(ask.Reading))
		}
	}
	s.Asked = aged(s.Asked, s.config.Delta)
	return s
}

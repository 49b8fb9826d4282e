package env

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// This file keeps of the reader's replies only what its lines can tell apart.

// blur drops what the sanity check will not look at from a reply to line N2.
func (c *channel[V]) blur(step *model.Step, m wire.Ack[V]) wire.Ack[V] {
	reader, _ := c.register.reader(step)
	pair, checking := reader.Checking()
	if checking && !c.config.ChecksHelp {
		m.HelpingVal = model.Maybe[wire.Pair[V]]{}
	}
	if checking && (!c.config.ChecksPair || m.LastVal != model.Some(pair)) {
		m.LastVal = model.Maybe[wire.Pair[V]]{}
	}
	return m
}

// condense adds a reply to the round of a read whose result does not matter.
// Whether it is one of the slow replies is chosen here. No line then relates the
// two fields of a reply, and all sets of replies that end the read are alike.
func (c *channel[V]) condense(step *model.Step, r round[V], m wire.Ack[V]) round[V] {
	needed := c.needed(r, c.config.Byzantine)
	if len(r.heard) == needed || r.slow < c.config.correct()-needed && step.Either() {
		r.slow++
		return r
	}
	heard := append(slices.Clip(r.heard), m)
	if c.suffice(step, heard) {
		same := model.Some(c.register.anyNumber(c.register.Initial)[0])
		r.heard = slices.Repeat(wire.Acks[V]{{Read: true, LastVal: same, HelpingVal: same, Tag: m.Tag}}, len(heard))
		return r
	}
	lasts, helps := fields(heard)
	sortByKey(lasts)
	sortByKey(helps)
	r.heard = nil
	for i := range heard {
		r.heard = append(r.heard, wire.Ack[V]{Read: true, LastVal: lasts[i], HelpingVal: helps[i], Tag: m.Tag})
	}
	return r
}

// suffice reports whether the reader gets past its wait with these replies, whatever
// the others are. It asks a copy of the reader, so that it needs no threshold of its own.
func (c *channel[V]) suffice(step *model.Step, heard wire.Acks[V]) bool {
	reader, _ := c.register.reader(step)
	if _, checking := reader.Checking(); checking {
		return true
	}
	model.NewSystem(0).NewMachine(false).Fire(func(step *model.Step) { reader.AfterWait(step, heard) }, func(int) int { return 0 })
	return reader.Flush().Result.Present
}

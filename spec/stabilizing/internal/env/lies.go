package env

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// lie is a Byzantine server's reply. It has the request's tag, as any other would be silence.
func (c *channel[V]) lie(step *model.Step, heard wire.Acks[V], tag wire.Tag) wire.Ack[V] {
	lie, others, least := wire.Ack[V]{Read: c == c.register.reads, Tag: tag}, c.inventions(), max(1, c.support())
	if c.config.AnyLie {
		least = 1
	}
	lasts, helping := fields(heard)
	if lie.Read {
		lie.LastVal = model.Some(model.Pick(step, append(supported(lasts, least), others...)))
	}
	helps := append(supported(helping, least), others...)
	if pick := step.Choose(len(helps) + 1); pick > 0 {
		lie.HelpingVal = model.Some(helps[pick-1])
	}
	return lie
}

func fields[V comparable](heard wire.Acks[V]) (lasts, helps []model.Maybe[wire.Pair[V]]) {
	for _, m := range heard {
		lasts, helps = append(lasts, m.LastVal), append(helps, m.HelpingVal)
	}
	return lasts, helps
}

// supported returns the values that occur so many times, in the order in which they get there.
func supported[T comparable](list []model.Maybe[T], least int) (values []T) {
	seen := map[model.Maybe[T]]int{}
	for _, value := range list {
		if seen[value]++; value.Present && seen[value] == least {
			values = append(values, value.Value)
		}
	}
	return values
}

// support is how many correct replies a value needs if lies are to lift it to
// any threshold. A lie about a rarer value is no better than an invention.
func (c *channel[V]) support() int {
	if c.config.Plain {
		return 0
	}
	lowest := 2*c.config.T + 1
	if c.config.Sync {
		lowest = c.config.T + 1
	}
	if c.config.Agree > 0 {
		lowest = min(lowest, c.config.Agree)
	}
	return lowest - c.config.Byzantine
}

// inventions are what a lie may hold besides the values heard. Where lies alone
// reach no threshold, one invention stands for all.
func (c *channel[V]) inventions() []wire.Pair[V] {
	r := c.register
	pairs := r.anyNumber(r.Forged)
	if c.support() > 0 {
		return pairs[:1]
	}
	for _, v := range append([]V{r.Initial}, r.written...) {
		pairs = append(pairs, r.anyNumber(v)...)
	}
	return pairs
}

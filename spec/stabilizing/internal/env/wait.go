package env

import (
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// round is a broadcast in progress, and the replies held back for the wait that follows it.
type round[V comparable] struct {
	open bool
	wait wire.Wait
	tag  wire.Tag
	// deliveries counts the correct servers that have delivered it, up to the number that it needs.
	deliveries int
	// heard is a multiset, since no line asks which server sent what.
	heard wire.Acks[V]
	// slow counts the replies that a search has left out of it already.
	slow int
}

// needed is how many correct servers' replies end a wait that has so many lies.
func (c *channel[V]) needed(r round[V], lies int) int {
	if c.config.timesOut(r.wait) {
		return min(c.config.correct(), r.wait.From-lies)
	}
	return r.wait.From - lies
}

func (c *channel[V]) countDelivery(step *model.Step, _ struct{}) {
	if r := c.round.Get(step); r.open && r.deliveries < c.config.synchronized() {
		r.deliveries++
		c.round.Set(step, r)
	}
}

func (c *channel[V]) keep(step *model.Step, m wire.Ack[V]) {
	r := c.round.Get(step)
	if r.wait.From == 0 || c.config.Plain && len(r.heard) == c.needed(r, 0) {
		return
	}
	if c.config.postpones() && c == c.register.reads {
		if c.config.IgnoresResult {
			c.round.Set(step, c.condense(step, r, m))
			return
		}
		m = c.blur(step, m)
	}
	if r.heard = append(slices.Clip(r.heard), m); !c.config.Simulated {
		sortByKey(r.heard)
	}
	c.round.Set(step, r)
}

func sortByKey[T comparable](list []T) {
	slices.SortFunc(list, func(a, b T) int {
		if a == b {
			return 0
		}
		return strings.Compare(model.Key(a), model.Key(b))
	})
}

// addWaits declares the steps that resume the client. It is owed one only when
// the correct servers have done enough, since the others may stay silent.
func (c *channel[V]) addWaits(of string) {
	sys, config := c.register.Sys, c.config
	sys.Add(model.Rule{Actor: c.client, Name: "resumes" + of, Fairness: model.WeaklyFair,
		Do: func(step *model.Step) { c.end(step, false) }})
	if config.Byzantine > 0 && !config.Sync {
		sys.Add(model.Rule{Actor: c.client, Name: "resumes" + of + " thanks to", Peer: model.Server(config.correct()), Fault: true,
			Do: func(step *model.Step) { c.end(step, true) }})
	}
}

// short reports whether the correct servers' replies alone do not end the wait.
func (c *channel[V]) short(r round[V]) bool { return len(r.heard) < c.needed(r, 0) }

func (c *channel[V]) end(step *model.Step, early bool) {
	r := c.round.Get(step)
	short := c.short(r)
	if !r.open || r.deliveries < c.config.synchronized() || short != early || short && len(r.heard) < c.needed(r, c.config.Byzantine) {
		step.Disable()
		return
	}
	var replies wire.Acks[V]
	if r.wait.From > 0 {
		replies = c.complete(step, r)
		if !c.config.Plain && c == c.register.reads || c.config.Tagged && !c.config.Simulated {
			c.tidy.Later(step, struct{}{})
		}
	}
	c.round.Set(step, round[V]{})
	c.resume(step, r.wait, replies)
}

// complete returns the replies that end a wait: some of those heard, and lies.
// A lie can pass for a correct reply or for silence, so unless the model is
// plain every Byzantine server tells one.
func (c *channel[V]) complete(step *model.Step, r round[V]) wire.Acks[V] {
	lies := c.config.Byzantine
	if c.config.Plain && c.config.Sync {
		lies = step.Choose(lies + 1)
	} else if c.config.Plain {
		lies = c.needed(r, 0) - len(r.heard)
	}
	// A simulation tries every choice whenever it tests for rest, so there the
	// slow replies are neighbours and the liars agree.
	replies, slow, lie := slices.Clone(r.heard), 0, wire.Ack[V]{}
	for i := range len(r.heard) - max(0, c.needed(r, lies)) {
		if i == 0 || !c.config.Simulated {
			slow = slices.Index(replies, model.Pick(step, slices.Compact(slices.Clone(replies))))
		}
		slow %= len(replies)
		replies = slices.Delete(replies, slow, slow+1)
	}
	for i := range lies {
		if i == 0 || !c.config.Simulated {
			lie = c.lie(step, replies[:len(replies)-i], r.tag)
		}
		model.Emit(step, model.Received{From: model.Server(c.config.correct() + i), To: c.client, Message: lie, Forged: true})
		replies = append(replies, lie)
	}
	return replies
}

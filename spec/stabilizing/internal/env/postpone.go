package env

import "github.com/regspec/regspec/model"

// This file schedules the deliveries of broadcast.go for a search that looks only
// at the clients. Deliveries at different servers commute, so each can be put off
// until a wait needs it, or needs a later one at the same server. Every wait then
// ends in a burst: first, one by one, the servers that also deliver something of
// the other client's, and then all the rest in one step.

func (c *channel[V]) addBursts(of string) {
	r, sys := c.register, c.register.Sys
	sys.Reduced("deliveries put off until a wait needs them")
	// The Byzantine servers may stay silent, so a client that needs them is owed nothing.
	fairness := model.WeaklyFair
	if !c.config.Sync && c.config.Byzantine > c.config.T {
		fairness = model.Unfair
	}
	finish := model.NewTask(sys, func(step *model.Step, _ struct{}) {
		round := c.round.Get(step)
		if fairness == model.WeaklyFair && c.needed(round, 0) > c.config.correct() {
			step.Disable()
			return
		}
		r.turn.Set(step, model.Nobody)
		c.end(step, c.short(round))
	})
	var sweep *model.Task[laggards]
	sweep = model.NewTask(sys, func(step *model.Step, l laggards) {
		if l.next == len(c.links) {
			finish.Later(step, struct{}{})
			return
		}
		server := model.Server(l.next)
		if c.backlog(step, server) > 0 && l.spare > 0 && step.Either() {
			l.spare--
		} else {
			for c.backlog(step, server) > 0 {
				c.deliver(step, server)
			}
		}
		sweep.Later(step, laggards{l.next + 1, l.spare})
	})
	sys.Add(model.Rule{Actor: c.client, Name: "resumes" + of, Fairness: fairness, Do: func(step *model.Step) {
		if c.takeTurn(step) {
			sweep.Later(step, laggards{spare: c.config.correct() - c.config.synchronized()})
		}
	}})
	claim := model.NewTask(sys, func(step *model.Step, _ struct{}) { c.takeTurn(step) })
	for i := range c.links {
		server := model.Server(i)
		sys.Add(model.Rule{Actor: server, Name: "catches up" + of + " with", Peer: c.client, Do: func(step *model.Step) {
			if c.backlog(step, server) == 0 || !c.catchUp(step, server, 0) {
				step.Disable()
			}
			claim.Later(step, struct{}{})
		}})
		// A delivery that no wait needs matters to fairness, and to a link that is out of step.
		if c.config.Liveness || c.config.Stale > 0 && (!c.config.Tagged || c.config.Collide > 0) {
			sys.Add(model.Rule{Actor: server, Name: "ss-delivers late" + of + " from", Peer: c.client, Fairness: model.WeaklyFair,
				Do: func(step *model.Step) { c.deliverLate(step, server) }})
		}
	}
}

// laggards is how far a burst has got, and how many more servers it may leave behind.
type laggards struct{ next, spare int }

// takeTurn starts or continues the client's burst, unless the other's is under way.
func (c *channel[V]) takeTurn(step *model.Step) bool {
	if turn := c.register.turn.Get(step); turn != model.Nobody && turn != c.client || !c.round.Get(step).open {
		step.Disable()
		return false
	}
	c.register.turn.Set(step, c.client)
	return true
}

func (c *channel[V]) backlog(step *model.Step, server model.ID) int {
	return len(c.links[server.Index()].Get(step).requests)
}

// catchUp has a server deliver all but some of the client's requests, each after
// any number of the other client's. It reports whether there were any of those.
func (c *channel[V]) catchUp(step *model.Step, server model.ID, left int) (mixed bool) {
	other := c.register.reads
	if c == other {
		other = c.register.writes
	}
	for c.backlog(step, server) > left {
		if other.backlog(step, server) > 0 && step.Either() {
			other.deliver(step, server)
			mixed = true
		} else {
			c.deliver(step, server)
		}
	}
	return mixed
}

// deliverLate delivers a request whose broadcast has returned.
func (c *channel[V]) deliverLate(step *model.Step, server model.ID) {
	backlog := c.backlog(step, server)
	if backlog == 0 || backlog == 1 && c.round.Get(step).open {
		step.Disable()
		return
	}
	c.catchUp(step, server, backlog-1)
}

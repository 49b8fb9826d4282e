package env

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// channel is one client's ss-broadcast, with the links that bring the replies back.
//
// Each correct server delivers each broadcast once, in order and at any time. A
// broadcast may return when n-2t of them have, so the rest fall behind at will.
type channel[V comparable] struct {
	register *SWSR[V]
	config   *Config
	client   model.ID
	links    []model.Var[link[V]] // to the correct servers
	round    model.Var[round[V]]
	done     Resume[V]

	start     *model.Task[broadcast[V]]
	post      []*model.Task[wire.Request[V]]
	tidy      *model.Task[struct{}]
	delivered *model.Task[struct{}]
	hear      *model.Task[wire.Ack[V]]
}

// broadcast is a request, and the wait that follows it.
type broadcast[V comparable] struct {
	request wire.Request[V]
	wait    wire.Wait
}

// link is what is in transit between the client and one server, both ways, and the client's end of it.
type link[V comparable] struct {
	requests []wire.Request[V]
	replies  []wire.Ack[V]
	pairing  wire.Pairing
}

func (l link[V]) String() string {
	if len(l.replies) == 0 {
		return model.Describe(l.requests)
	}
	return fmt.Sprintf("%s, back %s", model.Describe(l.requests), model.Describe(l.replies))
}

func newChannel[V comparable](r *SWSR[V], client model.ID, operation string, done Resume[V]) *channel[V] {
	sys, linkName, of := r.Sys, "", ""
	if r.name != "" {
		linkName, of = r.Label(operation), " for "+r.Label(operation)
	}
	c := &channel[V]{register: r, config: r.config, client: client, done: done}
	c.round = model.NewQuietVar(sys, r.Label(operation+" round"), round[V]{}, client)
	c.start, c.delivered, c.hear = model.NewTask(sys, c.openRound), model.NewTask(sys, c.countDelivery), model.NewTask(sys, c.keep)
	for i := range r.servers {
		server := model.Server(i)
		c.links = append(c.links, model.NewQuietVar(sys, linkName, link[V]{}, client, server))
		c.post = append(c.post, model.NewTask(sys, func(step *model.Step, m wire.Request[V]) { c.enqueue(step, server, m) }))
	}
	tidyLink := model.NewTask(sys, c.tidyLink)
	c.tidy = model.NewTask(sys, func(step *model.Step, _ struct{}) {
		for i := range c.links {
			tidyLink.Later(step, model.Server(i))
		}
	})
	if c.config.postpones() {
		c.addBursts(of)
	} else {
		c.addDeliveries(of)
		c.addWaits(of)
	}
	c.addReceipts(of)
	return c
}

func (c *channel[V]) addDeliveries(of string) {
	for i := range c.links {
		server := model.Server(i)
		c.register.Sys.Add(model.Rule{Actor: server, Name: "ss-delivers" + of + " from", Peer: c.client, Fairness: model.WeaklyFair,
			Do: func(step *model.Step) { c.deliver(step, server) }})
	}
}

// addReceipts declares the arrival of the replies that do not arrive at once.
func (c *channel[V]) addReceipts(of string) {
	if !c.config.Plain && (!c.config.Tagged || c.config.Collide == 0) {
		return
	}
	for i := range c.links {
		server := model.Server(i)
		c.register.Sys.Add(model.Rule{Actor: c.client, Name: "receives" + of + " from", Peer: server, Fairness: model.WeaklyFair,
			Do: func(step *model.Step) {
				if l := c.links[server.Index()].Get(step); c.expected(l) || c.config.Tagged && len(l.replies) > 0 {
					c.store(step, server, c.receive(step, server, l))
				} else {
					step.Disable()
				}
			}})
	}
}

func (c *channel[V]) openRound(step *model.Step, b broadcast[V]) {
	if c.register.turn.Get(step) != model.Nobody {
		step.Disable()
		return
	}
	c.round.Set(step, round[V]{open: true, wait: b.wait, tag: b.request.Tag})
	for _, server := range c.register.Sys.Servers() {
		model.Emit(step, model.Sent{From: c.client, To: server, Message: b.request})
	}
	for _, post := range c.post {
		post.Later(step, b.request)
	}
}

func (c *channel[V]) enqueue(step *model.Step, server model.ID, m wire.Request[V]) {
	l := c.links[server.Index()].Get(step)
	full := c.config.Lag > 0 && (len(l.requests) >= c.config.Lag || c.config.Plain && len(l.replies) >= c.config.Lag)
	if l.requests = append(slices.Clip(l.requests), m); m.Acknowledged() {
		l.pairing = c.register.matcher.Asked(l.pairing, m.Tag)
	}
	c.store(step, server, l)
	if full && c.config.postpones() {
		c.catchUp(step, server, c.config.Lag)
	} else if full {
		step.Disable()
	}
}

func (c *channel[V]) deliver(step *model.Step, server model.ID) {
	l := c.links[server.Index()].Get(step)
	if len(l.requests) == 0 {
		step.Disable()
		return
	}
	m := l.requests[0]
	model.Emit(step, model.Received{From: c.client, To: server, Message: m})
	if reply := c.register.servers[server.Index()].deliver(step, m); m.Acknowledged() {
		model.Emit(step, model.Sent{From: server, To: c.client, Message: reply})
		l.replies = append(slices.Clip(l.replies), reply)
	}
	if l.requests = l.requests[1:]; len(l.requests) == 0 {
		c.delivered.Later(step, struct{}{})
	}
	c.store(step, server, l)
}

// store updates a link. Unless the model is plain, replies then arrive at once,
// and the end of the wait chooses which of them were too slow.
func (c *channel[V]) store(step *model.Step, server model.ID, l link[V]) {
	for !c.config.Plain && c.expected(l) {
		l = c.receive(step, server, l)
	}
	c.links[server.Index()].Set(step, l)
}

// expected reports whether the link's next reply is due. One that is ahead of the
// client's requests stays in the link, where it may yet pass for an answer.
func (c *channel[V]) expected(l link[V]) bool {
	if len(l.replies) == 0 {
		return false
	}
	if c.config.Tagged {
		return l.replies[0].Tag <= l.pairing.Tag
	}
	return l.pairing.Owed > 0
}

// receive gives the link's next reply to the client.
func (c *channel[V]) receive(step *model.Step, server model.ID, l link[V]) link[V] {
	m := l.replies[0]
	model.Emit(step, model.Received{From: server, To: c.client, Message: m})
	pairing, answers := c.register.matcher.Answers(l.pairing, m.Tag)
	if answers {
		c.hear.Later(step, m)
	}
	return link[V]{l.requests, l.replies[1:], pairing}
}

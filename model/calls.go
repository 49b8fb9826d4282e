package model

// Calls carries one client's quorum calls: a request to each server, and its
// reply. A new call makes whatever is left of the last one void.
//
// A search state by state takes a request and its reply as one step. A search over
// sets keeps them apart, since a server then answers within its set, and replies come in bursts.
type Calls[Q, A any] struct {
	code  CallCode[Q, A]
	slots []ghost[callSlot[Q, A]]
	hear  *Task[callReply[A]]
	renew *Task[struct{}]
}

// CallCode is the two ends of a client's [Calls].
type CallCode[Q, A any] struct {
	// Awaited returns the request to which the client lacks a server's reply.
	Awaited func(step *Step, server ID) Maybe[Q]
	// Serve has a server answer with [Calls.Reply], or else disables the step.
	Serve func(step *Step, server ID, request Q)
	// Hear gives the client a reply.
	Hear     func(step *Step, server ID, reply A)
	Fairness func(server ID) Fairness
}

type callSlot[Q, A any] struct {
	request Maybe[Q]
	reply   Maybe[A]
}

type callReply[A any] struct {
	server ID
	reply  A
}

// NewCalls declares a client's calls. [Calls.Connect] then adds each server.
func NewCalls[Q, A any](sys *System, code CallCode[Q, A]) *Calls[Q, A] {
	sys.Reduced("a request and its reply as one step")
	sys.notOverSets("a request and its reply as one step")
	c := &Calls[Q, A]{code: code}
	c.hear = NewTask(sys, func(step *Step, r callReply[A]) { code.Hear(step, r.server, r.reply) })
	type posting struct {
		server  ID
		request Maybe[Q]
	}
	post := NewTask(sys, func(step *Step, p posting) { c.slot(step, p.server).Set(step, callSlot[Q, A]{request: p.request}) })
	c.renew = NewTask(sys, func(step *Step, _ struct{}) {
		for _, server := range sys.servers {
			post.Later(step, posting{server, code.Awaited(step, server)})
		}
	})
	return c
}

// Connect adds the rule by which the next server answers a client: first [Server](0), and so on.
func (c *Calls[Q, A]) Connect(sys *System, client ID) {
	server := Server(len(c.slots))
	c.slots = append(c.slots, newStarVar(sys, "call", callSlot[Q, A]{}, client, server))
	sys.Add(Rule{Actor: server, Name: "answers", Peer: client, Fairness: c.code.Fairness(server), Do: func(step *Step) {
		var request Maybe[Q]
		if step.system.starred {
			request = c.slot(step, server).Get(step).request
		} else {
			request = c.code.Awaited(step, server)
		}
		if request.Present {
			c.code.Serve(step, server, request.Value)
		} else {
			step.Disable()
		}
	}})
	take := Rule{Actor: client, Name: "gets the reply of", Peer: server, Do: func(step *Step) {
		if reply := c.slot(step, server).Get(step).reply; reply.Present {
			c.slot(step, server).Set(step, callSlot[Q, A]{})
			c.hear.Later(step, callReply[A]{server, reply.Value})
		} else {
			step.Disable()
		}
	}}
	sys.starRules = append(sys.starRules, take.sited(here()))
	sys.starChannels = append(sys.starChannels, Channel{Variable: c.slots[server.Index()].index, From: server, To: client, Rule: take.String()})
}

func (c *Calls[Q, A]) slot(step *Step, server ID) Var[callSlot[Q, A]] {
	return c.slots[server.Index()].among(step, step.system.starVars)
}

// Reply answers the request that a server is given by Serve.
func (c *Calls[Q, A]) Reply(step *Step, server ID, reply A) {
	if step.system.starred {
		c.slot(step, server).Set(step, callSlot[Q, A]{reply: Some(reply)})
	} else {
		c.hear.Later(step, callReply[A]{server, reply})
	}
}

// Renew must follow each change of what is Awaited, except that by which a reply is heard and the call goes on.
func (c *Calls[Q, A]) Renew(step *Step) {
	if step.system.starred {
		c.renew.Later(step, struct{}{})
	}
}

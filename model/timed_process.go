package model

import (
	"fmt"
	"slices"
)

// TimedRole is the code of a process with state S in a [Timed] environment.
type TimedRole[S any] struct {
	Initial S
	// Receive must give the same state, and send the same, in whatever order one
	// tick's messages from servers arrive. Search audits that.
	Receive func(s S, step *Step, from ID, m Message) S
	// Wake runs when a [Step.Wait] ends.
	Wake func(s S, step *Step) S
	// React, if set, is a standing rule. It runs after a tick's messages, after Wake
	// and after Maintain, and must do nothing when it runs twice in a row.
	React func(s S, step *Step) S
	// Tick, if set, runs once in each tick in which Ticking is true or not set, after all that is due.
	Tick    func(s S, step *Step) S
	Ticking func(s S) bool

	// A server may have Maintain, which is told what the cured-state oracle says. If
	// there are agents it has Corrupt, which chooses the state that one leaves behind.
	Maintain func(s S, step *Step, cured bool) S
	Corrupt  func(step *Step) S
	// A client has Invoke and a Script.
	Invoke func(s S, step *Step, op Operation) S
	Script Script

	// Lies chooses the messages that arrive now in a liar's name. informed says that
	// the process is waiting, and that the agent was there after the wait began.
	// If there are agents, a role with Receive needs Lies.
	Lies func(s S, step *Step, liar ID, informed bool) []Message

	// Visible returns the part of s that properties may see. [TimedProcess.State] needs it.
	Visible func(s S) S
	// Forget, if set, is a reduction: it resets the parts of s that can have no more effect.
	Forget func(s S) S
	// Absorbs, if set, is a reduction: it reports that no property can tell when m
	// arrives, so it arrives at once. inWait says that it would before the present wait ends.
	Absorbs func(s S, m Message, inWait bool) bool
}

// TimedProcess is a role at work in a [Timed] environment.
type TimedProcess[S any] struct {
	timed  *Timed
	node   *timedNode
	role   TimedRole[S]
	local  Var[timedLocal[S]]
	shadow *shadow[S]
}

// timedLocal is all that only one process knows.
type timedLocal[S any] struct {
	state S
	inbox letters
	timer timer
	nap   nap
}

// letter is a message in transit, which is due in that many ticks.
type letter struct {
	from, to ID
	due      int32
	message  Message
}

// letters prints as a count, since a trace tells of each message when it is sent and received.
type letters []letter

func (ls letters) String() string {
	if len(ls) == 0 {
		return "[]"
	}
	return fmt.Sprint(len(ls), " in transit")
}

// timer is a wait, of which waited ticks have passed.
type timer struct{ length, waited int32 }

func (t timer) String() string {
	if t.length == 0 {
		return "off"
	}
	return fmt.Sprintf("%d of %d", t.waited, t.length)
}

// timedHost collects the effects of one process's code.
type timedHost struct {
	timed *Timed
	sent  letters
	ticks int32
}

func (h *timedHost) wait(ticks int) { h.ticks = int32(ticks) }

// Send implements [Host].
func (h *timedHost) Send(step *Step, from, to ID, m Message) {
	if at := h.timed.place(to); at < 0 || at >= len(h.timed.nodes) || h.timed.nodes[at].id != to {
		panic(fmt.Sprintf("%v sent %v to %v, which was not added to the timed environment", from, m, to))
	}
	Emit(step, Sent{from, to, m})
	if h.sent == nil {
		h.sent = make([]letter, 0, len(h.timed.nodes))
	}
	h.sent = append(h.sent, letter{from: from, to: to, message: m})
}

// Return implements [Host].
func (h *timedHost) Return(step *Step, client ID, result Value) {
	if h.timed.Session(client).End(step, result); h.timed.options.Aimed {
		h.timed.returned.Set(step, true)
	}
}

// Wait has the running process's Wake called after some ticks, in place of any
// earlier wait. The process must be in a [Timed] environment.
func (s *Step) Wait(ticks int) {
	host, timed := s.host.(interface{ wait(ticks int) })
	if !timed || ticks < 1 {
		panic(fmt.Sprintf("%v waits %d ticks: a wait takes at least one, and needs a timed environment", s.self, ticks))
	}
	host.wait(ticks)
}

// AddTimed adds a server, or a client if the role has Invoke.
func AddTimed[S any](t *Timed, id ID, role TimedRole[S]) *TimedProcess[S] {
	sys := t.system
	mistake := role.mistake(t, id)
	sys.refuseIf(mistake != "", mistake)
	if t.options.Plain || t.options.Aimed {
		role.Forget, role.Absorbs = nil, nil
	}
	if role.Forget != nil {
		sys.hinted("dead variables reset")
	}
	if role.Absorbs != nil && t.options.Delta > 1 {
		sys.hinted("unobservable deliveries made at once")
	}
	p := &TimedProcess[S]{timed: t, role: role, local: NewVar(sys, "", timedLocal[S]{state: role.Initial}, id)}
	p.shadow = newShadow(sys, id, role.Initial, role.Forget, role.Forget != nil)
	p.node = &timedNode{
		id: id, mail: NewQuietVar[letters](sys, "mail", nil, id), sent: NewQuietVar[letters](sys, "sent", nil, id),
		private: Private{int(p.local.index), func(content Content) string {
			return Key(p.visible(content.(*box[timedLocal[S]]).value.state)) //nolint:forcetypeassert // as in Var.Get
		}},
		act: p.act, turn: p.maintain,
	}
	for _, part := range [...]func(*timedRun[S]){(*timedRun[S]).hearServers, (*timedRun[S]).hearLies, (*timedRun[S]).finish} {
		p.node.acts = append(p.node.acts, func(step *Step) {
			run := p.begin(step)
			part(&run)
			run.end()
		})
	}
	if role.Invoke != nil {
		p.node.session, p.node.turn = NewSession(sys, id, role.Script, false), p.invoke
	}
	t.nodes = append(t.nodes, p.node)
	return p
}

func (role TimedRole[S]) mistake(t *Timed, id ID) string {
	due := Client(len(t.nodes) - len(t.system.servers))
	if len(t.nodes) < len(t.system.servers) {
		due = Server(len(t.nodes))
	}
	switch {
	case t.running:
		return fmt.Sprintf("%v is added after Run, so it would take no step", id)
	case id != due:
		return fmt.Sprintf("%v is added where %v is due: add the servers and then the clients, in order", id, due)
	case role.Invoke == nil && len(role.Script) > 0:
		return withoutInvoke(id)
	case id.IsServer() && role.Invoke != nil:
		return fmt.Sprintf("the role of %v has Invoke, but in a timed environment only a client may", id)
	case t.options.Agents > 0 && id.IsServer() && role.Corrupt == nil:
		return fmt.Sprintf("the role of %v needs Corrupt, since there are agents", id)
	case t.options.Agents > 0 && role.Receive != nil && role.Lies == nil:
		return fmt.Sprintf("the role of %v needs Lies, since there are agents", id)
	}
	return ""
}

// State returns the visible part of the process's state.
func (p *TimedProcess[S]) State(step *Step) S {
	if p.role.Visible == nil {
		panic(fmt.Sprintf("the state of %v is read, but its role has no Visible to say what may be seen", p.node.id))
	}
	return p.visible(p.local.Get(step).state)
}

func (p *TimedProcess[S]) visible(s S) S {
	if p.role.Visible == nil {
		return p.role.Initial
	}
	return p.role.Visible(s)
}

func (p *TimedProcess[S]) act(step *Step, now int32) {
	// An aimed adversary tells its lies only in ticks in which the process has something else to do.
	if p.timed.options.Aimed && len(p.node.mail.Get(step)) == 0 && p.local.Get(step).nap.until > now {
		return
	}
	run := p.begin(step)
	run.hearServers()
	run.hearLies()
	run.finish()
	run.end()
}

func (p *TimedProcess[S]) maintain(step *Step) {
	t, id := p.timed, p.node.id
	if !t.moving.Get(step) {
		return
	}
	run := p.begin(step)
	if t.IsFaulty(step, id) {
		run.state, run.timer = p.role.Initial, timer{}
	} else {
		released := slices.Contains(t.Liars(step), Liar{Server: id, Left: true})
		if released {
			run.state, run.timer = p.role.Corrupt(step), timer{}
		}
		if p.role.Maintain != nil {
			run.call(func(s S, step *Step) S { return p.role.Maintain(s, step, released && t.options.Aware) })
		}
		run.react()
	}
	run.end()
}

func (p *TimedProcess[S]) invoke(step *Step) {
	session := p.node.session
	if _, running := session.Running(step); running || len(session.Upcoming(step)) == 0 || !p.timed.invokesNow(step) {
		return
	}
	op, _ := session.Begin(step)
	run := p.begin(step)
	run.call(func(s S, step *Step) S { return p.role.Invoke(s, step, op) })
	run.end()
}

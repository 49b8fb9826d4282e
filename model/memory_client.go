package model

import "fmt"

// MemoryRole is the code of a client of a [Memory], with state S. The client
// works in rounds: it triggers RMWs, collects responses until it is Ready, and at
// any time from then on resumes. The RMWs that are still pending then are late,
// and so are those that are pending when it returns.
type MemoryRole[S any] struct {
	Initial S
	Script  Script
	// Invoke starts an operation's first round.
	Invoke func(s S, step *Step, op Operation) S
	// Respond collects a response of the current round. It triggers nothing.
	Respond func(s S, step *Step, response Message) S
	// Ready reports that the wait may end. It is asked only within an operation.
	Ready func(s S) bool
	// Resume starts the next round or returns.
	Resume func(s S, step *Step) S

	// The rest are optional reductions.

	// Forget drops from s what no later step depends on.
	Forget func(s S) S
	// Hurries reports that s, which is Ready, may as well resume at once: that
	// returns from no operation, and no further response could change what it does.
	Hurries func(s S) bool
}

// memoryClient is a client with its state's type hidden.
type memoryClient[O any] struct {
	id       ID
	session  *Session
	crashed  *Var[bool]
	accesses []*access[O]
	// starting is true, in a Scheduled memory, from an invocation to the first trigger.
	starting Var[bool]

	ready          func(step *Step) bool
	invoke         func(step *Step, op Operation)
	resume, forget func(step *Step)
	respond        *Task[Message]
}

// AddClient adds the next client to a memory: first [Client](0), and so on.
func AddClient[O, S any](m *Memory[O], role MemoryRole[S]) {
	sys, id := m.system, Client(len(m.clients))
	sys.refuseIf(len(role.Script) > 0 && (role.Invoke == nil || role.Respond == nil || role.Ready == nil || role.Resume == nil),
		fmt.Sprintf("the role of %v needs Invoke, Respond, Ready and Resume", id))
	if addClientProgram(m, id, role); m.options.Plain {
		role.Forget, role.Hurries = nil, nil
	}
	shadow := newShadow(sys, id, role.Initial, role.Forget, role.Forget != nil)
	if shadow != nil {
		sys.hinted("dead variables reset")
	}
	if role.Hurries != nil {
		sys.hinted("unobservable client steps made at once")
	}
	state := NewVar(sys, "", role.Initial, id)
	c := &memoryClient[O]{id: id, session: NewSession(sys, id, role.Script, false)}
	run := func(step *Step, handler func(S, *Step) S) {
		s := shadow.forget(shadow.run(state.Get(step), step.As(id, m), handler), step, role.Forget)
		if state.Set(step, s); shadow != nil && step.testsHints() && role.Ready(s) != role.Ready(shadow.of(step, s)) {
			shadow.blame(fmt.Sprintf("of %s and %s, only one is Ready", Describe(s), Describe(shadow.of(step, s))))
		}
		if c.session.isEnding(step) {
			c.abandon(step)
		}
	}
	c.ready = func(step *Step) bool {
		_, running := c.session.Running(step)
		return running && role.Ready(state.Get(step)) && !isSet(step, c.crashed) && !c.session.isEnding(step)
	}
	// Spent RMWs are served once the whole round is triggered, since their responses may end it.
	begin := func(step *Step, handler func(S, *Step) S) {
		run(step, handler)
		for _, a := range c.accesses {
			m.sweep(step, a)
		}
	}
	c.invoke = func(step *Step, op Operation) {
		begin(step, func(s S, step *Step) S { return role.Invoke(s, step, op) })
	}
	c.forget = func(step *Step) { state.Set(step, role.Initial) }
	c.resume = func(step *Step) {
		c.abandon(step)
		begin(step, role.Resume)
	}
	c.respond = NewTask(sys, func(step *Step, response Message) {
		hurries := func() bool {
			return role.Hurries != nil && step.system.hints != hintsOff && role.Ready(state.Get(step)) && role.Hurries(state.Get(step)) && c.ready(step)
		}
		before, hurried := state.Get(step), step.testsHints() && hurries()
		if run(step, func(s S, step *Step) S { return role.Respond(s, step, response) }); hurried {
			testHurries(step, id, role, before, state.Get(step))
		}
		if !hurries() {
			return
		}
		if step.careful || step.testsHints() {
			testHurries(step, id, role, state.Get(step), state.Get(step))
		}
		if step.reduces() {
			c.resume(step)
		}
	})
	m.clients = append(m.clients, c)
	m.addClientCrash(c)
	for _, object := range m.objects {
		c.accesses = append(c.accesses, m.connect(c, object))
	}
	if m.options.Scheduled {
		c.starting = NewVar(sys, "starting", false, id)
		return
	}
	sys.Add(Rule{Actor: id, Name: "invokes", Do: func(step *Step) {
		if op, ok := c.session.Begin(step); ok {
			c.invoke(step, op)
		}
	}})
	sys.Add(Rule{Actor: id, Name: "resumes", Fairness: WeaklyFair, Do: c.resumeIfReady})
}

func (c *memoryClient[O]) resumeIfReady(step *Step) {
	if !c.ready(step) {
		step.Disable()
		return
	}
	c.resume(step)
}

func (c *memoryClient[O]) abandon(step *Step) {
	for _, a := range c.accesses {
		a.abandon.Later(step, struct{}{})
	}
}

// Sessions returns the session of each client.
func (m *Memory[O]) Sessions() []*Session {
	sessions := make([]*Session, len(m.clients))
	for i, c := range m.clients {
		sessions[i] = c.session
	}
	return sessions
}

// Return implements [Host].
func (m *Memory[O]) Return(step *Step, client ID, result Value) {
	m.clients[client.Index()].session.End(step, result)
}

func (m *Memory[O]) scheduled(client ID) *memoryClient[O] {
	if !m.options.Scheduled {
		panic("Invoke, CanAct and Act are for a Scheduled memory")
	}
	return m.clients[client.Index()]
}

// Invoke begins a client's next operation in a Scheduled memory, and triggers
// nothing yet. It disables the step if the client cannot begin one.
func (m *Memory[O]) Invoke(step *Step, client ID) {
	c := m.scheduled(client)
	c.session.Begin(step)
	c.starting.Set(step, true)
}

// CanAct reports whether a client of a Scheduled memory has something to do.
func (m *Memory[O]) CanAct(step *Step, client ID) bool {
	c := m.scheduled(client)
	return c.starting.Get(step) || c.ready(step)
}

// Act lets a client of a Scheduled memory start its next round or return. It
// disables the step unless [Memory.CanAct] is true.
func (m *Memory[O]) Act(step *Step, client ID) {
	c := m.scheduled(client)
	if !c.starting.Get(step) {
		c.resumeIfReady(step)
		return
	}
	c.starting.Set(step, false)
	op, _ := c.session.Running(step)
	c.invoke(step, op)
}

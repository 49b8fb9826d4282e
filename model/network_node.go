package model

// This file tells [System.Nodes] of a network's processes.

func (role Role[S]) program() *program {
	p := &program{initial: boxed(role.Initial), script: role.Script}
	if role.Receive != nil {
		p.receive = func(s Content, step *Step, from ID, m Message) Content {
			return boxed(role.Receive(unboxed[S](s), step, from, m))
		}
	}
	if role.Invoke != nil {
		p.invoke = func(s Content, step *Step, op Operation) Content { return boxed(role.Invoke(unboxed[S](s), step, op)) }
	}
	if role.Lies != nil {
		p.lies = func(s Content, _ ID, _ Message) []Message { return role.Lies(unboxed[S](s)) }
	}
	return p
}

// Timer is [Process.Spontaneous] for a weakly fair step that may be taken whenever do
// does not disable it, but that a real process takes only while due is true.
func (p *Process[S]) Timer(t Timer, due func(s S) bool, do func(s S, step *Step) S) {
	p.addTimer(t, WeaklyFair, func(s Content) bool { return due(unboxed[S](s)) }, do)
}

func (p *Process[S]) addTimer(t Timer, fairness Fairness, due func(Content) bool, do func(S, *Step) S) {
	code := p.net.system.blueprint.programs[p.node.id]
	code.timers = append(code.timers, ownStep{t, func(s Content, step *Step) Content { return boxed(do(unboxed[S](s), step)) }, due})
	if !p.net.isByzantine(p.node.id) {
		p.net.spontaneous = true
		p.addRule(t, fairness, do)
	}
}

// Hosting is what [Nodes] may know of a process besides its [Role]. Every field is optional.
type Hosting[S any] struct {
	// Corrupt is a transient fault.
	Corrupt func(s S, step *Step) S
	// Lies replaces those of the role. honest is what a correct server would send, or nil.
	Lies func(s S, from ID, honest Message) []Message
	// Count says how many of what s stores.
	Count func(s S) (count int, what string)
}

// Host adds to what [Nodes] knows of the process. It changes nothing in the system's own runs.
func (p *Process[S]) Host(h Hosting[S]) {
	code := p.net.system.blueprint.programs[p.node.id]
	if h.Corrupt != nil {
		code.corrupt = func(s Content, step *Step) Content { return boxed(h.Corrupt(unboxed[S](s), step)) }
	}
	if h.Lies != nil {
		code.lies = func(s Content, from ID, honest Message) []Message { return h.Lies(unboxed[S](s), from, honest) }
	}
	if h.Count != nil {
		code.count = func(s Content) (int, string) { return h.Count(unboxed[S](s)) }
	}
}

func (net *Network) giveUp(step *Step, client ID) { net.Session(client).Abort(step) }

package model

import (
	"fmt"
	"slices"
)

// Process is a role at work in a [Network].
type Process[S any] struct {
	// State is the process's state, for properties to read and start stages to set.
	State Var[S]

	net  *Network
	node *node
	role Role[S]
	// These test the hints.
	shadow *shadow[S]
	doomed ghost[Set[condemned]]
}

// AddProcess adds a server, or a client if the role has Invoke. A Byzantine server runs nothing of its role.
func AddProcess[S any](net *Network, id ID, role Role[S]) *Process[S] {
	sys := net.system
	sys.refuseIf(id <= Nobody || id.IsServer() && !slices.Contains(sys.servers, id), fmt.Sprintf("%v is neither a client nor a server of the system", id))
	sys.refuseIf(role.Invoke == nil && len(role.Script) > 0, withoutInvoke(id))
	if sys.blueprint.add(id, role.program()); net.isByzantine(id) {
		role = Role[S]{Initial: role.Initial}
	}
	if net.options.Plain {
		sys.refuseIf(role.LastLies != nil && role.Lies == nil && len(net.options.Byzantine) > 0, withoutLies(id))
		role.Ignores, role.Forget, role.Hastens, role.Absorbs, role.LastLies, role.EndsWait = nil, nil, nil, nil, nil, nil
	}
	if len(net.options.Byzantine) == 0 {
		role.Lies, role.LastLies = nil, nil
	}
	p := &Process[S]{State: NewVar(sys, "", role.Initial, id), net: net, node: &node{id: id, sweepFrom: map[ID]*Task[struct{}]{}}, role: role}
	p.node.receive, p.node.accept = p.receive, p.accept
	net.nodes[id] = p.node
	if role.Invoke != nil {
		p.node.session = NewSession(sys, id, role.Script, role.Endless)
		net.clients = append(net.clients, p.node)
		if net.addTear(p.node); role.Endless {
			net.endless = append(net.endless, id)
			net.watchOneClient()
		}
		p.addRule(Timer{Name: "invokes"}, Unfair, func(s S, step *Step) S {
			if op, ok := p.node.session.Begin(step); ok {
				return role.Invoke(s, step, op)
			}
			return s
		})
	}
	p.addHints()
	p.addLies()
	if !net.isByzantine(id) {
		net.addCrash(p.node)
	}
	if p.node.forget != nil && p.node.crashed != nil {
		resetAtCrash(sys, p.State, id, *p.node.crashed)
	}
	return p
}

// Spontaneous adds a step that the process takes of its own accord, such as a
// round of gossip. do calls [Step.Disable] when it has nothing to do.
func (p *Process[S]) Spontaneous(name string, fairness Fairness, do func(s S, step *Step) S) {
	p.addTimer(Timer{Name: name}, fairness, nil, do)
}

func (p *Process[S]) addRule(t Timer, fairness Fairness, do func(s S, step *Step) S) {
	p.net.system.Add(Rule{Actor: p.node.id, Name: t.Name, Peer: t.Peer, Fairness: fairness, Do: func(step *Step) {
		if p.node.isCrashed(step) {
			step.Disable()
			return
		}
		p.moveTo(step, p.shadow.run(p.State.Get(step), step.As(p.node.id, p.net), do))
	}})
}

func (p *Process[S]) receive(step *Step, from ID, m Message) {
	if p.role.LastLies != nil && step.reduces() && step.Either() {
		p.hearLastLies(step, from, m)
		return
	}
	p.accept(step, from, m)
}

func (p *Process[S]) accept(step *Step, from ID, m Message) {
	before := p.State.Get(step)
	if step.testsHints() {
		p.testArrival(step, from, m)
	}
	after := p.hear(before, step, Received{from, p.node.id, m, false})
	if p.role.EndsWait == nil || !step.reduces() || p.role.EndsWait(before, after) {
		p.moveTo(step, after)
		return
	}
	// Within a wait, only the link that has a new first message needs a look.
	p.set(step, after)
	if sweep := p.node.sweepFrom[from]; sweep != nil && step.couples() {
		sweep.Later(step, struct{}{})
	}
}

func (p *Process[S]) hear(s S, step *Step, arrival Received) S {
	Emit(step, arrival)
	if p.role.Receive == nil {
		panic(fmt.Sprintf("%v, but its role has no Receive (%s)", arrival, step.system.VarSite(int(p.State.index))))
	}
	return p.shadow.run(s, step.As(p.node.id, p.net), func(s S, step *Step) S { return p.role.Receive(s, step, arrival.From, arrival.Message) })
}

func (p *Process[S]) set(step *Step, s S) {
	p.State.Set(step, p.shadow.forget(s, step, func(s S) S { return p.role.Forget(s, p.upcoming(step)) }))
}

func (p *Process[S]) moveTo(step *Step, s S) {
	p.set(step, s)
	if p.node.tidy != nil {
		p.node.tidy(step)
	}
}

func (p *Process[S]) upcoming(step *Step) Script {
	if p.node.session == nil {
		return nil
	}
	return p.node.session.Upcoming(step)
}

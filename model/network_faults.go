package model

import "fmt"

// addLies gives the Byzantine servers their say at a process.
func (p *Process[S]) addLies() {
	sys, id := p.net.system, p.node.id
	bursts := p.role.LastLies != nil && sys.hints == hintsUsed
	if bursts {
		sys.refuseIf(p.role.EndsWait == nil, fmt.Sprintf("the role of %v has LastLies, and so needs EndsWait", id))
		sys.hinted("lies told when a wait ends")
		rule := Rule{Actor: id, Name: "hears lies", Fault: true, Do: func(step *Step) { p.hearLastLies(step, Nobody, nil) }}
		sys.rules = append(sys.rules, rule.sited(here()))
	}
	if p.role.Lies == nil {
		if bursts {
			sys.neverPlain = withoutLies(id)
		}
		return
	}
	for _, liar := range p.net.options.Byzantine {
		rule := Rule{Actor: id, Name: "hears a lie from", Peer: liar, Fault: true, Do: func(step *Step) {
			s := p.State.Get(step)
			lies := p.role.Lies(s)
			if len(lies) == 0 || p.node.isCrashed(step) {
				step.Disable()
				return
			}
			lie := Pick(step, lies)
			if bursts && step.testsHints() {
				p.testLie(step, liar, lie)
			}
			p.moveTo(step, p.hear(s, step, Received{liar, id, lie, true}))
		}}
		if bursts {
			sys.plainRules = append(sys.plainRules, rule.sited(here()))
		} else {
			sys.Add(rule)
		}
	}
}

// testLie requires a lie to act only by ending a wait, and LastLies to offer some lie where one does.
func (p *Process[S]) testLie(step *Step, liar ID, lie Message) {
	s := p.State.Get(step)
	for _, t := range p.tryReceive(step, liar, lie) {
		blame := func(how string) {
			wrongHint("LastLies", p.role.LastLies, p.node.id, fmt.Sprintf("in the state %s, on the lie %v, it %s, %s", Describe(s), lie, t.summary().words, how))
		}
		switch ends := !t.disabled && p.role.EndsWait(s, t.after); {
		case ends && len(p.role.LastLies(s, nil)) == 0:
			blame("which ends a wait, but no burst is offered")
		case !ends && !t.disabled && len(t.outward()) > 0:
			blame("but EndsWait is false of that step")
		}
	}
}

func withoutLies(id ID) string {
	return fmt.Sprintf("the role of %v has LastLies and no Lies, so without reductions it would hear no lie", id)
}

// hearLastLies delivers a burst from some Byzantine servers and then incoming, if
// any. The step exists only if the last of these messages ends a wait.
func (p *Process[S]) hearLastLies(step *Step, from ID, incoming Message) {
	before := p.State.Get(step)
	// Over sets, no choice that alters the bursts comes before this in the action.
	if !step.system.starred || step.bursts == nil {
		step.bursts = p.role.LastLies(before, incoming)
	}
	bursts, arrivals := step.bursts, make([]Received, 0, 8)
	for _, liar := range p.net.options.Byzantine {
		if pick := step.Choose(len(bursts) + 1); pick > 0 {
			for _, m := range bursts[pick-1] {
				arrivals = append(arrivals, Received{liar, p.node.id, m, true})
			}
		}
	}
	if len(arrivals) == 0 || p.node.isCrashed(step) {
		step.Disable()
		return
	}
	if incoming != nil {
		arrivals = append(arrivals, Received{from, p.node.id, incoming, false})
	}
	s := before
	for i, arrival := range arrivals {
		s = p.hear(s, step, arrival)
		if p.role.EndsWait(before, s) != (i == len(arrivals)-1) {
			step.Disable()
			return
		}
	}
	p.moveTo(step, s)
}

// IsCrashed reports whether a process has stopped for good.
func (net *Network) IsCrashed(step *Step, id ID) bool {
	return net.nodes[id] != nil && net.nodes[id].isCrashed(step)
}

func (n *node) isCrashed(step *Step) bool { return n.crashed != nil && n.crashed.Get(step) }

func (net *Network) addCrash(n *node) {
	isClient := !n.id.IsServer()
	if (isClient && (!net.options.ClientCrashes || n.session == nil)) || (!isClient && net.options.ServerCrashes == 0) {
		return
	}
	crashed := NewVar(net.system, "crashed", false, n.id)
	n.crashed = &crashed
	stop := NewTask(net.system, func(step *Step, _ struct{}) { net.Crash(step, n.id) })
	net.system.Add(Rule{Actor: n.id, Name: "crashes", Weight: 0.005, Fault: true, Do: func(step *Step) {
		if crashed.Get(step) || !net.mayCrash(step, n) {
			step.Disable()
			return
		}
		stop.Later(step, struct{}{})
	}})
}

func (net *Network) mayCrash(step *Step, n *node) bool {
	if !n.id.IsServer() {
		_, running := n.session.Running(step)
		return running
	}
	down := 0
	for _, server := range net.Correct() {
		if other := net.nodes[server]; other != nil && other.isCrashed(step) {
			down++
		}
	}
	return down < net.options.ServerCrashes
}

// Crash stops a process for good. What it has sent still arrives, and what is
// sent to it is dropped. The network's options must allow such a process to crash.
func (net *Network) Crash(step *Step, id ID) {
	n := net.nodes[id]
	if n == nil || n.crashed == nil {
		panic(fmt.Sprintf("the network's options do not let %v crash", id))
	}
	n.crashed.Set(step, true)
	if n.forget != nil && step.reduces() {
		n.forget(step)
	}
	for _, link := range n.inbound {
		if step.system.starred {
			// A search over sets takes one server at a time.
			link.empty.Later(step, struct{}{})
		} else {
			link.hold(step, nil)
		}
	}
	Emit(step, Crashed{id})
}

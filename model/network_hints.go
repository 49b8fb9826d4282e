package model

import "slices"

// This file applies the reductions that a [Role] offers, all but LastLies.

func (p *Process[S]) addReductions() {
	sys, role, node := p.net.system, p.role, p.node
	if role.Ignores != nil {
		sys.Reduced("dead messages dropped")
		node.ignores = func(step *Step, from ID, m Message) bool {
			return role.Ignores(p.State.Get(step), p.upcoming(step), from, m)
		}
	}
	if role.Absorbs != nil {
		sys.Reduced("unobservable deliveries made at once")
		node.absorbs = func(step *Step, from ID, m Message) bool {
			return role.Absorbs(p.State.Get(step), p.upcoming(step), from, m)
		}
	}
	if role.Hastens != nil {
		sys.Reduced("unobservable deliveries made at once")
		node.hastens = func(step *Step, m Message) bool {
			return !node.isCrashed(step) && role.Hastens(p.State.Get(step), p.upcoming(step), m)
		}
	}
	if role.Forget != nil {
		sys.Reduced("dead variables reset")
		node.forget = func(step *Step) { p.State.Set(step, role.Initial) }
	}
	node.tidy = func(step *Step) {
		for _, sweep := range node.sweeps {
			sweep.Later(step, struct{}{})
		}
	}
}

// reduce gives a link its way of taking a message, and its ends their sweeps.
func (net *Network) reduce(link *Link) {
	sys, from, sender, receiver := net.system, link.from, net.nodes[link.from], net.nodes[link.to]
	// Delivery is a task of its own, so that a sweep does not depend on the receiver's whole step.
	deliver := NewTask(sys, func(step *Step, m Message) { receiver.accept(step, from, m) })
	dead := func(step *Step, m Message) bool { return receiver.ignores != nil && receiver.ignores(step, from, m) }
	absorbed := func(step *Step, m Message) bool {
		return receiver.absorbs != nil && link.kind == Links{} && receiver.absorbs(step, from, m)
	}
	link.put = NewTask(sys, func(step *Step, m Message) {
		switch {
		case receiver.isCrashed(step) || dead(step, m):
		case absorbed(step, m) && len(link.Messages(step)) == 0:
			deliver.Later(step, m)
		default:
			link.add(step, m)
		}
	})
	if receiver.ignores != nil || receiver.absorbs != nil {
		sweep := NewTask(sys, func(step *Step, _ struct{}) {
			messages := slices.DeleteFunc(slices.Clone(link.Messages(step)), func(m Message) bool { return dead(step, m) })
			if len(messages) > 0 && absorbed(step, messages[0]) {
				deliver.Later(step, messages[0])
				messages = messages[1:]
			}
			link.Fill(step, messages)
		})
		receiver.sweeps, receiver.sweepFrom[from] = append(receiver.sweeps, sweep), sweep
	}
	if sender != nil && sender.hastens != nil {
		sender.sweeps = append(sender.sweeps, NewTask(sys, func(step *Step, _ struct{}) {
			var waiting []Message
			for _, m := range link.Messages(step) {
				if sender.hastens(step, m) {
					deliver.Later(step, m)
				} else {
					waiting = append(waiting, m)
				}
			}
			link.Fill(step, waiting)
		}))
	}
}

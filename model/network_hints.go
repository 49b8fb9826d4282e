package model

import (
	"cmp"
	"fmt"
	"slices"
)

// This file applies and tests the hints that a [Role] gives, all but LastLies.

func (p *Process[S]) addHints() {
	sys, role, node := p.net.system, p.role, p.node
	if role.Ignores != nil {
		sys.coupled("dead messages dropped")
		p.doomed, node.condemn = newGhost(sys, "dead messages", Set[condemned]{}, node.id), p.condemn
		node.ignores = func(step *Step, from ID, m Message) bool {
			dead := role.Ignores(p.State.Get(step), p.upcoming(step), from, m)
			if dead && step.careful {
				p.testDead(step, from, m)
			}
			return dead
		}
	}
	if role.Absorbs != nil {
		sys.hinted("unobservable deliveries made at once")
		node.absorbs = func(step *Step, from ID, m Message) bool {
			return role.Absorbs(p.State.Get(step), p.upcoming(step), from, m)
		}
	}
	if role.Hastens != nil {
		sys.hinted("unobservable deliveries made at once")
		node.blameHastens = func(how string) { wrongHint("Hastens", role.Hastens, node.id, how) }
		node.hastens = func(step *Step, m Message) bool {
			return !node.isCrashed(step) && role.Hastens(p.State.Get(step), p.upcoming(step), m)
		}
	}
	if p.shadow = newShadow(sys, node.id, role.Initial, role.Forget, role.Forget != nil); p.shadow != nil {
		sys.hinted("dead variables reset")
	}
	if options := p.net.options; options.ResetsCrashed && !options.Plain && (options.ClientCrashes || options.ServerCrashes > 0) {
		sys.hinted("crashed processes reset")
		node.forget = func(step *Step) { p.State.Set(step, role.Initial) }
	}
	node.tidy = func(step *Step) {
		if step.testsHints() && node.condemn != nil {
			node.condemn(step)
		}
		sweeps := node.sweeps
		if !step.couples() {
			sweeps = node.hastenings
		}
		for _, sweep := range sweeps {
			if step.reduces() {
				sweep.Later(step, struct{}{})
			}
		}
	}
}

// reduce gives a link its way of taking a message, and its ends their sweeps.
func (net *Network) reduce(link *Link) {
	sys, from, sender, receiver := net.system, link.from, net.nodes[link.from], net.nodes[link.to]
	// Delivery is a task of its own, so that a sweep does not depend on the receiver's whole step.
	deliver := NewTask(sys, func(step *Step, m Message) {
		if !receiver.isCrashed(step) {
			receiver.accept(step, from, m)
		}
	})
	dead := func(step *Step, m Message) bool {
		return receiver.ignores != nil && step.couples() && !link.kind.blocks() && !net.deadMessagesCount(link.kind) && receiver.ignores(step, from, m)
	}
	absorbed := func(step *Step, m Message) bool {
		return receiver.absorbs != nil && step.couples() && link.mayAbsorb(receiver) && receiver.absorbs(step, from, m)
	}
	link.put = NewTask(sys, func(step *Step, m Message) {
		switch {
		case receiver.isCrashed(step) || dead(step, m):
		case absorbed(step, m) && len(link.held(step)) == 0:
			deliver.Later(step, m)
		default:
			if link.add(step, m); step.testsHints() && receiver.condemn != nil {
				receiver.condemn(step)
			}
		}
	})
	if receiver.ignores != nil || receiver.absorbs != nil {
		sweep := NewTask(sys, func(step *Step, _ struct{}) {
			messages := slices.DeleteFunc(slices.Clone(link.held(step)), func(m Message) bool { return dead(step, m) })
			if len(messages) > 0 && absorbed(step, messages[0]) {
				deliver.Later(step, messages[0])
				messages = messages[1:]
			}
			link.hold(step, messages)
		})
		receiver.sweeps, receiver.sweepFrom[from] = append(receiver.sweeps, sweep), sweep
	}
	if sender != nil && sender.hastens != nil && link.kind == (Links{Unordered: link.kind.Unordered}) {
		link.hastened = true
		sweep := NewTask(sys, func(step *Step, _ struct{}) {
			if receiver.mayBlock {
				return
			}
			var waiting []Message
			for _, m := range link.held(step) {
				if sender.hastens(step, m) {
					deliver.Later(step, m)
				} else {
					waiting = append(waiting, m)
				}
			}
			link.hold(step, waiting)
		})
		sender.sweeps, sender.hastenings = append(sender.sweeps, sweep), append(sender.hastenings, sweep)
	}
}

func (l *Link) mayAbsorb(receiver *node) bool { return l.kind == Links{} && !receiver.mayBlock }

// condemned is a message in transit that Ignores has been true of.
type condemned struct {
	from    ID
	message Message
}

// Compare implements [Comparer].
func (c condemned) Compare(other condemned) int {
	return cmp.Or(c.from.Compare(other.from), cmp.Compare(Key(c.message), Key(other.message)))
}

func (p *Process[S]) condemn(step *Step) {
	doomed := p.doomed.in(step)
	var still Set[condemned]
	for _, link := range p.node.inbound {
		for _, m := range link.held(step) {
			if c := (condemned{link.from, m}); doomed.Get(step).Has(c) || p.role.Ignores(p.State.Get(step), p.upcoming(step), link.from, m) {
				still = still.With(c)
			}
		}
	}
	doomed.Set(step, still)
}

// testArrival tests what the hints have said of a message that is about to be received.
func (p *Process[S]) testArrival(step *Step, from ID, m Message) {
	if p.role.Ignores != nil && p.doomed.in(step).Get(step).Has(condemned{from, m}) {
		p.testDead(step, from, m)
	}
	link, sender := p.net.Link(from, p.node.id), p.net.nodes[from]
	if p.role.Absorbs != nil && link.mayAbsorb(p.node) && p.role.Absorbs(p.State.Get(step), p.upcoming(step), from, m) {
		if deed := telltale(p.tryReceive(step, from, m)); deed != "" {
			wrongHint("Absorbs", p.role.Absorbs, p.node.id, fmt.Sprintf("on %v from %v, it %s", m, from, deed))
		}
	}
	if link.hastened && !p.node.mayBlock && sender.hastens(step, m) {
		if deed := telltale(p.tryReceive(step, from, m)); deed != "" {
			sender.blameHastens(fmt.Sprintf("on its %v, %v %s", m, p.node.id, deed))
		}
	}
}

func (p *Process[S]) tryReceive(step *Step, from ID, m Message) []trial[S] {
	s := p.State.Get(step)
	if p.role.Receive == nil {
		return nil
	}
	return try(step, p.node.id, func(aside *Step) S { return p.role.Receive(s, aside, from, m) })
}

// testDead delivers a message aside, and requires that to have no effect.
func (p *Process[S]) testDead(step *Step, from ID, m Message) {
	remembered := func(s S) string {
		if p.role.Forget != nil {
			s = p.role.Forget(s, p.upcoming(step))
		}
		return Key(s)
	}
	s, trials := p.State.Get(step), p.tryReceive(step, from, m)
	blame := func(effect string) {
		wrongHint("Ignores", p.role.Ignores, p.node.id, fmt.Sprintf("it drops %v from %v, but on that message in the state %s the process %s", m, from, Describe(s), effect))
	}
	for _, t := range trials {
		switch {
		case t.disabled:
		case len(t.deeds) > 0:
			blame(t.summary().words)
		case remembered(t.after) != remembered(s):
			blame("goes to " + Describe(t.after))
		}
	}
	if len(trials) > 0 && len(behaviours(trials)) == 0 && !p.net.Link(from, p.node.id).kind.Unordered {
		blame("is disabled, which holds up the link")
	}
}

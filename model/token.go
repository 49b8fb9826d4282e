package model

import (
	"fmt"
	"slices"
)

// Circuit is the code at the two ends of a [Token].
type Circuit[Out, Back Message] struct {
	// Name tells the tokens of one pair apart, as in "quorum token".
	Name     string
	From, To ID
	Fairness Fairness
	// Depart loads the token at From, or disables the step.
	Depart func(step *Step) Out
	// Turn handles the token at To, which sends it straight back.
	Turn func(step *Step, m Out) Back
	// Return handles it at From.
	Return func(step *Step, m Back)
	// Packets carries the token in numbered packets that are sent until they are
	// answered, over links that lose, duplicate and reorder them. The numbers
	// grow without bound, so this suits only simulation.
	Packets bool
}

// Token is the one message that goes back and forth between two processes, as
// an end-to-end protocol provides it.
type Token[Out, Back Message] struct {
	circuit Circuit[Out, Back]
	place   Var[Place[Out, Back]]
	wire    Var[wire[Out, Back]] // only with Packets
}

// Place is where a token is: on its way out, on its way back, or else at home.
type Place[Out, Back Message] struct {
	Out  Maybe[Out]
	Back Maybe[Back]
}

// Home reports whether the token is with the process that sends it out.
func (p Place[Out, Back]) Home() bool { return !p.Out.Present && !p.Back.Present }

// String shows what the token carries.
func (p Place[Out, Back]) String() string {
	switch {
	case p.Out.Present:
		return p.Out.String()
	case p.Back.Present:
		return p.Back.String()
	}
	return "home"
}

// NewToken declares a token, at home, and the rules that move it.
func NewToken[Out, Back Message](sys *System, c Circuit[Out, Back]) *Token[Out, Back] {
	sys.refuseIf(c.Depart == nil || c.Turn == nil || c.Return == nil, fmt.Sprintf("the %s needs Depart, Turn and Return", c.Name))
	t := &Token[Out, Back]{circuit: c, place: NewQuietVar(sys, c.Name, Place[Out, Back]{}, c.From, c.To)}
	sys.Add(Rule{Actor: c.From, Name: "sends the " + c.Name + " to", Peer: c.To, Fairness: c.Fairness, Do: t.depart})
	if c.Packets {
		t.addPackets(sys)
		return t
	}
	sys.Add(Rule{Actor: c.To, Name: "returns the " + c.Name + " to", Peer: c.From, Fairness: c.Fairness, Do: func(step *Step) {
		if out := t.Place(step).Out; out.Present {
			t.turn(step, out.Value)
		} else {
			step.Disable()
		}
	}})
	sys.Add(Rule{Actor: c.From, Name: "gets the " + c.Name + " back from", Peer: c.To, Fairness: c.Fairness, Do: t.Arrive})
	return t
}

// Arrive brings home a token that is on its way back, or else disables the step.
// A reduction may call it for an arrival whose time cannot matter, unless there are Packets.
func (t *Token[Out, Back]) Arrive(step *Step) {
	if t.circuit.Packets {
		panic(fmt.Sprintf("the %s travels in packets, so only a packet can bring it home", t.circuit.Name))
	}
	if back := t.Place(step).Back; back.Present {
		t.comeHome(step, back.Value)
	} else {
		step.Disable()
	}
}

// Place returns where the token is.
func (t *Token[Out, Back]) Place(step *Step) Place[Out, Back] { return t.place.Get(step) }

// Put moves the token, as a transient fault or a reset does. Its packets are
// dropped. Its own Depart and Turn may not call it, since they decide where it goes.
func (t *Token[Out, Back]) Put(step *Step, place Place[Out, Back]) {
	if place.Out.Present && place.Back.Present {
		panic(fmt.Sprintf("the %s cannot be on its way both out and back", t.circuit.Name))
	}
	t.place.Set(step, place)
	if !t.circuit.Packets {
		return
	}
	w := wire[Out, Back]{request: packet[Out]{body: place.Out.Value}, answer: packet[Back]{body: place.Back.Value}}
	if w.waiting = !place.Home(); place.Out.Present {
		w.request.number = 1
	}
	t.wire.Set(step, w)
}

func (t *Token[Out, Back]) depart(step *Step) {
	if !t.Place(step).Home() {
		step.Disable()
		return
	}
	m := t.circuit.Depart(step)
	Emit(step, Sent{t.circuit.From, t.circuit.To, m})
	t.place.Set(step, Place[Out, Back]{Out: Some(m)})
	if t.circuit.Packets {
		w := t.wire.Get(step)
		w.request, w.waiting = packet[Out]{number: w.request.number + 1, body: m}, true
		w.forth = transmit(step, w.forth, w.request)
		t.wire.Set(step, w)
	}
}

func (t *Token[Out, Back]) turn(step *Step, m Out) Back {
	Emit(step, Received{t.circuit.From, t.circuit.To, m, false})
	back := t.circuit.Turn(step, m)
	Emit(step, Sent{t.circuit.To, t.circuit.From, back})
	t.place.Set(step, Place[Out, Back]{Back: Some(back)})
	return back
}

func (t *Token[Out, Back]) comeHome(step *Step, m Back) {
	Emit(step, Received{t.circuit.To, t.circuit.From, m, false})
	t.place.Set(step, Place[Out, Back]{})
	t.circuit.Return(step, m)
}

// wire is the state of the protocol that carries a token in packets.
type wire[Out, Back Message] struct {
	// The sender's last request, which it repeats while waiting, and the receiver's last answer.
	request packet[Out]
	waiting bool
	answer  packet[Back]
	forth   []packet[Out]
	back    []packet[Back]
}

type packet[M Message] struct {
	number int
	body   M
	// copy is set on a duplicate, which is not duplicated again. Otherwise one stale
	// packet could be delivered for ever in place of the rest, which is not fair.
	copy bool
}

const packetsInTransit = 3

// transmit overwrites some packet if the link is full.
func transmit[M Message](step *Step, link []packet[M], p packet[M]) []packet[M] {
	if len(link) == packetsInTransit {
		link = removed(link, step.Choose(len(link)))
	}
	return append(slices.Clip(link), p)
}

// take returns any packet in transit, which may stay in the link too, or be lost.
func take[M Message](step *Step, link []packet[M]) (rest []packet[M], p packet[M], arrives bool) {
	if len(link) == 0 {
		step.Disable()
		return nil, p, false
	}
	const lost, duplicated, fates = 3, 4, 5
	at, fate := step.Choose(len(link)), step.Choose(fates)
	if rest, p = removed(link, at), link[at]; fate == duplicated && !p.copy {
		rest = append(rest, packet[M]{p.number, p.body, true})
	}
	return rest, p, fate != lost
}

func (t *Token[Out, Back]) addPackets(sys *System) {
	c := t.circuit
	sys.Assume("packets are lost, duplicated and reordered")
	t.wire = NewQuietVar(sys, c.Name+" packets", wire[Out, Back]{}, c.From, c.To)
	add := func(actor ID, name string, peer ID, weight float64, do func(*Step, *wire[Out, Back])) {
		sys.Add(Rule{Actor: actor, Name: name, Peer: peer, Fairness: c.Fairness, Weight: weight, Do: func(step *Step) {
			w := t.wire.Get(step)
			do(step, &w)
			t.wire.Set(step, w)
		}})
	}
	add(c.From, "repeats the "+c.Name+" to", c.To, 0.3, func(step *Step, w *wire[Out, Back]) {
		if !w.waiting {
			step.Disable()
			return
		}
		w.forth = transmit(step, w.forth, w.request)
	})
	add(c.To, "takes a packet of the "+c.Name+" from", c.From, 1, func(step *Step, w *wire[Out, Back]) {
		rest, p, arrives := take(step, w.forth)
		if w.forth = rest; arrives && p.number > w.answer.number {
			w.answer = packet[Back]{number: p.number, body: t.turn(step, p.body)}
		}
		if arrives {
			w.back = transmit(step, w.back, w.answer)
		}
	})
	add(c.From, "takes an answer to the "+c.Name+" from", c.To, 1, func(step *Step, w *wire[Out, Back]) {
		rest, p, arrives := take(step, w.back)
		if w.back = rest; arrives && w.waiting && p.number == w.request.number {
			// Return may put the token elsewhere.
			w.waiting = false
			t.wire.Set(step, *w)
			t.comeHome(step, p.body)
			*w = t.wire.Get(step)
		}
	})
}

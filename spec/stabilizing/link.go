//regspec:wiring

package stabilizing

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/env"
)

// DataLink is an instance of footnote 3's protocol, which carries one client's
// broadcasts to one server over links that lose packets.
type DataLink struct {
	// Capacity is the most packets in transit, there and back together.
	Capacity int
	// Acks is how many packets the sender waits for in each phase: cap+1 in the paper.
	Acks int
	// Unordered lets packets overtake each other.
	Unordered bool
	// Arbitrary starts with any packets in transit and any in the receiver's memory.
	Arbitrary bool
}

type dataLink struct {
	phase    int
	link     env.Lossy
	sender   model.Var[sender]
	receiver model.Var[receiver]
}

// Two messages are enough to follow one with itself and with another.
var linkMessages = []model.Value{1, 2}

// NewDataLink returns a client that sends message after message to one server.
func NewDataLink(config DataLink) *model.System {
	sys, c, s := model.NewSystem(1), model.Client(0), model.Server(0)
	d := dataLink{
		config.Acks, env.NewLossy(sys, c, s, config.Capacity, config.Unordered),
		model.NewVar(sys, "", sender{}, c), model.NewVar(sys, "", receiver{}, s),
	}
	if config.Arbitrary {
		sys.Start(model.Nobody, func(step *model.Step) {
			if d.link.Corrupt(step, linkMessages); step.Either() {
				d.receiver.Set(step, receiver{model.Some(model.Pick(step, linkMessages))})
			}
		})
	}
	sys.Add(model.Rule{Actor: c, Name: "begins a message", Do: d.begin})
	sys.Add(model.Rule{Actor: c, Name: "sends a packet", Fairness: model.WeaklyFair, Do: func(step *model.Step) {
		d.link.Transmit(step, d.sender.Get(step).sending)
	}})
	sys.Add(model.Rule{Actor: s, Name: "receives from", Peer: c, Fairness: model.StronglyFair, Do: d.receive})
	sys.Add(model.Rule{Actor: c, Name: "receives from", Peer: s, Fairness: model.StronglyFair, Do: d.countAck})
	sys.Add(model.Rule{Actor: s, Name: "misses a packet from", Peer: c, Fault: true, Do: func(step *model.Step) { d.link.TakePacket(step) }})
	sys.Add(model.Rule{Actor: c, Name: "misses a packet from", Peer: s, Fault: true, Do: func(step *model.Step) { d.link.TakeAck(step) }})
	return sys
}

func (d dataLink) begin(step *model.Step) {
	s := d.sender.Get(step)
	if s.sending.Present {
		step.Disable()
		return
	}
	m := model.Pick(step, linkMessages)
	d.sender.Set(step, s.send(m))
	model.Emit(step, Carried{Stage: Begun, Message: m})
}

func (d dataLink) receive(step *model.Step) {
	p, ok := d.link.TakePacket(step)
	if !ok {
		return
	}
	d.link.Acknowledge(step)
	next, delivers := d.receiver.Get(step).onPacket(p.Packet)
	if d.receiver.Set(step, next); delivers {
		model.Emit(step, Carried{Delivered, p.M, p.Stale})
	}
}

func (d dataLink) countAck(step *model.Step) {
	if !d.link.TakeAck(step) {
		return
	}
	s := d.sender.Get(step)
	next, returns := s.onAck(d.phase)
	if d.sender.Set(step, next); returns {
		model.Emit(step, Carried{Stage: Ended, Message: s.sending.Value.M})
	}
}

package env

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// Lossy is a link of bounded capacity, which is shared by both directions.
// Its methods disable the step where there is no room or nothing to take.
type Lossy struct {
	capacity  int
	unordered bool
	there     model.Var[[]InTransit]
	// back counts the acknowledgements in transit: the sender does not look into them.
	back model.Var[int]
}

// InTransit is a packet, which is Stale if it was in the initial state.
type InTransit struct {
	wire.Packet
	Stale bool
}

// NewLossy declares a link.
func NewLossy(sys *model.System, from, to model.ID, capacity int, unordered bool) Lossy {
	sys.Assume(model.Links{Lossy: true, Unordered: unordered, Capacity: capacity}.String())
	return Lossy{capacity, unordered, model.NewVar[[]InTransit](sys, "", nil, from, to), model.NewVar(sys, "acks", 0, to, from)}
}

// Corrupt puts any packets in transit.
func (l Lossy) Corrupt(step *model.Step, messages []model.Value) {
	there := make([]InTransit, step.Choose(l.capacity+1))
	for i := range there {
		there[i] = InTransit{wire.Packet{Bit: step.Choose(2), M: model.Pick(step, messages)}, true}
	}
	l.there.Set(step, there)
	l.back.Set(step, step.Choose(l.capacity-len(there)+1))
}

// Transmit sends a packet.
func (l Lossy) Transmit(step *model.Step, p model.Maybe[wire.Packet]) {
	there := l.there.Get(step)
	if !p.Present || len(there)+l.back.Get(step) == l.capacity {
		step.Disable()
		return
	}
	l.there.Set(step, append(slices.Clip(there), InTransit{Packet: p.Value}))
}

// Acknowledge sends an acknowledgement in the place of a packet that was just taken.
func (l Lossy) Acknowledge(step *model.Step) { l.back.Set(step, l.back.Get(step)+1) }

// TakePacket removes a packet.
func (l Lossy) TakePacket(step *model.Step) (InTransit, bool) {
	there, at := l.there.Get(step), 0
	if len(there) == 0 {
		step.Disable()
		return InTransit{}, false
	}
	if l.unordered {
		at = step.Choose(len(there))
	}
	l.there.Set(step, slices.Concat(there[:at], there[at+1:]))
	return there[at], true
}

// TakeAck removes an acknowledgement.
func (l Lossy) TakeAck(step *model.Step) bool {
	back := l.back.Get(step)
	if back == 0 {
		step.Disable()
		return false
	}
	l.back.Set(step, back-1)
	return true
}

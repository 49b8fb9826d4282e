//regspec:figure stabilizing/footnote-3

package stabilizing

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// sender is p_i in footnote 3. Its host sends the packet again and again, while there is one.
type sender struct {
	sending model.Maybe[wire.Packet]
	acks    int
}

func (sender) send(m model.Value) sender { return sender{sending: model.Some(wire.Packet{M: m})} }

// onAck counts a packet from p_j, whatever it holds. A phase takes cap+1 of them.
func (s sender) onAck(phase int) (next sender, returns bool) {
	switch p := s.sending.Value; {
	case !s.sending.Present:
		return s, false
	case s.acks+1 < phase:
		return sender{s.sending, s.acks + 1}, false
	case p.Bit == 0:
		return sender{sending: model.Some(wire.Packet{Bit: 1, M: p.M})}, false
	}
	return sender{}, true
}

// receiver is p_j. Its host acknowledges every packet.
type receiver struct {
	// previous is the message of the last packet, if its bit was 0.
	previous model.Maybe[model.Value]
}

func (r receiver) onPacket(p wire.Packet) (next receiver, delivers bool) {
	if p.Bit == 0 {
		return receiver{model.Some(p.M)}, false
	}
	return receiver{}, r.previous == model.Some(p.M)
}

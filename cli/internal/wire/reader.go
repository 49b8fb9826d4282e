package wire

import "github.com/regspec/regspec/model"

// Reader is the part of [model.Nodes] that reading a line needs.
type Reader interface {
	Servers() []model.ID
	Clients() []model.ID
	Timers(id model.ID) []model.Timer
	FromJSON(body []byte) (model.Packet, error)
}

// Remembering returns a Reader that decodes a recent body only once. A log has
// each one twice, and a broadcast twice for each server.
func Remembering(nodes *model.Nodes) Reader {
	return &remembering{Nodes: nodes, recent: map[string]model.Packet{}}
}

const maxRemembered = 1 << 20 // bytes of bodies

type remembering struct {
	*model.Nodes
	recent map[string]model.Packet
	size   int
}

func (r *remembering) FromJSON(body []byte) (model.Packet, error) {
	if packet, known := r.recent[string(body)]; known {
		return packet, nil
	}
	packet, err := r.Nodes.FromJSON(body)
	if err != nil {
		return packet, err
	}
	if r.size += len(body); r.size > maxRemembered {
		clear(r.recent)
		r.size = len(body)
	}
	r.recent[string(body)] = packet
	return packet, nil
}

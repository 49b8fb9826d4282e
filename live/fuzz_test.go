package live_test

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

// arrival is a message of a real run, with the state that it found.
type arrival struct {
	nodes *model.Nodes
	state model.NodeState
	input model.Input
}

// arrivals runs a write and then a read, and keeps what c1, c2 and s1 receive.
func arrivals(t testing.TB, instance string) (kept []arrival) {
	words := strings.Fields(instance)
	nodes, _, err := registry.Nodes(words[0], words[1:])
	check(t, err)
	states := map[model.ID]model.NodeState{}
	run := func(ids []model.ID, inputs []model.Input) {
		for i := 0; i < len(ids); i++ {
			id, in := ids[i], inputs[i]
			if _, ok := states[id]; !ok {
				states[id] = nodes.Initial(id)
			}
			if in.Settle = true; in.Kind == model.Receive && (id == model.Server(0) || !id.IsServer()) {
				kept = append(kept, arrival{nodes, states[id], in})
			}
			out, err := nodes.Step(states[id], in)
			check(t, err)
			states[id] = out.State
			for _, sent := range out.Sent {
				ids, inputs = append(ids, sent.To), append(inputs, model.Input{Peer: id, Packet: sent.Packet})
			}
		}
	}
	run([]model.ID{model.Client(0)}, []model.Input{{Kind: model.InvokeWrite, Value: "a value"}})
	run([]model.ID{model.Client(1)}, []model.Input{{Kind: model.InvokeRead}})
	return kept
}

// A host stops if it cannot read a state back, so no message may lead to such a state.
func FuzzMessage(f *testing.F) {
	const separator = "\x00|"
	var all []arrival
	for _, instance := range eight {
		all = append(all, arrivals(f, instance)...)
	}
	for i, a := range all {
		f.Add(uint(i), a.input.Packet.Head, strings.Join(append([]string{""}, a.input.Packet.Blobs...), separator))
	}
	f.Fuzz(func(t *testing.T, at uint, head []byte, blobs string) {
		a := all[at%uint(len(all))]
		a.input.Packet = model.Packet{Head: head, Blobs: strings.Split(blobs, separator)[1:]}
		out, err := a.nodes.Step(a.state, a.input)
		if err != nil {
			return
		}
		saved, err := a.nodes.Save(out.State)
		check(t, err)
		_, err = a.nodes.Restore(out.State.ID(), saved)
		check(t, err)
	})
}

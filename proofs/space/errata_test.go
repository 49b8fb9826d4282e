package space

import (
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/space"
)

// The paper does not say that a client's RMWs reach an object in order, but a FIFO
// link would see to it. These errata say that they do not depend on the difference.
func TestWitnessesKeepEachClientsRMWsInOrder(t *testing.T) {
	registry := proofs.NewRegistry(Paper())
	for _, id := range []string{"space/late-collection", "space/silent-deletion"} {
		witness, err := registry.Witness(t.Context(), id)
		if err != nil {
			t.Fatal(err)
		}
		instance, err := registry.Build(witness.Trace.Origin)
		if err != nil {
			t.Fatal(err)
		}
		// An RMW without pieces is a read, whose place matters to no object.
		pending, served := map[[2]model.ID][]string{}, 0
		for _, event := range explore.Events(instance.System, witness.Trace) {
			switch e := event.(type) {
			case model.Sent:
				if _, stores := e.Message.(spec.Holder); stores && e.To.IsServer() {
					link := [2]model.ID{e.From, e.To}
					pending[link] = append(pending[link], e.Message.String())
				}
			case model.Received:
				if _, stores := e.Message.(spec.Holder); stores && e.To.IsServer() {
					link := [2]model.ID{e.From, e.To}
					if first := pending[link][0]; first != e.Message.String() {
						t.Errorf("%s: %v, ahead of %s", id, e, first)
					}
					pending[link], served = pending[link][1:], served+1
				}
			}
		}
		if served == 0 {
			t.Errorf("%s: no RMW of the witness stores anything", id)
		}
	}
}

// Package reference has the protocols whose answers are published. They have no
// claims: they test the engine and serve as examples.
package reference

import (
	"errors"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/reference"
)

// Paper returns the three reference protocols.
func Paper() proofs.Paper {
	return proofs.Paper{Key: "reference", Title: "Reference models", Protocols: []proofs.Protocol{twoPhase(), tokenRing(), abd()}}
}

func twoPhase() proofs.Protocol {
	return proofs.Protocol{
		Name: "reference/twophase", Summary: "Gray and Lamport's two-phase commit",
		Params: []proofs.Param{
			proofs.Int("n", "resource managers", 3, 1, 64),
			proofs.Choice("coordinator", "a hasty one commits on the first vote", "patient", "hasty"),
		},
		Properties: []string{"consistent"},
		Build: func(setup *proofs.Setup) (*model.System, error) {
			return spec.TwoPhase(setup.Int("n"), setup.Text("coordinator") == "hasty"), nil
		},
	}
}

func tokenRing() proofs.Protocol {
	return proofs.Protocol{
		Name: "reference/tokenring", Summary: "Dijkstra's k-state ring, always from every initial state",
		Params: []proofs.Param{
			proofs.Int("n", "machines", 6, 2, 32),
			proofs.Derived("k", "states of a machine", "n", func(s *proofs.Setup) int { return s.Int("n") }, 2, 64),
		},
		Properties: []string{"stabilizes"}, Arbitrary: true,
		Build: func(setup *proofs.Setup) (*model.System, error) {
			return spec.TokenRing(setup.Int("n"), setup.Int("k")), nil
		},
	}
}

func abd() proofs.Protocol {
	return proofs.Protocol{
		Name: "reference/abd", Summary: "Attiya, Bar-Noy and Dolev's atomic register, crashing servers, n > 2f",
		Params: []proofs.Param{
			proofs.Int("f", "crashes tolerated", 1, 0, 15),
			proofs.Derived("n", "servers", "2f+1", func(s *proofs.Setup) int { return 2*s.Int("f") + 1 }, 1, 32),
			proofs.Clients("W,RR"),
			proofs.Choice("writeback", "whether a reader stores what it found", "true", "false"),
		},
		Properties: []string{"atomic", "regular", "weakly-regular", "safe", "terminates"},
		Serving:    proofs.Serving{Clients: proofs.EightClients},
		Build: func(setup *proofs.Setup) (*model.System, error) {
			n, f := setup.Int("n"), setup.Int("f")
			if f >= n {
				return nil, errors.New("f must be less than n")
			}
			if n <= 2*f {
				setup.Outside("n > 2f")
			}
			sys := spec.ABD(spec.ABDConfig{
				N: n, F: f, Clients: setup.Workload(), WriteBack: setup.Text("writeback") == "true",
				Crashes: setup.Wants("terminates"), Plain: setup.Plain,
			})
			setup.Watch(sys)
			return sys, nil
		},
	}
}

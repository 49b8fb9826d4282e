package coded

import (
	"fmt"
	"math"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
)

// This file says how the storage runs as real processes: always over Algorithm 2's tokens, with the reset by messages.

// realMaxInt leaves room above it for the tags that pass MAXINT as printed.
const realMaxInt = math.MaxInt / 2

var searchOnly = []string{
	"crashes", "quorums", "gossip", "overlap", "concurrent", "identity", "supersedes", "resume", "nonce", "pace", "faults", "tags", "suspend", "reset",
}

func serving(algorithm spec.Algorithm) proofs.Serving {
	return proofs.Serving{
		// Each node has one client, on which the bound on a store rests.
		Clients: func(setup *proofs.Setup) int { return setup.Int("n") },
		Ignored: searchOnly, Widths: []string{"maxint"}, Additive: true,
		Build: func(setup *proofs.Setup) (*model.System, error) {
			c := servedConfig(setup, algorithm)
			if c.K > c.N || c.Corrupt > c.N || c.Quorum > c.N {
				return nil, fmt.Errorf("k=%d, q=%d and corrupt=%d must be at most n=%d", c.K, c.Quorum, c.Corrupt, c.N)
			}
			outside := func(broken bool, assumption string) {
				if broken {
					setup.Outside(assumption)
				}
			}
			outside(c.K > c.N-2*(setup.Int("f")+c.E), "k ≤ n-2(f+e)")
			outside(c.Quorum != spec.QuorumSize.Of(c.N, c.K, c.E), "that a quorum has ⌈(n+k+2e)/2⌉ servers")
			outside(c.Corrupt > c.E, "that at most e servers corrupt data")
			outside(algorithm >= spec.Unbounded && len(c.Clients) > c.N, "that each node has one client")
			return spec.NewNodes(c)
		},
	}
}

func servedConfig(setup *proofs.Setup, algorithm spec.Algorithm) spec.Config {
	c := spec.Config{
		Algorithm: algorithm, N: setup.Int("n"), K: setup.Int("k"), E: setup.Int("e"), Quorum: setup.Int("q"),
		Corrupt: setup.Int("corrupt"), Clients: setup.Workload(), RealShares: setup.Simulated,
	}
	if algorithm != spec.CAS {
		c.Quorums, c.Gossip, c.Delta = spec.Tokens, spec.Delayed, setup.Int("delta")
	}
	if algorithm >= spec.Unbounded {
		c.Restarts = setup.Int("restarts")
	}
	if algorithm == spec.Bounded {
		c.MaxInt, c.Wave = realMaxInt, true
		if small, given := setup.Given("maxint"); given {
			c.MaxInt = small
		}
	}
	if repair(setup, &c); algorithm == spec.CAS {
		// Algorithm 1 takes a correct service for granted, so the defects of Algorithm 2 are not its own.
		c.FreshReplies, c.WholeReplies = true, true
	}
	return c
}

package coded

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
)

func configure(setup *proofs.Setup, algorithm spec.Algorithm) spec.Config {
	config := spec.Config{
		Algorithm: algorithm, N: setup.Int("n"), K: setup.Int("k"), E: setup.Int("e"), Quorum: setup.Int("q"),
		Corrupt: setup.Int("corrupt"), Clients: setup.Workload(), RealShares: setup.Simulated, Plain: setup.Plain,
	}
	if algorithm != spec.CAS {
		config.Quorums = map[string]spec.Quorums{"service": spec.Specified, "tokens": spec.Tokens, "packets": spec.Packets}[setup.Text("quorums")]
		config.Gossip = map[string]spec.Gossiping{"fresh": spec.Fresh, "buffers": spec.Buffered, "tokens": spec.Delayed, "none": spec.Silent}[setup.Text("gossip")]
		config.OnlyQueries = setup.Text("nonce") == "queries"
		if setup.Arbitrary {
			config.Faults = spec.Faults{Count: setup.Int("faults"), Tags: setup.Int("tags")}
		}
	}
	if algorithm >= spec.Unbounded {
		config.Delta, config.Restarts, config.SameIdentity = setup.Int("delta"), setup.Int("restarts"), setup.Text("identity") == "same"
		config.Forgetful, config.NodeIsClient = setup.Text("resume") == "nothing", setup.Text("supersedes") == "node"
	}
	if algorithm == spec.Bounded {
		config.MaxInt, config.Wave = setup.Int("maxint"), setup.Text("reset") == "messages"
	}
	config.Timed = setup.Simulated || wants(setup, algorithm, cycleProperties...)
	// To safety a crashed server is a slow one, and recovery assumes that none crashes.
	// Under Fig. 3 none does unless it is asked for.
	if setup.Wants(terminates) || config.Forgetful || algorithm == spec.Bounded {
		config.Crashing = setup.Int("crashes")
	}
	repair(setup, &config)
	return config
}

// repair asks only about the errata that the instance can meet.
func repair(setup *proofs.Setup, c *spec.Config) {
	stores, algorithm3, fig3 := c.Algorithm != spec.Services, c.Algorithm >= spec.Unbounded, c.Algorithm == spec.Bounded
	tokens, buffers := c.Quorums != spec.Specified, c.Gossip == spec.Buffered || c.Gossip == spec.Delayed
	mended := func(typo string) bool {
		return (c.Algorithm != spec.CAS && setup.Text("typos") == "mended") || setup.Repaired(typo)
	}
	c.ServesInitial = stores && mended(initialValue)
	c.CorrectsErrors = stores && c.E > 0 && setup.Repaired(shareCount)
	c.FreshReplies = tokens && setup.Repaired(staleReply)
	c.WholeReplies = tokens && mended(wordsOnly)
	c.ClearsPong = tokens && fig3 && setup.Repaired(stalePong)
	if algorithm3 && !setup.Mutant(printedPhases) {
		c.KeepsPhase = setup.Text("update") == "proof" || setup.Repaired(latePreWrite)
		c.SkipsPhase = setup.Repaired(skippedPhase)
	}
	c.ServesFinal = algorithm3 && mended(finalShare)
	c.PersistsRecords = c.Forgetful && setup.Repaired(forgetfulServer)
	c.DropsOvertaken = c.Restarts > 0 && setup.Repaired(incarnationRecords)
	c.KeepsAnchor = algorithm3 && setup.Repaired(lostAnchor)
	c.StopsAtTop = fig3 && mended(pastMaxInt)
	c.ResetsToLatest = fig3 && setup.Repaired(lostWrite)
	c.ResetsBuffers = fig3 && buffers && setup.Repaired(staleGossip)
	c.PrunesAlways = fig3 && setup.Repaired(unprunedStore)
}

// noteScope says how the environment differs from Algorithm 2 in the paper's network.
func noteScope(setup *proofs.Setup, c *spec.Config) {
	if c.Algorithm == spec.CAS {
		return
	}
	if c.Quorums == spec.Specified {
		setup.Wider("any request ever made may reach a server again, which Algorithm 2's tokens rule out")
	}
	switch c.Gossip {
	case spec.Fresh:
		setup.Wider("a server hears a peer's tags before line 89 has gossiped them")
		setup.Narrower("no gossip is stale")
	case spec.Buffered:
		setup.Narrower("a gossip token takes no time")
	case spec.Delayed:
		setup.Wider("a gossip token may arrive twice")
	case spec.Silent:
		setup.Narrower("no gossip arrives")
	}
}

func validate(setup *proofs.Setup, c *spec.Config) error {
	f, crashes := setup.Int("f"), setup.Int("crashes")
	asks := func(properties ...string) bool { return wants(setup, c.Algorithm, properties...) }
	outside := func(broken bool, assumption string) {
		if broken {
			setup.Outside(assumption)
		}
	}
	outside(c.K > c.N-2*(f+c.E), "k ≤ n-2(f+e)")
	outside(c.Quorum != spec.QuorumSize.Of(c.N, c.K, c.E), "that a quorum has ⌈(n+k+2e)/2⌉ servers")
	outside(c.Corrupt > c.E, "that at most e servers corrupt data")
	outside(crashes > f, "that at most f servers crash")
	outside(c.Algorithm == spec.Bounded && c.Crashing > 0, "that every node takes part in a reset")
	outside(c.Algorithm >= spec.Unbounded && len(c.Clients) > c.N, "that each node has one client")
	outside(c.Algorithm >= spec.Unbounded && setup.Int("overlap") > c.Delta, "that at most δ writes overlap a read")
	outside(c.Restarts > 0 && c.SameIdentity, "that a crashed client does not come back under its old identifier")
	outside(setup.Arbitrary && asks(slices.Concat(orderProperties, relevanceProperties, []string{decodes, neverForged, resetsRarely})...), "that the run is legal")
	noteScope(setup, c)
	switch {
	case c.K > c.N:
		return fmt.Errorf("k=%d shares need at least as many servers, but n=%d", c.K, c.N)
	case c.Corrupt+c.Crashing > c.N:
		return fmt.Errorf("corrupt=%d and crashes=%d, which are e and f by default, add up to more than n=%d", c.Corrupt, c.Crashing, c.N)
	case c.Quorums == spec.Packets && !setup.Simulated:
		return errors.New("quorums=packets numbers its packets without bound, so it can only be simulated")
	case asks(cycleProperties...) && (c.Quorums == spec.Specified || c.Gossip != spec.Delayed || (c.Algorithm == spec.Bounded && !c.Wave)):
		return errors.New("cycles are counted in round trips, which needs quorums=tokens, gossip=tokens and, where there is a reset, reset=messages")
	case asks(gossipGrows, gossipArrives, livesSpread) && c.Gossip != spec.Buffered && c.Gossip != spec.Delayed:
		return errors.New("this property speaks of the gossip buffers, which needs gossip=buffers or gossip=tokens")
	case setup.Arbitrary && asks(levels[1:]...):
		return errors.New("from an arbitrary start, the only level that is judged is atomic")
	}
	return nil
}

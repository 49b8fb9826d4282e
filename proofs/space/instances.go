package space

import (
	"slices"

	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/proofs"
)

var (
	small = gen.Space{Params: []gen.Range{{Name: "k", Min: 1, Max: 3}}, Clients: gen.Workloads{Writers: 2, Readers: 1, Mixed: 2, Ops: 3}}
	large = gen.Space{
		Params:  []gen.Range{{Name: "f", Min: 1, Max: 4}, {Name: "k", Min: 1, Max: 4}},
		Clients: gen.Workloads{Writers: 8, Readers: 2, Ops: 2},
	}
	simulations = []proofs.Check{
		{Args: "f=1", Vary: small, Runs: 150, FullRuns: 10_000, Only: proofs.Repaired},
		{Vary: large, Runs: 40, FullRuns: 2000, Only: proofs.Repaired},
		{Args: "f=4 k=4 clients=W,W,W,W,W,W,W,W,RR,RR", Runs: 5, FullRuns: 400},
	}

	// The instances of each list share one search, whatever claims ask about them.
	// They give f, so that it stays when a control takes an object away.
	safetyInstances = []proofs.Check{
		{Args: "n=3 f=1 k=1 clients=W,W,R"},
		{Args: "n=4 f=1 k=2 clients=W,W,R"},
		{Args: "n=3 f=1 k=1 clients=WRW,R"},
		{Args: "n=3 f=1 k=1 clients=WW,R"},
		{Args: "n=3 f=1 k=1 clients=WR,WR"},
		// σ_r is wrong here (space/early-read), and a second read sees both writes.
		{Args: "n=3 f=1 k=1 clients=RWR,W"},
		{Args: "n=4 f=1 k=2 clients=WRW,R", Full: true},
		{Args: "n=6 f=2 k=2 clients=WW,R", Full: true},
	}
	// These are too large to search state by state, as a check that reads every object would need.
	wideInstances = []proofs.Check{{Args: "n=6 f=2 k=2 clients=W,W,R", Group: "over sets", Only: proofs.Repaired, Full: true}}
	// Readers change no object, so storage is searched further without them.
	writerInstances = []proofs.Check{
		{Args: "n=4 f=1 k=2 clients=WWW"},
		{Args: "n=5 f=1 k=3 clients=WWW"},
		{Args: bothCases},
		{Args: "n=4 f=1 k=2 clients=WW,W", Full: true},
		{Args: "n=6 f=2 k=2 clients=W,W", Full: true},
	}
	livenessInstances = []proofs.Check{
		{Args: "n=3 f=1 k=1 clients=W,W,R", Group: "crashes"},
		{Args: "n=4 f=1 k=2 clients=WW,R", Group: "crashes"},
		{Args: "n=4 f=1 k=2 clients=W,W,R", Group: "crashes", Full: true},
		{Args: "n=5 f=2 k=1 clients=WW,R", Group: "crashes", Full: true},
	}
	safeInstances = []proofs.Check{
		{Args: "n=3 f=1 k=1 clients=W,W,R", Note: "k ≤ f"},
		{Args: "n=4 f=1 k=2 clients=W,W,R", Note: "k > f"},
		{Args: "n=3 f=1 k=1 clients=WRW,R", Note: "k ≤ f"},
		{Args: "n=6 f=2 k=2 clients=W,R", Note: "k ≤ f"},
		// Strong safety asks two reads to agree on the order of two writes.
		{Args: "n=3 f=1 k=1 clients=WR,WR", Note: "k ≤ f"},
		{Args: "n=5 f=1 k=3 clients=WW,RR", Note: "k > f", Full: true},
	}
	safeLivenessInstances = []proofs.Check{
		{Args: "n=3 f=1 k=1 clients=W,W,R", Group: "crashes"},
		{Args: "n=4 f=1 k=2 clients=W,W,R", Group: "crashes"},
	}
)

// on checks a property of a protocol on lists of instances.
func on(protocol, property string, instances ...[]proofs.Check) []proofs.Check {
	checks := slices.Concat(instances...)
	for i := range checks {
		checks[i].Protocol, checks[i].Property = protocol, property
	}
	return checks
}

// corrected makes checks ask for another property under the repaired reading.
// Search shows the printed one false, by shorter runs than simulation would.
func corrected(checks []proofs.Check, property string) []proofs.Check {
	for i := range checks {
		if checks[i].Corrected = property; checks[i].Runs > 0 {
			checks[i].Only = proofs.Repaired
		}
	}
	return checks
}

func one(protocol, property, args, note string) []proofs.Check {
	return []proofs.Check{{Protocol: protocol, Property: property, Args: args, Note: note}}
}

func inEveryRun(property string) []proofs.Check {
	return on(adaptive, property, safetyInstances, simulations)
}

func ofObjects(property string) []proofs.Check {
	return on(adaptive, property, safetyInstances, writerInstances, simulations)
}

func withCrashes(property string) []proofs.Check {
	return on(adaptive, property, livenessInstances, simulations)
}

func ofSafe(property string) []proofs.Check { return on(safe, property, safeInstances, simulations) }

// disjoint is the control in which two sets of n-f objects need not meet.
func disjoint(on string) []proofs.Weakening {
	return []proofs.Weakening{{On: "n=3 " + on, Args: "n=2", Note: "too few objects"}}
}

// thin is the control in which they meet in fewer than k objects.
func thin(on string) []proofs.Weakening {
	return []proofs.Weakening{{On: "n=4 " + on, Args: "n=3", Note: "too few objects"}}
}

func tooManyCrashes(on string) []proofs.Weakening {
	return []proofs.Weakening{{On: on, Args: "down=2", Note: "too many crashes"}}
}

func mutant(on, name, note string) []proofs.Weakening {
	return []proofs.Weakening{{On: on, Mutant: name, Note: note}}
}

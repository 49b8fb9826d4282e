package multiwriter

import (
	"slices"

	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/internal/situations"
)

var crowd = gen.Space{Clients: gen.Workloads{Writers: 2, Readers: 2, Mixed: 2, Ops: 3}}

// oneWrite is as far as a search for liveness gets at two faults.
const oneWrite = "n=7 f=2 clients=W,R"

// everywhere checks a property on the instances that all claims but the costs share.
func everywhere(property string) []proofs.Check {
	checks := []proofs.Check{
		{Args: "n=4 f=1 clients=W,W,R crashes=no"},
		{Args: "n=4 f=1 clients=WW,R"},
		{Args: "n=4 f=1 clients=RWR,W ctr=shared crashes=no", Only: proofs.Printed, Note: "one my_ctr for both algorithms"},
		{Args: "n=4 f=1 clients=RWR,W ctr=shared", Only: proofs.Printed, Note: "one my_ctr for both algorithms", Full: true},
		{Args: "n=4 f=1 clients=W,W,R", Full: true},
		{Args: "n=4 f=1 clients=WW,RR", Full: true},
		{Args: "n=4 f=1 clients=WR,WR", Full: true},
		// Only above 3f+1 do the thresholds n-f and 2f+1 differ.
		{Args: "n=5 f=1 clients=WW,R", Full: true},
		{Args: oneWrite, Full: true},
		{Args: "n=7 f=1", Vary: crowd, Runs: 50, FullRuns: 2000, Only: proofs.Repaired},
		{Args: "n=4 f=1", Vary: crowd, Runs: 200, FullRuns: 20_000},
		{Args: "n=7 f=2", Vary: crowd, Runs: 80, FullRuns: 5000},
		{Args: "n=10 f=3", Vary: crowd, Runs: 30, FullRuns: 2000},
	}
	for i := range checks {
		checks[i].Protocol, checks[i].Property = protocol, property
	}
	return checks
}

// overSets has instances that are too large to search state by state, as liveness would need.
func overSets(property string) (checks []proofs.Check) {
	for _, args := range []string{"n=4 f=1 clients=WW,W,R", "n=7 f=2 clients=WW,R"} {
		checks = append(checks, proofs.Check{Protocol: protocol, Property: property, Args: args, Group: "over sets", Only: proofs.Repaired, Full: true})
	}
	return checks
}

// withTwoWrites is for a claim of which one write shows nothing.
func withTwoWrites(property string) []proofs.Check {
	checks := slices.DeleteFunc(everywhere(property), func(c proofs.Check) bool { return c.Args == oneWrite })
	return append(checks, overSets(property)...)
}

// costs has mostly no faulty server. What one sends is not counted, so it only saves messages.
func costs(property, corrected string) []proofs.Check {
	checks := []proofs.Check{
		{Args: "n=4 f=1 byzantine=0 clients=W,R crashes=no"},
		{Args: "n=4 f=1 clients=W,R"},
		{Args: "n=7 f=2 byzantine=0 crashes=no", Vary: crowd, Runs: 100, FullRuns: 2000},
	}
	for i := range checks {
		checks[i].Protocol, checks[i].Property, checks[i].Corrected = protocol, property, corrected
	}
	return checks
}

func one(property, args, note string) []proofs.Check {
	return []proofs.Check{{Protocol: protocol, Property: property, Args: args, Note: note}}
}

// twoWrites is the smallest instance with a second write, and so the cheapest to weaken.
const twoWrites = "clients=WW,R"

func tooManyFaults(on string) proofs.Weakening {
	return proofs.Weakening{On: on, Args: "byzantine=2", Note: "too many faults"}
}

func nothingStored(on string) proofs.Weakening {
	return proofs.Weakening{On: on, Mutant: "forget:multiwriter/alg3:15", Note: "a server acknowledges what it does not store"}
}

func claims() []proofs.Claim {
	tooFewServers := proofs.Weakening{On: twoWrites, Args: "n=3", Note: "too few servers"}
	tight := []proofs.Weakening{{Mutant: oneLess, Note: "the bound is tight"}}
	return []proofs.Claim{{
		ID: "multiwriter/theorem-5.1", Statement: "every read of a correct client returns", Main: true,
		Lines:  []string{"multiwriter/alg1:16-24", "multiwriter/alg3:18-19"},
		Checks: append(everywhere(readsEnd), correctEndRead),
		Weakenings: []proofs.Weakening{
			tooFewServers,
			{On: twoWrites, Args: "crashes=torn", Note: "a writer crashes in mid-broadcast"},
			{On: twoWrites, Mutant: "mute:multiwriter/alg3:19", Note: "no server forwards"},
		},
	}, {
		ID: "multiwriter/theorem-5.2", Statement: "every write of a correct client returns", Main: true,
		Lines:      []string{"multiwriter/alg2:7-15", "multiwriter/alg3:21"},
		Checks:     append(everywhere(writesEnd), correctEndWrite),
		Weakenings: []proofs.Weakening{tooFewServers, {On: twoWrites, Mutant: "mute:multiwriter/alg3:21", Note: "no server acknowledges"}},
	}, {
		ID: "multiwriter/lemma-5.3", Statement: "a read is no older than a finished write",
		Lines:      []string{"multiwriter/alg1:10", "multiwriter/alg1:22", "multiwriter/alg2:12-14", "multiwriter/alg3:14-16"},
		Situations: []string{writeAfterOwn},
		Checks:     append(everywhere(readsAreRecent), tooFewOlder),
		Weakenings: []proofs.Weakening{tooManyFaults(twoWrites), nothingStored(twoWrites)},
	}, {
		ID: "multiwriter/lemma-5.4", Statement: "timestamps order writes as time does",
		Lines: []string{"multiwriter/alg2:7-9"}, Situations: []string{writeAfterOwn, writeAfterOthers, sameCounter},
		Checks: append(withTwoWrites(writesAreOrdered),
			proofs.Check{Protocol: protocol, Property: writesAreOrdered, Args: "n=4 f=1 clients=W,WW crashes=no"},
			proofs.Check{Protocol: protocol, Property: writesAreOrdered, Args: "n=4 f=1 clients=RWW,W ctr=shared", Only: proofs.Printed, Full: true}),
		Weakenings: []proofs.Weakening{tooManyFaults("clients=W,WW"), nothingStored("clients=W,WW")},
	}, {
		ID: "multiwriter/lemma-5.5", Statement: "a read returns a pair that was written",
		Lines:      []string{"multiwriter/alg1:12", "multiwriter/alg1:17", "multiwriter/alg1:22-24"},
		Checks:     append(everywhere(readsAreWritten), oneCorrectVoucher),
		Weakenings: []proofs.Weakening{tooManyFaults(twoWrites)},
	}, {
		ID: "multiwriter/theorem-5.6", Statement: "the register is regular (MWReg)", Main: true,
		Lines:      []string{"multiwriter/alg1:22-24", "multiwriter/alg2:7-15"},
		Situations: []string{situations.WritesOverlap, situations.TwoOfEachReturn},
		Checks: slices.Concat(everywhere("regular"), overSets("regular"),
			one("regular", "n=4 f=1 clients=WR,WR crashes=no", "two reads must agree on the order of two writes")),
		Weakenings: []proofs.Weakening{tooManyFaults("clients=WR,WR crashes=no"), nothingStored("clients=WR,WR crashes=no")},
		Controls:   one("atomic", "n=4 f=1 clients=W,RR", "a stronger level"),
	}, {
		ID: "multiwriter/theorem-5.7", Statement: "a read's cost is bounded: 1 round, 3n messages",
		Lines:  []string{"multiwriter/alg1:7", "multiwriter/alg1:23", "multiwriter/alg3:8"},
		Checks: costs(readCost, ""), Weakenings: tight,
	}, {
		ID: "multiwriter/theorem-5.8", Statement: "a write's cost is bounded: 2 rounds, 5n+Rc",
		Corrected: "a write costs 2 rounds and 5n+n·(clients-1) messages",
		Lines:     []string{"multiwriter/alg2:7-9", "multiwriter/alg3:18-21"},
		Checks:    costs(writeCost, writeCostCorrected), Weakenings: tight,
		Controls: one(writeCostScaled, "n=4 f=1 byzantine=0 clients=W,R crashes=no", "5n+n·Rc is too few as well"),
	}}
}

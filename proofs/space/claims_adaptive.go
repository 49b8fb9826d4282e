package space

import (
	"slices"

	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/internal/situations"
)

var (
	storing    = []string{"space/alg3:33-39"}
	collecting = []string{"space/alg3:41-45"}
	stamping   = []string{"space/alg2:5-7"}
	reading    = []string{"space/alg2:17-21"}
)

func uncollected(on string) proofs.Weakening {
	return proofs.Weakening{On: on, Mutant: "forget:space/alg3:41", Note: "no garbage is collected"}
}

func neverSettles() []proofs.Check {
	return one(adaptive, settlesRegardless, "n=4 k=2 clients=W", "a writer may crash")
}

// bothCases has c=1, where Lemma 6 applies, and c=2, where a replica is stored.
const bothCases = "n=5 f=1 k=3 clients=WW,W"

func storageClaims() []proofs.Claim {
	fewWriters := []proofs.Check{
		{Args: "n=5 f=1 k=3 clients=WWW"},
		{Args: bothCases},
		{Args: "n=6 f=1 k=4 clients=WW,W"},
		{Args: "f=2 k=4 clients=WWW,WWW,R", Runs: 100, FullRuns: 3000},
		simulations[1],
	}
	return []proofs.Claim{{
		ID: "space/observation-3", Statement: "an object's storedTS never falls",
		Lines: []string{"space/alg3:39", "space/alg3:45"}, Checks: ofObjects(storedTSGrows),
		Weakenings: mutant("clients=W,W,R", noMaximum, "line 39 takes no maximum"),
	}, {
		ID: "space/lemma-4", Statement: "a write reads the storedTS of any earlier write",
		Lines: []string{"space/alg2:5", "space/alg3:28-30", "space/alg3:45"}, Situations: []string{writeAfterOthers},
		Checks: append(inEveryRun(seesEnded), quorumsMeet), Weakenings: disjoint("clients=W,W,R"),
	}, {
		ID: "space/lemma-5", Statement: "Vp holds at most one piece of a write",
		Lines: []string{"space/alg3:36"}, Checks: ofObjects(onePiecePerWrite),
		Weakenings: mutant("k=2", wholeValue, "line 36 stores k pieces"),
	}, {
		// Lines 37 and 38 are what the lemma rules out.
		ID: "space/lemma-6", Statement: "with c < k-1 the objects hold n(c+1) pieces",
		Lines: []string{"space/alg3:33-36", "space/alg3:39"}, Situations: []string{updateDeletes},
		Checks:     on(adaptive, lemma6, fewWriters),
		Weakenings: append(mutant("k=4", oneLess, "the bound is tight"), uncollected("k=4")),
	}, {
		ID: "space/lemma-7", Statement: "the objects never hold more than 2nk pieces",
		Lines: storing, Checks: ofObjects(lemma7),
		Weakenings: append(mutant("k=2", oneLess, "the bound is tight"), proofs.Weakening{On: "n=3", Args: "replicas=no", Note: "no limit on Vp"}),
	}, {
		ID: "space/lemma-8", Statement: "in the end, at most a piece for each live object",
		Lines: collecting, Checks: withCrashes(settles), Weakenings: []proofs.Weakening{uncollected("k=2")}, Controls: neverSettles(),
	}, {
		ID: "space/corollary-3", Statement: "storage ≤ 2nk, or c+1 pieces if c < k; it settles",
		Corrected:  "storage ≤ 2nk, or n(c+1) if c < k-1; it settles",
		Lines:      slices.Concat(storing, collecting),
		Checks:     slices.Concat(corrected(ofObjects(corollary3), storageBound), corrected(ofObjects(corollary3Each), storageBound)[:2], withCrashes(settles)),
		Weakenings: boundControls(), Controls: neverSettles(),
	}, {
		ID: "space/theorem-2", Statement: "regular, FW-terminating, cost min(n(c+1), 2nk)",
		Corrected: "regular, FW-terminating, objects as in Lemmas 6, 7",
		Lines:     slices.Concat(storing, collecting),
		Checks: slices.Concat(
			corrected(ofObjects(theorem2), storageBound),
			[]proofs.Check{{Protocol: adaptive, Property: costBound, Args: "n=5 k=3 clients=W", Only: proofs.Printed, Group: "Definition 2"}},
			inEveryRun("regular"), on(adaptive, "regular", wideInstances), withCrashes(terminates), withCrashes(settles)),
		Weakenings: slices.Concat(boundControls(), disjoint("regular clients=WR,WR"), thin(terminates)),
	}}
}

// boundControls weaken the one instance that meets both cases of the bound.
func boundControls() []proofs.Weakening {
	return append(mutant(storageBound+" "+bothCases, oneLess, "the bound is tight"), uncollected(settles+" k=2"))
}

func livenessClaims() []proofs.Claim {
	return []proofs.Claim{{
		ID: "space/lemma-9", Statement: "every write of a correct client returns",
		Lines:  []string{"space/alg2:10", "space/alg2:13", "space/alg3:29"},
		Checks: append(withCrashes(writesEnd), quorumSurvives), Weakenings: tooManyCrashes("k=2"),
	}, {
		ID: "space/observation-4", Statement: "deleting a piece from Vp raises storedTS",
		Corrected: "a piece deleted from Vp is older than storedTS",
		Lines:     []string{"space/alg3:36", "space/alg3:39", "space/alg3:41", "space/alg3:45"}, Situations: []string{updateDeletes},
		Checks:     corrected(ofObjects(deletionRaises), deletedIsOlder),
		Weakenings: mutant(bothCases, noStoredTS, "storedTS is never raised"),
	}, {
		ID: "space/lemma-10", Statement: "after round 2, any n-f hold a value as new",
		Lines:  slices.Concat(storing, collecting),
		Checks: append(ofObjects(updatedAvailable), quorumsShareK), Weakenings: thin("clients=W,W,R"),
	}, {
		ID: "space/invariant-1", Statement: "any n-f hold a value as new as their storedTS",
		Lines:  slices.Concat(storing, collecting),
		Checks: ofObjects(storedAvailable), Weakenings: thin("clients=W,W,R"),
	}, {
		ID: "space/lemma-11", Statement: "with finitely many writes, every read returns",
		Lines: reading, Checks: withCrashes(readsEnd), Weakenings: thin(readsEnd),
	}, {
		ID: "space/corollary-4", Statement: "the register is FW-terminating",
		Lines:  slices.Concat(reading, []string{"space/alg2:10", "space/alg2:13"}),
		Checks: withCrashes(terminates), Weakenings: thin(terminates),
	}}
}

func regularityClaims() []proofs.Claim {
	// Two writes of one client can then take the same timestamp.
	sameTimestamp := disjoint("clients=WW,R")
	return []proofs.Claim{{
		ID: "space/lemma-12", Statement: "a read returns the value of its timestamp's write",
		Lines: []string{"space/alg2:20-21"}, Checks: inEveryRun(readsAreWritten), Weakenings: sameTimestamp,
	}, {
		ID: "space/corollary-5", Statement: "σ_r is a legal run of a register",
		Lines: []string{"space/alg2:7", "space/alg2:20-21"}, Checks: inEveryRun(sequential), Weakenings: sameTimestamp,
	}, {
		ID: "space/observation-5", Statement: "a write's timestamp exceeds the storedTS it read",
		Lines: stamping, Checks: inEveryRun(aboveStoredTS),
	}, {
		ID: "space/lemma-13", Statement: "a write after another's round 2 is newer",
		Lines: stamping, Situations: []string{writeAfterRound2},
		Checks: append(inEveryRun(afterUpdated), quorumsMeet), Weakenings: disjoint("clients=W,W,R"),
	}, {
		ID: "space/lemma-14", Statement: "σ_r keeps a write before a later write",
		Lines: stamping, Situations: []string{writeAfterOthers},
		Checks: inEveryRun(afterEnded), Weakenings: disjoint("clients=W,W,R"),
	}, {
		ID: "space/lemma-15", Statement: "σ_r keeps a read before a later write",
		Corrected: "a read never has the timestamp of a later write",
		Lines:     slices.Concat(stamping, reading),
		Checks:    corrected(inEveryRun(afterRead), readsNoFuture), Weakenings: sameTimestamp,
	}, {
		ID: "space/lemma-16", Statement: "σ_r keeps a write before a later read",
		Lines:  []string{"space/alg2:18-20", "space/alg3:45"},
		Checks: append(inEveryRun(readsAreRecent), quorumsMeet), Weakenings: disjoint("clients=W,W,R"),
	}, {
		ID: "space/corollary-6", Statement: "the register is strongly regular (MWRegWO)",
		Lines: slices.Concat(stamping, reading), Situations: []string{situations.WritesOverlap, situations.TwoOfEachReturn},
		Checks: slices.Concat(inEveryRun("regular"),
			one(adaptive, "regular", "n=4 k=2 clients=WW,R replicas=no", "the purely coded register that Ad runs against")),
		Weakenings: disjoint("clients=WR,WR"), Controls: one(adaptive, "atomic", "n=3 k=1 clients=W,RR", "a stronger level"),
	}}
}

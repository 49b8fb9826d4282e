package space

import (
	"slices"

	"github.com/regspec/regspec/proofs"
)

func safeClaims() []proofs.Claim {
	waitFree := on(safe, terminates, safeLivenessInstances, simulations)
	writeReadWrite := []proofs.Check{safeInstances[0], safeInstances[1], safeInstances[2], simulations[0], simulations[1]}
	storesAll := mutant(onePieceEach+" k=2", wholeValue, "line 12 stores k pieces")
	return []proofs.Claim{{
		ID: "space/lemma-17", Statement: "the safe register's objects hold n pieces",
		Lines:  []string{"space/alg5:12"},
		Checks: ofSafe(onePieceEach), Weakenings: storesAll,
	}, {
		ID: "space/lemma-18", Statement: "the safe register is wait-free",
		Lines:  []string{"space/alg5:7", "space/alg5:24"},
		Checks: slices.Concat(waitFree, []proofs.Check{quorumSurvives}), Weakenings: tooManyCrashes("k=1"),
	}, {
		ID: "space/observation-6", Statement: "an object's timestamp never falls",
		Lines: []string{"space/alg5:11-12"}, Checks: ofSafe(timestampsGrow),
		Weakenings: mutant("", noComparison, "line 11 lets every update pass"),
	}, {
		ID: "space/lemma-19", Statement: "timestamps order writes as time does",
		Lines:  []string{"space/alg5:3-7"},
		Checks: append(on(safe, writesInOrder, writeReadWrite), quorumsMeet), Weakenings: disjoint("clients=W,W,R"),
	}, {
		ID: "space/lemma-20", Statement: "a solo read fits into that order",
		Lines:  []string{"space/alg5:3-7"},
		Checks: on(safe, soloReadInOrder, writeReadWrite), Weakenings: disjoint("clients=W,W,R"),
	}, {
		// A solo read never gets to line 18.
		ID: "space/lemma-21", Statement: "a solo read returns the newest value",
		Lines:      []string{"space/alg5:14-17"},
		Checks:     append(ofSafe(soloReadIsLast), quorumsShareK, tooFewStale),
		Weakenings: append(thin("clients=W,W,R"), proofs.Weakening{On: "k=1", Without: stalePieces, Note: "line 16 takes any timestamp"}),
	}, {
		ID: "space/corollary-7", Statement: "safe and wait-free at a cost of n pieces",
		Corrected: "safe and wait-free with n pieces in the objects",
		Lines:     []string{"space/alg5:3-7", "space/alg5:11-18"},
		Checks: slices.Concat(ofSafe("safe"), waitFree, ofSafe(onePieceEach),
			[]proofs.Check{{Protocol: safe, Property: costBound, Args: "n=4 k=2 clients=W", Only: proofs.Printed, Group: "Definition 2"}}),
		Weakenings: slices.Concat(thin("safe"), tooManyCrashes(terminates+" k=2"), storesAll),
		Controls:   one(safe, "regular", "n=4 k=2 clients=WW,R", "a stronger level"),
	}}
}

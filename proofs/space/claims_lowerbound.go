package space

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/internal/situations"
)

// underAd searches every order of the clients, with ℓ at a percentage of D.
func underAd(property string, percent int) []proofs.Check {
	cells := gen.Space{Params: []gen.Range{{Name: "f", Min: 1, Max: 4}, {Name: "k", Min: 1, Max: 6}, {Name: "c", Min: 1, Max: 6}}}
	var checks []proofs.Check
	for _, register := range []string{"adaptive", "coded"} {
		with := func(args string) string {
			return strings.TrimSpace(fmt.Sprintf("register=%s l=%d %s", register, percent, args))
		}
		checks = append(checks,
			proofs.Check{Args: with("f=1 k=3 c=2")},
			proofs.Check{Args: with(""), Vary: cells, Runs: 20, FullRuns: 1000})
		// Two writes cannot put D bits in an object when k is 4.
		if percent < 100 {
			checks = append(checks, proofs.Check{Args: with("f=1 k=4 c=2"), Full: true})
		}
	}
	return on(adversary, property, checks)
}

// overGrid adds to underAd a run in each cell of a grid. Its k=1 is replication.
func overGrid(property string, percent int) []proofs.Check {
	checks := underAd(property, percent)
	if property != drivenToGoal {
		// With two writes, the initial state has as many pieces as these claims ask for.
		checks = slices.DeleteFunc(checks, func(c proofs.Check) bool { return c.Runs == 0 })
	}
	return append(checks,
		proofs.Check{Property: property, Enumerate: grid(property, percent, []int{1, 2, 4}, []int{1, 3, 6}, []int{1, 2, 5})},
		proofs.Check{Property: property, Enumerate: grid(property, percent, []int{1, 2, 3, 4, 6}, []int{1, 2, 3, 4, 6, 8}, []int{1, 2, 3, 5, 8}), Full: true})
}

func atBothThresholds(property string) []proofs.Check {
	return slices.Concat(underAd(property, 50), underAd(property, 100))
}

// someRun shows a claim about some run on an instance whose initial state does not meet it.
func someRun(property, args string) proofs.Check {
	return proofs.Check{Protocol: adversary, Property: property, Args: "register=adaptive " + args, Enumerate: oneRun(property)}
}

func escapes(on string) []proofs.Weakening {
	return []proofs.Weakening{{On: on, Args: "register=safe", Note: "the safe register escapes"}}
}

// lowerBoundClaims speak of any algorithm. Their lines are where the adaptive register
// stores a piece, since Ad lets no write get as far as its garbage collection.
func lowerBoundClaims() []proofs.Claim {
	storesPiece := []string{"space/alg3:35-36"}
	blind := mutant("", blindAd, "Ad holds nothing back")
	return []proofs.Claim{{
		ID: "space/claim-1", Statement: "fewer than D bits leave two values that collide",
		Checks:     []proofs.Check{{Property: "claim-1", Enumerate: pigeonhole()}, moreValuesThanBlocks},
		Weakenings: append(mutant("claim-1", allBits, "D bits are stored"), mutant("pigeonhole", allBits, "D bits are stored")...),
	}, {
		ID: "space/lemma-1", Statement: "a write returns only after D bits are in n-f",
		Lines: []string{"space/alg2:8-10", "space/alg2:14"}, Situations: []string{situations.WritesOverlap},
		Checks: on(adaptive, returnsNeedData, simulations, []proofs.Check{
			{Args: "n=4 f=1 k=2 clients=W,W", Group: "one set"},
			{Args: "n=4 f=1 k=2 clients=W,W replicas=no", Group: "one set"},
			{Args: "n=3 f=1 k=1 clients=W,W", Group: "one set"},
			{Args: "n=5 f=1 k=3 clients=W,W", Group: "one set", Full: true},
		}),
		Weakenings: thin(returnsNeedData), Controls: one(safe, returnsNeedData, "n=4 k=2 clients=W,W", "the safe register escapes"),
	}, {
		ID: "space/observation-1", Statement: "each write in C⁺ costs D-ℓ+1 bits",
		Lines: []string{"space/alg3:36", "space/alg3:38"}, Checks: ofObjects(contributionsCost),
	}, {
		ID: "space/observation-2", Statement: "under Ad an object never leaves F",
		Lines: storesPiece, Checks: atBothThresholds(staysFrozen), Weakenings: blind,
	}, {
		ID: "space/lemma-2", Statement: "under Ad no write has D bits outside F",
		// At k=3 and ℓ = D/2 an object is in F as soon as it has a write's piece, so that instance shows little.
		Lines: storesPiece, Situations: []string{pieceCopied},
		Checks: atBothThresholds(tooFewBits), Weakenings: mutant("l=100", blindAd, "Ad holds nothing back"),
	}, {
		ID: "space/corollary-1", Statement: "under Ad no write returns while |F| ≤ f",
		Lines:  []string{"space/alg2:8-10"},
		Checks: atBothThresholds(noWriteReturns), Weakenings: blind,
	}, {
		ID: "space/lemma-3", Statement: "some run reaches |C⁺| = c or |F| > f",
		Lines:      storesPiece,
		Checks:     append(slices.Concat(overGrid(drivenToGoal, 50), underAd(drivenToGoal, 100)), someRun(drivenToGoal, "f=1 k=3 c=3")),
		Weakenings: escapes("c=3"),
	}, {
		ID: "space/theorem-1", Statement: "a regular register stores min(f+1, c)·D/2 bits",
		Lines:      storesPiece,
		Checks:     append(slices.Concat(overGrid(lowerBound, 50), thinlyCoded()), someRun(lowerBound, "f=4 k=6 c=5")),
		Weakenings: escapes("c=5"),
	}, {
		ID: "space/corollary-2", Statement: "without f+1 replicas, storage grows with c",
		Lines:      storesPiece,
		Checks:     append(slices.Concat(overGrid(growsWithC, 100), crowded()), someRun(growsWithC, "f=1 k=6 c=9 l=100")),
		Weakenings: escapes("c=9"),
	}}
}

// thinlyCoded has pieces so small that in every cell the initial state is short of
// min(f+1, c)·D/2 bits. Elsewhere it is mostly above that before Ad has moved.
func thinlyCoded() []proofs.Check {
	return []proofs.Check{
		{Property: lowerBound, Enumerate: grid(lowerBound, 50, []int{3}, []int{8}, []int{4})},
		{Property: lowerBound, Enumerate: grid(lowerBound, 50, []int{3, 6}, []int{8, 12}, []int{6, 8}), Full: true},
	}
}

// crowded has more writes than objects, so that the initial state is short of c pieces.
func crowded() []proofs.Check {
	return []proofs.Check{{Property: growsWithC, Enumerate: grid(growsWithC, 100, []int{1, 2}, []int{3, 6}, []int{12})}}
}

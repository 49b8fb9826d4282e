package space

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/space"
)

func ofQuorums(property, given, then, tight string) proofs.Check {
	return proofs.Arithmetic{
		Thresholds: []*model.Threshold{spec.Quorum}, Given: "n = 2f+k, k >= 1" + given, Then: then, Tight: []string{tight},
	}.Check(property)
}

// The counting arguments behind the one threshold, for every f and k.
var (
	quorumsMeet    = ofQuorums("quorums-meet", "", "2quorum-n >= 1", "quorum-1")
	quorumsShareK  = ofQuorums("quorums-share-k", "", "2quorum-n >= k", "quorum-1")
	quorumSurvives = ofQuorums("a-quorum-survives", ", crashed <= f", "quorum <= n-crashed", "quorum+1")
	tooFewStale    = ofQuorums("too-few-stale-if-k-exceeds-f", ", k > f", "n-quorum < k", "quorum-1")
)

// moreValuesThanBlocks is Claim 1 for any code and any D. Of the 2h values, where h
// is 2^(D-1), fewer than h are in U, and fewer than D bits have at most h contents.
var moreValuesThanBlocks = proofs.Proof("pigeonhole", func(setup *proofs.Setup) proofs.Arithmetic {
	contents := "contents <= h"
	if setup.Mutant(allBits) {
		contents = "contents <= 2h"
	}
	return proofs.Arithmetic{Given: "u < h, " + contents, Then: "2h-u > contents"}
})

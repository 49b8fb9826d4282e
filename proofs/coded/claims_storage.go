package coded

import (
	"slices"

	"github.com/regspec/regspec/proofs"
)

// withGossip picks the one of the legal runs that has two writes, a read and gossip at three servers.
const withGossip = "n=3 clients=WW,R"

// registerClaims are those of sections 8.4 and 8.5.
func registerClaims() []entry {
	staleFinalize := control(unbounded, atomic, "n=3 clients=WR quorums=tokens gossip=none nonce=queries", "only replies to queries must be fresh, and line 52 cannot tell a reader's finalize from a writer's")
	recycled := of(unbounded, proofs.Check{Args: "n=3 clients=WW restarts=1 gossip=none", Note: "recycled identifiers", Only: repaired})
	return []entry{
		claim("theorem-3", "Algorithm 3 is atomic in a legal run", at("alg3"),
			legalRuns.ask(atomic), asPrinted(lateReply()).ask(atomic), registerRuns.ask(atomic), largeRuns.ask(atomic), arbitraryRuns.ask(atomic),
			wideRuns.ask(atomic), everyPartCorrupt.aside().ask(atomicOnceTopped)).
			reaching(twoWriters).failing(twoWithGossip, disjointQuorums).controlled(staleFinalize, corruptAndDisjoint),
		claim("corollary-3", "an order with three properties implies atomicity", nil, checks{orderedHistories(4)}).
			failing(atomic, mutant(ignoresTime, "the order may contradict time")),
		claim("lemma-8", "an ended operation stays finalized at a quorum", at("alg3:63", "alg3:68", "alg3:79-80"), legalRuns.ask(staysFinalized)).
			failing(withGossip, without(latePreWrite)),
		claim("lemma-9", "tags order operations as time does", at("alg3:61-62", "alg3:67"), legalRuns.ask(tagsFollowTime)).
			failing(withGossip, disjointQuorums),
		claim("claim-8", "a query finds the tag of an ended operation", at("alg3:61", "alg3:67", "alg3:73-75"), legalRuns.ask(queriesFollowTime)).
			failing(withGossip, disjointQuorums),
		claim("lemma-10", "no two writes share a tag", at("alg3:61-62"), legalRuns.writingTwice().ask(tagsAreUnique), recycled.ask(tagsAreUnique)).
			failing(withGossip, disjointQuorums).failing("restarts=1", given("identity=same", "a client comes back under its old identifier")),
		claim("theorem-4", "operations end, and reads decode", at("alg3:61-69", "alg3:81"),
			legalRuns.ask(decodes), registerRuns.ask(decodes), wideRuns.ask(decodes), registerRuns.live(3),
			checks{enoughToDecode(1, 5), enoughToDecode(3, 7)}.repaired()).
			failing(decodes+" n=4 k=2", given("q=2", "quorums share too few servers")).failing(terminates, tooManyCrashes).
			controlled(control(unbounded, terminates, "n=3 k=2 clients=W", "k is one past its range")),
		claim("claim-9", "a read's tag is t0 or fully pre-written", at("alg3:62", "alg3:67", "alg3:74"), legalRuns.ask(readsPreWritten)).
			failing("n=2 clients=W,R", given("q=1", "one reply ends a pre-write")).
			controlled(proofs.Check{Protocol: unbounded, Property: readsPreWritten, Args: "n=3 clients=R", Arbitrary: true, Note: "the run is not legal"}),
		claim("claim-10", "a read gets at least k shares", at("alg3:68", "alg3:79-81"), legalRuns.ask(enoughShares)).failing(withGossip, disjointQuorums),
	}
}

// relevanceClaims are those of section 9.
func relevanceClaims() []entry {
	const threeWrites = "delta=1 clients=WWW,R"
	oneWriteTooMany := given("overlap=2", "δ+1 writes overlap a read")
	stale := asPrinted(outdatedRead())
	readable := slices.Concat(overlapRuns, stale).ask(staysReadable)
	small := checks{stores(storeBounded, 2, 0, fewAreRelevant), stores(storeBounded, 2, 1, fewAreRelevant), stores(storeBounded, 3, 1, fewAreRelevant)}
	small[2].Only, small[2].Full = repaired, true
	anchors := of(unbounded, proofs.Check{Args: "n=3 delta=0 clients=WWW", Only: repaired})
	return []entry{
		claim("claim-11", "a FINALIZED tag is visible, and FIN at a quorum", at("alg3:63-64", "alg3:87-88", "alg3:95"), legalRuns.ask(finalizedVisible)).
			reaching(superseded).failing(withGossip, without(skippedPhase)),
		claim("lemma-11", "a read's tag stays in T_readFinalized", at("alg3:79-81"), readable).reaching(outdated).failing(threeWrites, oneWriteTooMany),
		claim("claim-12", "at most N records are not yet FINALIZED", at("alg3:93"), legalRuns.ask(fewPending), everyNodeWrites.ask(fewPending)).
			reaching(allPending).failing(twoWithGossip, without(initialValue)).
			controlled(control(unbounded, fewPending, "n=2 f=0 clients=W,W,W gossip=none", "more writers than nodes")),
		claim("claim-13", "a read's tag covers what was visible at its start", at("alg3:67", "alg3:74"), legalRuns.ask(readsVisible)).
			failing(withGossip, disjointQuorums),
		claim("claim-14", "a read's tag covers what was FINALIZED then", at("alg3:67", "alg3:74"), legalRuns.ask(readsFinalized)).
			reaching(superseded).failing(withGossip, disjointQuorums),
		claim("claim-15", "no FINALIZED tag is above the visible ones", at("alg3:63-64", "alg3:87"), legalRuns.ask(recentOnTop)).
			reaching(superseded).failing(withGossip, without(latePreWrite)),
		claim("claim-16", "the highest visible tag is on top and never falls", at("alg3:93"), legalRuns.ask(visibleOnTop)).
			reaching(superseded).failing(withGossip, without(latePreWrite)),
		claim("claim-17", "at most δ records change before a read's reply", at("alg3:93"), overlapRuns.corrected(fewChanges, fewNewerTags)).
			restated("a store gains at most δ tags above a read's").reaching(outdated).failing(threeWrites, oneWriteTooMany),
		claim("claim-18", "at most δ FINALIZED tags get above a read's", at("alg3:79-81"), overlapRuns.repaired().ask(fewFinalized), stale.ask(fewFinalized)).
			reaching(outdated).failing(threeWrites, oneWriteTooMany),
		claim("claim-19", "a read's tag is in T_readFinalized until the reply", at("alg3:79-81"), readable).reaching(outdated).failing(threeWrites, oneWriteTooMany),
		claim("theorem-5", "each reply needs only its set; N+δ+3 in all", at("alg3:73-81"),
			overlapRuns.corrected(relevantByKind, repliesAreKept), wideOverlapRuns.ask(repliesAreKept), stale.ask(repliesAreKept), small).
			restated("relevant(S) gives the same replies, N+δ+3 at most").
			reaching(outdated).failing(threeWrites, oneWriteTooMany).failing(storeBounded, tighterBound),
		claim("corollary-4", "the tags that a server gossips are relevant", at("alg3:89", "alg3:92"),
			checks{stores(gossipIsRelevant, 2, 0, gossipedAreRelevant), stores(gossipIsRelevant, 2, 1, gossipedAreRelevant)},
			anchors.ask(gossipIsRelevant), legalRuns.ask(gossipIsRelevant)).
			reaching(outdated).failing("delta=0 clients=WWW", without(lostAnchor)),
	}
}

// overflowClaims are those of section 10.
func overflowClaims() []entry {
	all := slices.Concat(overflowRuns, restartRuns)
	// No server crashes here, so liveness can share the searches for safety.
	live := all.repaired()
	serverDown := given("crashes=1", "a server is down during an overflow")
	twoFaults := of(bounded, proofs.Check{Args: "n=2 f=0 maxint=3 clients=R faults=2 reset=messages", Arbitrary: true, Full: true})
	lateCaller := of(bounded, proofs.Check{Args: "n=3 clients=WW reset=messages", Only: repaired, Note: "the caller may have missed the last write"})
	toInitial := asPrinted(resetToInitial())
	return []entry{
		claim("lemma-12", "from any state an overflow ends in O(Ψ) cycles", at("fig3"),
			arbitraryOverflowRuns.ask(overflowEnds), twoFaults.ask(overflowEnds), live.ask(overflowEnds), printedOverflowRuns.ask(overflowEnds), timed(bounded, overflowCycles)).
			reaching(resets).failing("arbitrary gossip=buffers", without(staleGossip)),
		claim("claim-20", "after an overflow, servers agree in O(1) cycles", at("fig3:2", "alg3:82-89"),
			arbitraryOverflowRuns.ask(serversAgree), live.ask(serversAgree), printedOverflowRuns.ask(serversAgree), timedAsPrinted(bounded, agreementCycles)).
			failing("arbitrary", given("gossip=none", "no gossip arrives")),
		claim("lemma-13", "a reset ends, and keeps the agreed record", at("fig3:2"),
			slices.Concat(all, lateCaller).corrected(resetAsPrinted, resetKeeps), toInitial.ask(resetAsPrinted),
			all.ask(resetIsClean), live.ask(resetEnds), timed(bounded, resetCycles)).
			restated("a reset ends, and keeps the latest record").reaching(resets).
			failing(resetKeeps+" n=3 clients=WWWR", without(lostWrite)).failing(resetIsClean+" gossip=buffers", without(staleGossip)).
			failing(resetEnds+" reset=messages", serverDown),
		claim("claim-21", "calls of globalReset agree on the tag", at("fig3:2"), overflowRuns.ask(callsAgree)).
			reaching(resets).failing("n=2 clients=WWR", given("restarts=2", "an incarnation number overflows, which needs no agreement")),
		boundedRegister(all, serverDown),
	}
}

// boundedRegister is Theorem 6.
func boundedRegister(overflowing checks, serverDown proofs.Weakening) entry {
	const manyWrites, byNode = "clients=WWWWWWW,R", "a node's later incarnation FINALIZES what its earlier ones left"
	beyondDelta := of(bounded, proofs.Check{
		Args: "n=3 f=0 e=1 delta=0 overlap=1 maxint=9 clients=WW,R gossip=none", Only: repaired, Aside: true, Note: "beyond δ a read fails, but does not lie",
	}).ask(neverForged)
	trusting := beyondDelta[0]
	trusting.Without, trusting.Note = []string{shareCount}, "beyond δ, a read decodes from k shares"
	threeByMessages := of(bounded, proofs.Check{Args: "n=3 clients=WWR reset=messages", Full: true})
	keptPong := of(bounded, proofs.Check{Args: "n=1 f=0 clients=WWW quorums=tokens", Plain: true, Only: repaired, Note: "no reduction resets pongTx"})
	lastLife := of(bounded, proofs.Check{Args: "n=2 f=0 clients=WW restarts=3 gossip=none", Only: repaired, Note: "one restart more than MAXINT allows"})
	twice := of(bounded, proofs.Check{Args: "n=3 clients=WWWR", Only: repaired, Group: overflowsTwice})
	return claim("theorem-6", "Fig. 3 is bounded, atomic and self-stabilizing", at("fig3"),
		pruningRuns.ask(atomic, storeBounded, tagsBounded, terminates), prunedRuns.ask(atomic, storeBounded), asPrinted(resetAfterWrite()).ask(atomic),
		overflowing.ask(atomic, tagsBounded, storeBounded), unfairRuns.ask(storeBounded), keptPong.ask(tagsBounded), lastLife.ask(tagsBounded),
		overflowing.repaired().ask(terminates), twice.ask(overflowsTwice), restartRuns.aside().ask(resetsRarely),
		wideBoundedRuns.ask(atomic, tagsBounded, storeBounded), cutShortRuns.aside().ask(decodes, atomic),
		arbitraryOverflowRuns.ask(stabilizes, atomic), beyondDelta, threeByMessages.ask(atomic), threeByMessages.aside().ask(resetIsClean)).
		reaching(prunes, resets).
		failing(atomic+" "+manyWrites, given("overlap=1", "δ+1 writes overlap a read")).
		failing(atomic+" n=3 maxint=9", given("overlap=1", "δ+1 writes overlap a read")).
		failing(atomic+" n=3 clients=WWWR", without(lostWrite)).
		failing(storeBounded+" clients=WWWWWWWR", without(unprunedStore)).
		failing(tagsBounded+" "+manyWrites, without(pastMaxInt)).
		failing(terminates+" "+manyWrites, serverDown).
		failing(stabilizes+" delta=0", idleGossip).
		controlled(trusting, noted(byNode, *asking(decodes, crowdedOut())), noted(byNode+", before a reset", *asking(atomic, crowdedOutOverReset())))
}

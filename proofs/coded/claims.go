package coded

import (
	"slices"

	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
)

// entry is a claim being put together.
type entry proofs.Claim

func claim(name, statement string, lines []string, checks ...[]proofs.Check) entry {
	return entry{ID: "coded/" + name, Statement: statement, Lines: lines, Checks: slices.Concat(checks...)}
}

func (e entry) restated(corrected string) entry {
	e.Corrected = corrected
	return e
}

func (e entry) reaching(situations ...string) entry {
	e.Situations = situations
	return e
}

// failing adds a control on one of the claim's own instances.
func (e entry) failing(on string, change proofs.Weakening) entry {
	change.On = on
	e.Weakenings = append(e.Weakenings, change)
	return e
}

// controlled adds controls on other instances.
func (e entry) controlled(controls ...proofs.Check) entry {
	e.Controls = controls
	return e
}

func given(args, note string) proofs.Weakening { return proofs.Weakening{Args: args, Note: note} }

func mutant(name, note string) proofs.Weakening { return proofs.Weakening{Mutant: name, Note: note} }

func without(erratum string) proofs.Weakening { return proofs.Weakening{Without: erratum} }

var (
	disjointQuorums = given("q=1", "quorums need not intersect")
	tooManyCrashes  = given("crashes=2", "more than f servers crash")
	noQuorum        = given("q=4", "there is no quorum")
	deafToGossip    = mutant("forget:coded/alg2:42", "gossip that arrives changes nothing")
	idleGossip      = mutant("forget:coded/alg3:82", "gossip that arrives changes nothing")
	lostNews        = mutant(losesNews, "no gossip of a written tag arrives")
	tighterBound    = mutant(oneLess, "the bound is one less")
)

func at(addresses ...string) (lines []string) {
	for _, address := range addresses {
		lines = append(lines, "coded/"+address)
	}
	return lines
}

// claims are in the paper's order.
func claims() (all []proofs.Claim) {
	for _, e := range slices.Concat(basicClaims(), serviceClaims(), recoveryClaims(), registerClaims(), relevanceClaims(), overflowClaims()) {
		all = append(all, proofs.Claim(e))
	}
	return all
}

// basicClaims are those of sections 3 and 4.
func basicClaims() []entry {
	const inRange, pastRange = "1 <= k <= N-2f-2e", "1 <= k <= N-2f-2e+1"
	quorums := func(name, statement, only string, corrupters int) entry {
		return claim(name, statement, nil, checks{quorumLemma(inRange + only).Check(quorumsMeet), quorumSubsets(corrupters)}).
			controlled(noted("k is one past its range", quorumLemma(pastRange+only).Check(quorumsMeet)))
	}
	oneWrite := of(cas, proofs.Check{Args: "n=3 clients=W", Only: repaired, Aside: true, Group: gossipFinalizes})
	cadambe := claim("corollary-1", "Algorithm 1 is an atomic, live register", at("alg1"), casRuns.ask(atomic), wideCAS.ask(atomic), casRuns.live(1), oneWrite.ask(gossipFinalizes))
	cadambe.Except = map[string]string{"coded/alg1:10": "by this claim no read fails"}
	// No erratum touches the sharing, so one reading does for the larger domains.
	three, wide := sharesHide(3, 5), sharesHide(3, 7)
	three.Only, three.Full, wide.Only, wide.Full = repaired, true, repaired, true
	inRuns := checks{runsHide(spec.CAS, cas, 2, 4, 20), runsHide(spec.CAS, cas, 3, 5, 4), runsHide(spec.Unbounded, unbounded, 3, 5, 1)}
	return []entry{
		quorums("lemma-1", "quorums share k servers, and one survives", ", e = 0", 0),
		cadambe.failing(atomic, disjointQuorums).failing(terminates, tooManyCrashes).controlled(
			control(cas, atomic, "n=4 k=2 q=2 clients=W,R", "quorums share too few servers"),
			control(cas, terminates, "n=3 k=2 clients=W", "k is one past its range")),
		quorums("lemma-2", "quorums share k+2e servers, and one survives", "", 5),
		claim("lemma-3", "Algorithm 1 survives f crashes and e corrupters", at("alg1:8-9", "alg1:21-27"),
			corruptRuns.ask(atomic), corruptRuns.repaired().live(1)).
			failing(atomic, given("corrupt=2", "too many servers corrupt data")).
			failing(atomic, given("q=3", "quorums share k servers, not k+2e")).failing(terminates, tooManyCrashes),
		claim("lemma-4", "k-1 servers learn nothing of a value", at("alg1:3"), checks{sharesHide(2, 4), sharesHide(2, 10), three, wide}, inRuns).
			failing(privateShares, mutant(systematic, "a systematic code")).failing(privateShares, mutant(oneMoreServer, "k servers")).
			failing(privateRuns, mutant(noRandomness, "the shares ignore their randomness")).failing(privateRuns, mutant(oneMoreServer, "k servers")),
	}
}

// serviceClaims are those of section 6.
func serviceClaims() []entry {
	both := of(services, proofs.Check{Args: "n=2 f=0 clients=R faults=1", Arbitrary: true})
	access := serviceRuns.ask(accessIsGenuine)
	return []entry{
		claim("theorem-1", "the services recover in O(1) cycles", at("alg2"),
			both.repaired().ask(accessIsGenuine), wideServiceRuns.ask(accessIsGenuine), access, serviceRuns.repaired().aside().ask(returnsTags),
			gossipServiceRuns.ask(stabilizes), both.apart("timed").repaired().ask(serviceCycles), timed(services, serviceCycles)).
			failing(accessIsGenuine, without(staleReply)).failing(stabilizes, deafToGossip).failing(serviceCycles, tighterBound),
		claim("claim-1", "qrmAccess returns on a quorum's answers to it", at("alg2:37-38", "alg2:43-59"), access, serviceRuns.apart("crashes").ask(terminates)).
			failing(accessIsGenuine, given("q=1", "one reply ends a call")).failing(terminates, tooManyCrashes),
		claim("claim-2", "pingTx is cleared, however it was set", at("alg2:51-57"), serviceRuns.apart("crashes").ask(requestEnds)).
			failing("arbitrary", noQuorum),
	}
}

// recoveryClaims are those of sections 8.2 and 8.3.
func recoveryClaims() []entry {
	arrives, recovers := gossipRuns.ask(gossipArrives), arbitraryRuns.ask(stabilizes)
	wideQuorum := of(unbounded, proofs.Check{Args: "n=3 f=0 k=3 clients=R", Arbitrary: true, Only: repaired, Note: "two servers are no quorum for line 87"})
	restarted := of(unbounded, proofs.Check{Args: "n=3 clients=R restarts=1 gossip=buffers", Only: repaired, Aside: true})
	droppedTags := of(unbounded, proofs.Check{Args: "n=2 f=0 clients=W " + overBuffers, Arbitrary: true, Only: proofs.Printed})
	twoWrites := of(unbounded, proofs.Check{Args: "n=2 f=0 clients=WW gossip=buffers", Only: repaired})
	recoveryTime := slices.Concat(timedAsPrinted(unbounded, recoveryCycles), everySchedule(recoveryCycles, "W"))
	return []entry{
		claim("lemma-5", "from any state, operations end in O(1) cycles", at("alg3:61-68"),
			arbitraryRuns.live(4), timedAsPrinted(unbounded, operationCycles)).
			failing(terminates, noQuorum).controlled(control(unbounded, terminates, "n=3 crashes=2 clients=W", "too many crashes")),
		claim("lemma-6", "a server keeps its maximal records", at("alg3:77", "alg3:80", "alg3:84", "alg3:86", "alg3:88", "alg3:93-95"), legalRuns.ask(keepsMaxima)).
			failing(withGossip, without(latePreWrite)),
		claim("lemma-7", "maximal tags reach every server in O(1) cycles", at("alg3:82-89"),
			arrives, arbitraryRuns.repaired().ask(maximaSpread), wideQuorum.ask(maximaSpread), restarted.ask(livesSpread), timedAsPrinted(unbounded, gossipCycles)).
			failing(gossipArrives, lostNews).failing(maximaSpread, idleGossip),
		claim("claim-3", "the tags that a server gossips never fall", at("alg3:89", "alg3:91-95"),
			gossipRuns.ask(gossipGrows), twoWrites.ask(gossipGrows), asPrinted(fallingGossip()).ask(gossipGrows)).
			failing("clients=WW", mutant(printedPhases, "lines 93 and 95 as printed")),
		claim("claim-4", "each gossip, or a higher one, reaches everyone", at("alg3:89", "alg2:40-42"), arrives).
			failing("gossip=tokens", lostNews),
		claim("corollary-2", "what maxPhase returns never falls", at("alg3:74-75", "alg3:83", "alg3:85", "alg3:87", "alg3:91-93"), legalRuns.ask(maximaGrow)).
			failing(withGossip, without(latePreWrite)),
		claim("theorem-2", "after O(1) cycles every operation is valid", at("alg3:61-62", "alg3:75", "alg3:82-89"),
			arbitraryRuns.corrected(validOperations, validWrites), asPrinted(lateRead).ask(validOperations), recovers, recoveryTime).
			restated("after O(1) cycles every write is valid").
			failing(validWrites+" quorums=tokens", without(wordsOnly)).failing(stabilizes, idleGossip).failing(recoveryCycles, idleGossip),
		claim("claim-5", "in O(1) cycles all servers top every stale tag", at("alg3:82-89"), recovers, recoveryTime).
			failing(stabilizes, idleGossip).failing(recoveryCycles, idleGossip),
		claim("claim-6", "a tag covers what its query's quorum finalized", at("alg3:61", "alg3:67", "alg3:73-75"), legalRuns[:6].apart(coversQuorum).ask(coversQuorum)).
			failing("quorums=tokens", without(wordsOnly)),
		claim("claim-7", "after recovery a write tops every stale tag", at("alg3:61-62", "alg3:75"), arbitraryRuns.ask(validWrites), droppedTags.ask(validWrites)).
			failing("quorums=tokens", without(wordsOnly)),
	}
}

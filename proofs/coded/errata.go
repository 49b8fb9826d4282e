package coded

import (
	"slices"
	"strings"

	"github.com/regspec/regspec/proofs"
)

const (
	initialValue    = "coded/initial-value"
	shareCount      = "coded/share-count"
	forgetfulServer = "coded/forgetful-server"
	staleReply      = "coded/stale-reply"
	wordsOnly       = "coded/words-only"
	latePreWrite    = "coded/late-prewrite"
	skippedPhase    = "coded/skipped-phase"
	finalShare      = "coded/final-share"
	lostAnchor      = "coded/lost-anchor"
	unprunedStore   = "coded/unpruned-store"
	pastMaxInt      = "coded/past-maxint"
	stalePong       = "coded/stale-pong"
	lostWrite       = "coded/lost-write"
	staleGossip     = "coded/stale-gossip"

	incarnationRecords = "coded/incarnation-records"
)

// recycledWriter has a client that crashes in two writes, and comes back each time.
const recycledWriter = "n=1 f=0 delta=0 clients=WWW restarts=2 " + overTokens

// lateRead may read after recovery, before anything has been written.
var lateRead = proofs.Check{Protocol: unbounded, Args: "n=2 f=0 clients=RW " + overBuffers, Arbitrary: true}

func breaks(claims string) []string { return at(strings.Fields(claims)...) }

func witness(protocol, property, args string) proofs.Check {
	return proofs.Check{Protocol: protocol, Property: property, Args: args}
}

func asking(property string, check proofs.Check) *proofs.Check {
	check.Property = property
	return &check
}

func errata() []proofs.Erratum {
	return slices.Concat(registerErrata(), serviceErrata(), overflowErrata(), statementErrata())
}

func registerErrata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: latePreWrite, Kind: proofs.Ambiguity, Title: "a late pre-write lowers a finalized record to 'pre'",
		Lines: at("alg3:77", "alg3:84", "alg3:93"),
		Claims: breaks("lemma-6 claim-3 corollary-2 claim-6 theorem-3 lemma-8 lemma-9 claim-8 claim-11 " +
			"claim-13 claim-14 claim-15 claim-16 theorem-6"),
		Why: "updatePhase consults upgradePhase only when the stored record has a word and the new one has none. In every other case it overwrites the phase. " +
			"So a pre-write that arrives after a reader or gossip has finalized its tag puts the record back to 'pre', and so does line 84 to a record with no word. " +
			"The tag is then finalized at less than a quorum, and a later read can return an older value than an earlier one did. " +
			"That is line 93 as printed. The proof of Lemma 6 describes another updatePhase, which consults upgradePhase whenever the tag is stored, and that one works.",
		Repair:   "Consult upgradePhase in both branches of line 93.",
		Switch:   "KeepsPhase",
		Witness:  *asking(atomic, lowered()),
		Defence:  "Line 93 is shorthand for what the proof of Lemma 6 describes. Read so, with nothing else changed but the typos, the algorithm is atomic over services that meet Definition 2.",
		Defended: []proofs.Check{{Protocol: unbounded, Property: atomic, Args: "n=3 clients=W,RR update=proof", Only: proofs.Printed}},
	}, {
		ID: finalShare, Kind: proofs.Typo, Title: "a reader gets no share of a 'FIN' record",
		Lines:  at("alg3:81"),
		Claims: breaks("theorem-3 theorem-4 claim-10 theorem-6"),
		Why: "Line 81 returns a share only if the record's phase equals the request's, and a reader always asks with 'fin'. " +
			"A write that has returned has made its record 'FIN' at a quorum, so the next read gets too few shares and returns ⊥. " +
			"Line 22 of Algorithm 1 and the proof of Claim 10 both match a record in any phase.",
		Repair:  "Return the share of the record with tag t, whatever its phase.",
		Switch:  "ServesFinal",
		Witness: witness(unbounded, decodes, "n=3 clients=WR quorums=tokens gossip=none"),
	}, {
		ID: skippedPhase, Kind: proofs.Statement, Title: "a server that misses 'fin' acknowledges 'FIN' and stays at 'pre'",
		Lines:  at("alg3:80", "alg3:95"),
		Claims: breaks("claim-3 claim-11"),
		Why: "A writer goes on once a quorum has answered, so a server may see the pre-write and then the FINALIZE request with no finalize between. " +
			"upgradePhase has no case for ('pre', 'FIN') and leaves the record at 'pre', yet the server's reply counts. " +
			"The write then ends with no quorum holding it as 'FIN'. In the instances searched, atomicity does not depend on this. " +
			"Claim 3 fails only when line 93 also lowers a record, so either repair restores it.",
		Repair:  "Let upgradePhase return the higher phase.",
		Switch:  "SkipsPhase",
		Witness: witness(unbounded, finalizedVisible, "n=3 clients=WW quorums=tokens gossip=none"),
	}, {
		ID: initialValue, Kind: proofs.Typo, Title: "the initial value is never served",
		Lines:  at("alg1:11", "alg1:22-27", "alg3:71", "alg3:80-81"),
		Claims: breaks("corollary-1 lemma-3 theorem-3 theorem-4 claim-10 claim-12 theorem-6"),
		Why: "The default triple for t0 is used only when a server reports its highest tag. A reader who then asks for t0 makes the server store (t0, ⊥, 'fin') " +
			"and gets no share, so a read before the first write returns ⊥, although the proof of Theorem 3 has the servers reply with the default triple. " +
			"The stored t0 record also belongs to no client, which makes one more than the N of Claim 12.",
		Repair:  "Answer a reader's request for t0 from the default triple, and store no record for t0.",
		Switch:  "ServesInitial",
		Witness: witness(cas, decodes, "n=3 clients=R"),
	}, {
		ID: forgetfulServer, Kind: proofs.Ambiguity, Title: "a server that resumes with no records breaks atomicity",
		Lines:  at("alg3:71"),
		Claims: breaks("theorem-3"),
		Why: "Section 1.2 lets a crashed server resume from its last state, and section 2.2.3 has it resume, undetected, with every record removed. " +
			"Under the second reading, the one server that a read's quorum shares with a finished write's may have forgotten that write. " +
			"The first reading works and is the default here. resume=nothing gives the other.",
		Repair:  "Write S to stable storage before replying, and read it back on resuming.",
		Switch:  "PersistsRecords",
		Witness: witness(unbounded, atomic, "n=3 clients=WR resume=nothing "+overTokens),
		AsPrinted: asking(atomic, scheduled(unbounded, "n=3 clients=WR resume=nothing gossip=none",
			wholeWrite("s2", "s3"), "s3 resumes after a crash\n", wholeRead("c1", "s1", "s3"))),
		Defended: []proofs.Check{witness(unbounded, atomic, "n=3 clients=WR resume=records "+overTokens)},
	}}
}

func serviceErrata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: staleReply, Kind: proofs.Flaw, Title: "a reply to an earlier request counts in a later quorum",
		Lines:  at("alg2:43", "alg2:52"),
		Claims: breaks("theorem-1 claim-1 theorem-3 lemma-9 claim-8 lemma-11 claim-13 claim-14 claim-18 claim-19 theorem-5 theorem-6"),
		Why: "Line 52 matches a reply to a request by content, and all queries are equal. A slow server's answer to one operation's query therefore counts for a later one, " +
			"which can then miss a write that has ended. A fair run can repeat this for ever, so it is no part of Theorem 1's recovery. " +
			"Theorem 2 and its claims assume that the services work, and so stand. The later claims cover every run from a safe start. " +
			"With the three fields of line 31, a client's finalize request as a writer also equals its next one as a reader, and the old reply has no share. " +
			"That does not count against Theorem 4 or Claim 10, since a request may be read as saying whether its sender is a reader.",
		Repair: "Count a reply only if its token left during the current call. As there is one token for each server, a flag that line 43 sets " +
			"and phaseInit clears does that, and it needs no recovery of its own.",
		Switch: "FreshReplies",
		Defence: "There is one token, lines 57 and 58 clear the old replies, and line 52 compares the request, so a reply belongs to the current call. " +
			"Servers can tell a reader from a writer, so line 52 may compare that too. But the old reply is in the token and not in pongRx, " +
			"no line waits for a slow server's token between calls, and two queries of one reader are equal in every field. " +
			"The authors could also confine the damage to Theorem 1, since Algorithm 3 is atomic over services that meet Definition 2. " +
			"But Definition 8 calls every run from a safe start legal, and those are runs of Algorithm 2.",
		Defended: asPrinted(*asking(atomic, lateReply())),
		Witness:  *asking(atomic, lateReply()),
		// With the repair, a reduction takes the stale reply at once, so only a search can show the cause.
		AsPrinted: new(witness(unbounded, atomic, "n=3 clients=WR quorums=tokens gossip=none")),
	}, {
		ID: wordsOnly, Kind: proofs.Typo, Title: "qrmAccess returns only the words of the replies",
		Lines:  at("alg2:54", "alg3:61", "alg3:67"),
		Claims: breaks("theorem-2 claim-6 claim-7 theorem-3 lemma-9 claim-8 lemma-10 claim-13 claim-14 theorem-6"),
		Why: "Line 54 collects the word of each reply and drops its tag. The replies to a query have no word, so lines 61 and 67 have no tag to take the maximum of. " +
			"We read that maximum as t0.",
		Repair:  "Return the whole replies, each with its server.",
		Switch:  "WholeReplies",
		Witness: witness(unbounded, atomic, "n=3 clients=WR quorums=tokens gossip=none"),
	}}
}

func overflowErrata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: lostWrite, Kind: proofs.Flaw, Title: "a reset loses a write that has completed",
		Lines:  at("fig3:2"),
		Claims: breaks("theorem-6"),
		Why: "Item 2 accepts agreement on a triple whose highest tag is still in 'pre', and item 1 lets that write go on. The write completes at a quorum and returns. " +
			"A server outside that quorum has heard only the earlier triple, and calls globalReset with the older, FINALIZED tag. " +
			"The reset removes the write, and the next read returns the value before it.",
		Repair:  "Let the reset first disable every server, and then keep the highest finalized tag that any of them has, as 'FIN'.",
		Switch:  "ResetsToLatest",
		Witness: *asking(atomic, resetAfterWrite()),
		Defence: "The reset starts as soon as it is called and stops every operation, so a write that it removes has been aborted. " +
			"But gossip is older than the stores that it reports on. In this run the write returns before the call, and every node is reset in the very next step. " +
			"Section 2.1.2 does say that a reset keeps the latest version, but section 5.2.1 and item 2 keep the tag that the caller passes.",
		Defended: asPrinted(*asking(atomic, resetAfterWrite())),
	}, {
		ID: stalePong, Kind: proofs.Ambiguity, Title: "a suspended query is answered with the previous reply",
		Lines:  at("alg2:46-48", "alg2:52", "fig3:1"),
		Claims: breaks("theorem-6"),
		Why: "Item 1 suspends a write by not calling reply, which Algorithm 2's terms of service forbid. If the token goes back all the same, as line 46 has it, it has the new query and the old pongTx, " +
			"and line 52 accepts any reply to a query. The writer goes on with whatever tag it last spoke of, which may be at MAXINT or out of date. A write with an outdated tag returns, and is lost. " +
			"If suspending means that the server keeps the token, which suspend=token gives, it works.",
		Repair:    "Set pongTx[j] to ⊥ at line 48.",
		Switch:    "ClearsPong",
		Witness:   witness(bounded, atomic, "n=2 f=0 delta=3 clients=WWR,W "+overTokens),
		AsPrinted: new(witness(bounded, tagsBounded, "n=2 f=0 clients=WWW "+overTokens)),
		Defence:   "Item 1 suspends the response, and the token is the response: the server keeps it until the reset cleans the channel.",
		Defended: []proofs.Check{
			witness(bounded, tagsBounded, "n=2 f=0 clients=WWW suspend=token "+overBuffers),
			witness(bounded, terminates, "n=2 f=0 clients=WWW suspend=token "+overBuffers),
		},
	}, {
		ID: unprunedStore, Kind: proofs.Ambiguity, Title: "without gossip a store outgrows N+δ+3",
		Lines:  at("fig3:2", "alg3:77", "alg3:80"),
		Claims: breaks("theorem-6"),
		Why: "Section 11, citing Theorem 5, puts the bounded state at O(N+δ) records, even in runs that are not fair, but S is cut down to relevant(S) only when gossip arrives. " +
			"While gossip is delayed, each write adds a record. If the theorem asks only for some bound, it stands, as there are N·MAXINT tags. " +
			"Theorem 5 bounds only relevant(S), and is not affected.",
		Repair:   "Set S to relevant(S) after each request as well.",
		Switch:   "PrunesAlways",
		Witness:  witness(bounded, storeBounded, "n=2 f=0 delta=0 maxint=9 clients=WWWWWW "+overTokens),
		Defence:  "Theorem 6 says bounded and names no bound, and the one of Theorem 5 is on relevant records. Read so, only the cost in section 11 is wrong.",
		Defended: []proofs.Check{witness(bounded, storeFinite, "n=2 f=0 delta=0 maxint=4 clients=WWWWWW "+overTokens)},
	}, {
		ID: staleGossip, Kind: proofs.Ambiguity, Title: "the gossip buffers bring an overflow back after its reset",
		Lines:  at("fig3:2", "alg2:30", "alg3:83-88"),
		Claims: breaks("lemma-12 theorem-6"),
		Why: "Section 5.2 has a reset change S and clean the channels. If gossipTx and gossipRx do not count as channels, they keep the overflowing tag, " +
			"and the next gossip stores it again, with no share. Reads then return ⊥, and the resets never end. " +
			"Definition 6 lists those buffers with the channels, and a reset that cleans them too works.",
		Repair:  "localReset also sets gossipTx and all of gossipRx to (t0, t0, t0).",
		Switch:  "ResetsBuffers",
		Witness: witness(bounded, overflowEnds, "n=2 f=0 clients=WW "+overBuffers),
	}, {
		ID: pastMaxInt, Kind: proofs.Typo, Title: "a tag passes MAXINT",
		Lines:  at("fig3:1"),
		Claims: breaks("theorem-6"),
		Why: "Item 1 defines minID as a maximum, and its test answers a writer while the highest tag is at most t_top, where its prose suspends from t_top on. " +
			"Either way a server reports a tag with the number MAXINT, and the writer adds one. The tags stay bounded, but section 2.1.2 has no such tag, " +
			"and the suggested MAXINT of 2^64-1 leaves no room for it. Theorem 6 fails only if a tag must fit that range; read as asking for any bound, it stands.",
		Repair:  "Take the least identifier for minID, and answer only while maxPhase(D) < t_top.",
		Switch:  "StopsAtTop",
		Witness: witness(bounded, tagsBounded, "n=2 f=0 clients=WW,W "+overTokens),
	}}
}

func statementErrata() []proofs.Erratum {
	corrected := func(check proofs.Check, property string) proofs.Check {
		check.Corrected = property
		return check
	}
	return []proofs.Erratum{{
		ID: lostAnchor, Kind: proofs.Statement, Title: "relevant(S) may lack the highest 'FIN' record",
		Lines:  at("alg3:89", "fig3:2"),
		Claims: breaks("corollary-4"),
		Why: "The δ+1 highest FINALIZED records may all be FINALIZED only implicitly, at a server that missed their last phase. " +
			"The highest record that is marked 'FIN', whose tag the server would gossip, is then in none of the three sets.",
		Repair:  "Add that record to relevant(S). The bound N+δ+3 still holds, and some stores then reach it.",
		Switch:  "KeepsAnchor",
		Witness: *asking(gossipIsRelevant, missedFINALIZE()),
	}, {
		ID: shareCount, Kind: proofs.Statement, Title: "k shares are too few to decode when some may be wrong",
		Lines: at("alg1:9", "alg3:68-69"),
		Why: "Definition 10 and the reader's test take k shares to be enough. With one wrong share among them, k shares decode to another value. " +
			"Within the paper's assumptions a reader hears from k+2e holders, so no such run exists and Theorem 4 stands. " +
			"But once more than δ writes overlap a read, the test lets it return a value that was never written, where it should return ⊥. " +
			"The witness is such a set of shares, and not a whole run. A control of Theorem 6 shows a whole run, outside the assumption on δ.",
		Repair:  "A read hears from k+2e servers that hold a share. It returns a value only if k+e of the shares that it got agree with it and at most e do not, and otherwise ⊥.",
		Switch:  "CorrectsErrors",
		Witness: enoughToDecode(3, 7),
		Defence: "Sections 4.2 and 4.3 and Lemma 3 already give a reader k+2e shares. That is so, and only Definition 10 and the reader's test ask for fewer.",
	}, {
		ID: "coded/invalid-reads", Kind: proofs.Statement, Title: "reads stay invalid until someone writes",
		Lines:  at("alg3:67"),
		Claims: breaks("theorem-2"),
		Why: "Definition 7 calls an operation valid if its tag is above those of the start. A read makes no tag, so with no write it takes a stale one however long the run is fair. " +
			"The proof of Theorem 2 covers only writes. Definition 8 is right to end recovery with a write.",
		Repair:  "Within O(1) cycles, every write is valid.",
		Witness: corrected(*asking(validOperations, lateRead), validWrites),
	}, {
		ID: "coded/record-changes", Kind: proofs.Statement, Title: "more than δ records change before a read's reply",
		Lines:  at("alg3:93"),
		Claims: breaks("claim-17"),
		Why: "Claim 17 bounds the symmetric difference of two stores by δ. One record going from 'pre' to 'fin' already makes it two, " +
			"and the interval starts when the tag is first stored, which may be long before the read.",
		Repair:  "Up to its reply to a running read, a server stores at most δ tags above the read's, where a write that never ends counts as concurrent. That is all Claim 18 needs.",
		Witness: corrected(witness(unbounded, fewChanges, "n=2 f=0 delta=1 clients=WR "+overTokens), fewNewerTags),
	}, {
		ID: "coded/relevance-by-kind", Kind: proofs.Statement, Title: "a record that is relevant to a reader's query need not be in T_readQuery",
		Lines:  at("alg3:74"),
		Claims: breaks("theorem-5"),
		Why: "By Definition 16, a reply makes every record with that tag or a higher one relevant. A 'pre' record above the highest finalized tag " +
			"is thus relevant to a reader's query, but T_readQuery holds only that finalized tag. No reply is affected.",
		Repair:  "A query gets the same reply from relevant(S) as from S. The record that a reader's finalize request asks for has been in relevant(S) since it was stored.",
		Witness: corrected(witness(unbounded, relevantByKind, "n=2 f=0 delta=1 clients=W,R "+overTokens), repliesAreKept),
		Defence: "It is enough that such a record is in relevant(S), the union of the sets. " +
			"But a server that has seen only the pre-writes of δ+3 writes answers a reader with t0, which makes them all relevant, and relevant(S) has δ+2 of them.",
		Defended: []proofs.Check{*asking(relevantInSome, onlyPreWrites())},
	}, {
		ID: "coded/empty-stores", Kind: proofs.Statement, Title: "no store is empty when a reset to t0 is called",
		Lines:  at("fig3:2"),
		Claims: breaks("lemma-13"),
		Why: "Part (5) of Lemma 13 says that if no tag is finalized, every store is empty both when Condition (1) holds and after the reset. " +
			"Condition (1) needs a stored record at t_top or above.",
		Repair:  "After the reset every store is empty, or is the one record of the latest finalized tag, renumbered. That it is the latest takes the repair of coded/lost-write.",
		Witness: corrected(*asking(resetAsPrinted, resetToInitial()), resetKeeps),
	}, {
		ID: incarnationRecords, Kind: proofs.Statement, Title: "with recycled identifiers, each crash may leave a record for good",
		Lines: at("fig3:2"),
		Why: "Section 12.1 makes a client's identifier a node and an incarnation number. If Definition 12 takes each such pair for a client, an incarnation's last write is never superseded, " +
			"so its record stays relevant wherever it did not reach 'FIN'. The records that are not yet FINALIZED are bounded by the number of incarnations and not by N, until a reset. " +
			"Atomicity is not affected. Claim 12 and Theorems 5 and 6 assume that a crashed client stays down, so they stand.",
		Repair:  "Drop any record once δ+1 higher ones are FINALIZED. A restart then costs a server at most one more record, and only until that has happened there.",
		Switch:  "DropsOvertaken",
		Witness: witness(unbounded, fewOvertaken, recycledWriter),
		Defence: "Definition 12 may take the node for the client (supersedes=node), which saves the bound on records. But a write that a crash cut short then takes one of the δ+1 places, " +
			"even across a reset, while Definitions 13 and 14 stop counting it once its record no longer changes. A read that runs alone can return ⊥, as two controls of Theorem 6 show.",
	}}
}

package space

import "github.com/regspec/regspec/proofs"

const stalePieces = "space/stale-pieces"

func errata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: stalePieces, Kind: proofs.Flaw, Title: "with k ≤ f the safe register may decode an overwritten value",
		Lines:  []string{"space/alg5:15-17"},
		Claims: []string{"space/lemma-21", "space/corollary-7"},
		Why: "A write returns when n-f objects have its pieces, so f objects may keep those of an older value. " +
			"If k ≤ f, a later read can collect k pieces of each, and line 16 takes any timestamp that has k. " +
			"The read then returns the old value with no write beside it. The proof of Lemma 21 shows that the new pieces are read, not that they are chosen. " +
			"With k > f the listing is right, and Corollary 7's claim that some such algorithm exists stands through the repair.",
		Defence: "A read waits for n-f responses, so only one timestamp should have k pieces, and k=1 is a corner case. " +
			"But n-f is f+k, which has room for k pieces twice whenever k ≤ f, and section 5 itself picks k=f. " +
			"The run fails with exactly n-f responses, at k=1 and at k=f=2. Neither line 16 nor appendix E's prose asks for the highest timestamp.",
		Defended: []proofs.Check{
			{Protocol: safe, Args: "n=3 k=1 clients=W,R waits=exactly", Property: "safe"},
			{Protocol: safe, Args: "n=6 k=2 clients=W,R waits=exactly", Property: "safe"},
		},
		Repair:  "Let line 16 take the highest timestamp that has k pieces, as line 20 of Algorithm 2 does.",
		Switch:  "NewestPieces",
		Witness: proofs.Check{Protocol: safe, Args: "n=3 k=1 clients=W,R", Property: "safe"},
	}, {
		ID: "space/missing-n", Kind: proofs.Typo, Title: "the bound (c+1)D/k lacks the factor n",
		Lines:  []string{"space/alg1:9", "space/alg3:36"},
		Claims: []string{"space/corollary-3"},
		Why: "Corollary 3, and Theorem 2 where the appendix repeats it, bound the whole storage by c+1 pieces. " +
			"That is the bound of one object: the initial state already has n pieces. Lemma 6, from which they follow, has the factor.",
		Repair:  "Read (2f+k)(c+1)D/k. That holds for c < k-1: see space/late-collection.",
		Witness: proofs.Check{Protocol: adaptive, Args: "n=5 k=3 clients=WWW", Property: corollary3, Corrected: corollary3Each},
	}, {
		ID: "space/late-collection", Kind: proofs.Statement, Title: "with c = k-1 one late garbage collection forces a replica",
		Lines:  []string{"space/alg3:35-38"},
		Claims: []string{"space/corollary-3", "space/theorem-2"},
		Why: "Lemma 6 needs c < k-1, but Corollary 3 and Theorem 2 use it for c = k-1 too. Line 35 counts Vp before line 36 clears old pieces from it. " +
			"So an object that has not yet seen the last garbage collection finds Vp full and stores a replica. " +
			"At n=4 and k=2, two clients that write one after the other reach 9 pieces where the bound allows 8. " +
			"No RMW overtakes another of the same client.",
		Repair:  "The bound of n(c+1) pieces holds for c < k-1.",
		Witness: proofs.Check{Protocol: adaptive, Args: "n=4 k=2 clients=W,W", Property: corollary3Each, Corrected: storageBound},
	}, {
		ID: "space/minimum-bound", Kind: proofs.Statement, Title: "at c = k storage passes the minimum of the two bounds",
		Lines:  []string{"space/alg3:35-38"},
		Claims: []string{"space/theorem-2"},
		Why: "Section 5 states the cost as the smaller of n(c+1) and 2nk pieces, for every c. But the first write that finds Vp full adds k pieces, not one. " +
			"At n=4, k=2 and c=2 the theorem allows 12 pieces. The witness stops at the first state with more, and the search of its repair reaches 16. " +
			"The appendix repeats the theorem without the minimum, and with k=f the order O(min(f, c)·D) of the objects' storage stands.",
		Repair:  "The objects hold at most n(c+1) pieces if c < k-1, and 2nk otherwise.",
		Witness: proofs.Check{Protocol: adaptive, Args: "n=4 k=2 clients=W,W", Property: theorem2FromK, Corrected: storageBound},
	}, {
		ID: "space/pending-cost", Kind: proofs.Statement, Title: "the upper bounds leave out what Definition 2 counts in pending RMWs",
		Lines:  []string{"space/alg2:8-9", "space/alg3:26", "space/alg5:5-6"},
		Claims: []string{"space/theorem-2", "space/corollary-7"},
		Why: "Definition 2 charges for the parameters and responses of pending RMWs, and section 3.2 relies on that to cover other algorithms. " +
			"Theorem 2 and Corollary 7 state a storage cost, but their proofs count base objects only. " +
			"One adaptive write has n updates pending, each with a replica in case Vp is full: at n=5 and k=3 that makes 20 pieces where the bound allows 10. " +
			"Those replicas alone take n·D, so with k=f and by Definition 2 the algorithm does not show that the lower bound is tight. " +
			"The safe register passes its bound with the first response to a read of an object, which carries a piece. " +
			"Lemmas 6, 7 and 17 speak of the storage, not of its cost, and are taken to be about the base objects.",
		Repair:  "The bounds are on the pieces in base objects.",
		Witness: proofs.Check{Protocol: adaptive, Args: "n=5 k=3 clients=W", Property: costBound, Corrected: storageBound},
	}, {
		ID: "space/silent-deletion", Kind: proofs.Statement, Title: "a piece can leave Vp while storedTS stays",
		Lines:  []string{"space/alg3:39", "space/alg3:41", "space/alg3:45"},
		Claims: []string{"space/observation-4"},
		Why: "An update that finds Vp full deletes nothing, but line 39 still raises storedTS to the timestamp of the write before it. " +
			"When that write's garbage collection arrives, it deletes the old pieces and has nothing left to raise. " +
			"No RMW overtakes another of the same client. The proof of Invariant 1 needs only that a deleted piece is older than storedTS.",
		Repair:  "A piece that is deleted from Vp is older than the object's storedTS after the step.",
		Witness: proofs.Check{Protocol: adaptive, Args: "n=4 k=2 clients=W,W", Property: deletionRaises, Corrected: deletedIsOlder},
	}, {
		ID: "space/early-read", Kind: proofs.Statement, Title: "σ_r can put a write before a read that preceded it",
		Lines:  []string{"space/alg2:18-21", "space/alg2:5-7"},
		Claims: []string{"space/lemma-15"},
		Why: "The proof assumes that a read returns only values whose write has finished its second round. But one replica is enough. " +
			"A write that begins after the read can miss that object and take a lower timestamp, and σ_r then orders it before the read. " +
			"Strong regularity survives, because it lets each read order the writes that begin after it as it likes.",
		Repair:  "Order each read only among the writes that began before it returned. What is then needed is that no later write has its timestamp.",
		Witness: proofs.Check{Protocol: adaptive, Args: "n=3 k=1 clients=W,W,R", Property: afterRead, Corrected: readsNoFuture},
	}}
}

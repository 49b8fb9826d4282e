package mobile

import "github.com/regspec/regspec/proofs"

// inducedErrata complete other repairs. They do not count against the paper.
func inducedErrata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: guessedID, Kind: proofs.Induced, Needs: []string{staleReply}, Title: "an agent that foresees a read's identifier can still answer early",
		Lines: []string{"mobile/fig5a:3", "mobile/fig5b:1-5", "mobile/fig8a:3", "mobile/fig8b:3"},
		Why:   "The paper's adversary is omniscient, so an identifier does not keep out a reply that it sent before the read began.",
		Repair: "The reader discards what arrives in the first δ, so that all it counts was sent after it began. A server answers a READ in each of " +
			"δ ticks, so that one answer leaves exactly δ into the read. This needs no secret, no clock at the reader and no more servers. " +
			"In Figures 3-5 it also does the work of identifiers, READ_FW, READ_ACK and pending_read.",
		Switch:  "ListenLate",
		Witness: cam.simulatedWitness("delta=4 period=8 clients=W,RR", 500),
	}, {
		ID: thirdPair, Kind: proofs.Induced, Needs: []string{undoneWrite}, Title: "two pairs are too few for a read beside two writes",
		Lines: []string{"mobile/fig3:9", "mobile/fig4b:1", "mobile/fig5b:3"},
		Why: "In CUM, and in CAM with k=2, a write can take 2δ to reach #reply servers. If a second write follows at once, the servers that kept " +
			"the first push out the value before it. A read that overlaps both finds none of the three values often enough, and returns nothing. " +
			"With the printed maintenance the same run passes, and none is known that fails for this cause.",
		Repair:  "Store a third pair, and send it in replies.",
		Switch:  "KeepThree",
		Witness: cum.storedWitness("delta=4 period=8 ids=secret "+twoReads, thirdPairRun),
	}, {
		ID: camBound, Kind: proofs.Induced, Needs: []string{staleForwards}, Title: "clearing fw_vals loses votes that CAM needs with k=2",
		Lines: []string{"mobile/fig3:1", "mobile/fig4b:7"},
		Why: "A write that crosses a move misses 2f servers. With Δ < 2δ the agents move again before the forwards are all in, and clearing fw_vals " +
			"discards those that have come. Only n-3f servers then answer a read with the value. That is no fault of Table 1: with this repair, no check fails at its 5f+1.",
		Repair:  "A server that is not cured keeps the last period's votes for one more, and also adopts a pair with 3f+1 votes across the two.",
		Switch:  "CarryVotes",
		Witness: cam.simulatedWitness("delta=6 period=8 clients=W,R lies=none", 3000),
	}, {
		ID: droppedWrite, Kind: proofs.Induced, Needs: []string{undoneWrite, echoQuorum}, Title: "a CUM server with k=2 can drop a write that it has adopted",
		Lines: []string{"mobile/fig3:3", "mobile/fig4b:7"},
		Why: "A server that got a WRITE just before a move cannot tell it from what an agent left, and drops it until the forwards come. If they come " +
			"after the next move, it does not echo the write then, and those that had adopted it early find too few echoes to keep it. " +
			"That is no fault of Table 1: with this repair, no check fails at its 6f+1.",
		Repair: "An ECHO repeats the pairs of the one before, and a server also adopts a pair with 3f+1 votes of either sort.",
		Switch: "EchoTwice",
		Witness: proofs.Check{
			Protocol: string(cum), Property: validity, Args: "delta=4 period=5 moves=4 clients=W,R ids=secret", Plain: true, Schedule: sevenServersRun,
		},
	}}
}

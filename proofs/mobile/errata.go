package mobile

import (
	"slices"

	"github.com/regspec/regspec/proofs"
)

const (
	staleReply     = "mobile/stale-reply"
	staleForwards  = "mobile/stale-forwards"
	undoneWrite    = "mobile/undone-write"
	forgedOld      = "mobile/forged-old"
	doubleShift    = "mobile/double-shift"
	skippedWrite   = "mobile/skipped-write"
	silentAdoption = "mobile/silent-adoption"
	thirdPair      = "mobile/third-pair"
	echoQuorum     = "mobile/echo-quorum"
	camBound       = "mobile/cam-bound"
	cumBound       = "mobile/cum-bound"
	guessedID      = "mobile/guessed-id"
	droppedWrite   = "mobile/dropped-write"
	earlyCount     = "mobile/early-count"
	ownNumber      = "mobile/own-number"
	earlyReply     = "mobile/early-reply"
	lateRecovery   = "mobile/late-recovery"
)

var (
	fastTheorems = []string{"mobile/theorem-2", "mobile/theorem-3"}
	slowTheorems = []string{"mobile/theorem-5", "mobile/theorem-6"}
	countLemmas  = []string{"mobile/lemma-4", "mobile/lemma-5", "mobile/corollary-1"}
)

func (v variant) searchedWitness(property, args string) proofs.Check {
	return proofs.Check{Protocol: string(v), Property: property, Args: args}
}

func (v variant) simulatedWitness(args string, runs int) proofs.Check {
	return proofs.Check{Protocol: string(v), Property: validity, Args: args, Runs: runs}
}

// storedWitness is a run that a simulation found. Those that name ids=secret were found among
// the figures with their switches, where repeated answers do not cover for another repair.
func (v variant) storedWitness(args, schedule string) proofs.Check {
	return proofs.Check{Protocol: string(v), Property: validity, Args: args, Simulated: true, Schedule: schedule}
}

func errata() []proofs.Erratum {
	return slices.Concat(fastErrata(), boundErrata(), slowErrata(), inducedErrata())
}

// firstWrite is an instance in which a server refuses the forwards of the very first write.
const firstWrite = "delta=6 period=12 clients=WW,R moves=2 ids=secret lies=none"

func fastErrata() []proofs.Erratum {
	const overtaken = "delta=6 period=13 clients=WW,R moves=2 ids=secret lies=none"
	return []proofs.Erratum{{
		ID: undoneWrite, Kind: proofs.Flaw, Title: "maintenance undoes a write that arrives during its wait",
		Lines:  []string{"mobile/fig3:7-12"},
		Claims: slices.Concat([]string{"mobile/lemma-3"}, countLemmas, fastTheorems),
		Why: "Every server runs lines 7-12, cured or not, on echoes that were sent δ earlier. A WRITE that arrived in between is overwritten, " +
			"which breaks Lemma 3 with no agent at all. So is a pair that Figure 4(b) adopted in the wait. Adopting it removed its votes, " +
			"so nothing restores it in that period, and a later read can return the value before.",
		Repair: "Keep the newest pairs that the server can vouch for: those that came from the writer or a quorum since the period began and, " +
			"in CAM, its own if it is not cured. End maintenance with the newest of those and of what lines 7-12 find.",
		Defence: "The proof of Lemma 4 has only cured servers evaluate line 7, so the others might skip lines 7-12. " +
			"But in CAM a cured server still overwrites the pair that it has adopted. In CUM no server is ever told that it is cured, so none would recover.",
		Switch:    "KeepWrites",
		Witness:   cam.searchedWitness(validity, "delta=1 period=3 clients=WR moves=2"),
		AsPrinted: new(cam.searchedWitness(writeStored, "delta=1 period=3 clients=W agents=0")),
		Defended: []proofs.Check{
			cam.simulatedWitness("delta=4 period=9 clients=WW,RR lies=none defence=only-cured", 300),
			cum.simulatedWitness("delta=4 period=9 clients=WR defence=only-cured", 300),
		},
	}, {
		ID: staleForwards, Kind: proofs.Flaw, Title: "forged forwards pile up, since fw_vals is never cleared",
		Lines:  []string{"mobile/fig3:1", "mobile/fig4b:6-7"},
		Claims: fastTheorems,
		Why: "Line 1 clears echo_vals but not fw_vals. An agent sends the same forged WRITE_FW from each server that it visits. " +
			"After #reply hosts the forgery has a quorum, correct servers adopt it, and a read returns it.",
		Repair: "Clear fw_vals in line 1, as Figure 6 does. With k=2 in CAM, the cleared votes must count for one more period (mobile/cam-bound).",
		Defence: "Section 5.1 has servers clean their variables first, and Figure 6 does clear fw_vals, so line 1 may just have left it out. " +
			"That is enough with k=1. With k=2 it discards forwards that the proof of Lemma 4 waits for, and a read returns the value before.",
		Switch:   "ClearForwards",
		Witness:  cam.storedWitness("delta=4 period=13 clients=WR", staleForwardsRun),
		Defended: []proofs.Check{cam.simulatedWitness("delta=6 period=8 clients=W,R lies=none defence=clears-all", 3000)},
	}, {
		ID: staleReply, Kind: proofs.Flaw, Title: "a reply from before a read began counts in it",
		Lines:  []string{"mobile/fig5a:1", "mobile/fig5a:7-8", "mobile/fig8a:7"},
		Claims: slices.Concat(fastTheorems, slowTheorems),
		Why: "The thresholds allow for the agents' hosts during a read. But a REPLY names no read, and one that an agent sent up to δ before the read " +
			"began counts too. That is f more liars, enough for a forgery to be returned. With k=1 it takes Δ < 3δ, and in Figure 8, as rebuilt from the prose, Δ < 5δ.",
		Repair: "Give each read an identifier, carry it in READ, READ_FW, READ_ACK, ECHO and REPLY, and count only replies that match. " +
			"That is enough only against agents that cannot foresee it (ids=secret). The paper's can: mobile/guessed-id completes the repair.",
		Defence: "Line 1 empties reply, and Table 1 asks for Δ strictly above 2δ, or 4δ. But the lie is still on its way at line 1, " +
			"as section 6 allows for an agent's last messages, and the run meets the strict bounds.",
		Switch:    "ReadIDs",
		Witness:   cam.simulatedWitness("delta=4 period=9 clients=W,R moves=2", 2000),
		AsPrinted: new(cam.simulatedWitness("delta=4 period=9 clients=R moves=2 ids=secret", 2000)),
		Defended:  []proofs.Check{camSlow.simulatedWitness("delta=4 period=17 clients=RR moves=2", 3000)},
	}, {
		ID: forgedOld, Kind: proofs.Flaw, Title: "a WRITE makes a cured server vouch for the agent's value",
		Lines:  []string{"mobile/fig4b:1", "mobile/fig5b:2-3"},
		Claims: fastTheorems,
		Why: "At a cured server, line 1 of Figure 4(b) moves what the agent left in val to old_val, and resets cured. The server then answers a READ " +
			"with that pair. With the agents' two hosts during the read, that is #reply servers for a forgery in CAM.",
		Repair: "A server that is told that it is cured resets its pairs.",
		Defence: "The proof of Theorem 2 allows for 2f wrong answers, those of cured and of faulty servers, and Table 1 has Δ strictly above 2δ. " +
			"But a read can meet the cured servers of one move and the new hosts of the next, and the witness has Δ > 2δ.",
		Switch:   "WipeCured",
		Witness:  cam.storedWitness("delta=4 period=9 clients=W,R moves=2 ids=secret", forgedOldRun),
		Defended: []proofs.Check{cam.simulatedWitness("delta=4 period=9 clients=W,R moves=2 ids=secret", 10_000)},
	}, {
		ID: skippedWrite, Kind: proofs.Flaw, Title: "a server that missed a write can refuse its forwards",
		Lines:  []string{"mobile/fig4b:7-16"},
		Claims: fastTheorems,
		Why: "Line 7 adopts nothing older than val. A server that missed one WRITE, and gets the next before the forwards of the first, " +
			"stays without the first, though it has #reply forwards. A read that needs its answer returns the value before both. " +
			"If val begins as ⊥, as in the proof of Lemma 4, lines 9 and 13 also refuse the very first write, since old_sn is -1.",
		Repair: "Adopt any pair with a quorum that belongs among the newest that the server stores.",
		Defence: "Section 5.1 has val begin as 0, and then line 13 adopts the first write. But line 7 stays, and the witness fails under that reading too. " +
			"The next maintenance would fill the gap, but the read ends before its echoes are in.",
		Switch:  "AdoptAny",
		Witness: cam.storedWitness(overtaken, overtakenRun),
		Defended: []proofs.Check{
			cam.storedWitness(overtaken+" defence=starts-at-zero", overtakenRun),
			{Protocol: string(cam), Property: validity, Args: overtaken + " defence=starts-at-zero", Simulated: true, Schedule: overtakenRun, Only: proofs.Printed},
			cam.storedWitness(firstWrite, firstWriteRun),
		},
	}, {
		ID: silentAdoption, Kind: proofs.Flaw, Title: "readers are not told of a write that was learnt from forwards",
		Lines:  []string{"mobile/fig4b:10", "mobile/fig4b:14"},
		Claims: fastTheorems,
		Why: "A WRITE is passed on to pending readers, but a pair adopted in line 10 or 14 is not. A server that missed the WRITE answers a READ " +
			"with the old value and does not correct itself in time. If the agents move early in the read, the new value is one reply short.",
		Repair: "Send an adopted pair to the readers, as lines 2-3 do. The repeated answers of mobile/guessed-id do that too, " +
			"so that this switch matters only with ids=secret.",
		Defence: "Line 17 of Figure 3 sends the server's pairs to every pending reader. But that is δ after the move, and arrives after " +
			"a read that began before the move has ended. The witness has Δ > 2δ.",
		Switch:  "ReplyOnAdoption",
		Witness: cam.storedWitness("delta=5 period=11 clients=W,R moves=2 ids=secret lies=none", silentAdoptionRun),
	}, {
		ID: doubleShift, Kind: proofs.Flaw, Title: "a WRITE that follows its own forwards erases old_val",
		Lines:  []string{"mobile/fig4b:1"},
		Claims: fastTheorems,
		Why: "Forwards can overtake the WRITE. The server adopts the pair, and line 1 then shifts it into old_val as well, so that the previous value " +
			"is gone while the write is still running. A concurrent read finds neither value often enough, and returns nothing.",
		Repair: "Shift only if val is not already that pair.",
		Defence: "The forwards are meant for servers that missed the WRITE. But section 3 bounds delays only from above, " +
			"so two quick hops can beat a slow one, and the rule of line 7 runs at every server.",
		Switch: "ShiftOnce",
		Witness: proofs.Check{
			Protocol: string(cam), Property: validity, Args: "delta=4 period=9 moves=1 clients=W,R ids=secret", Plain: true, Schedule: doubleShiftRun,
		},
		AsPrinted: &proofs.Check{Protocol: string(cam), Property: validity, Args: "delta=4 period=9 moves=1 clients=WW,R", Plain: true, Schedule: secondShiftRun},
	}}
}

func boundErrata() []proofs.Erratum {
	fewEchoes := cum.storedWitness("delta=4 period=5 clients=WR moves=4 ids=secret lies=none", fewEchoesRun)
	// The second of these repairs is itself a lower threshold.
	forwardsKept := fewEchoes
	forwardsKept.Without = []string{staleForwards, droppedWrite}
	return []proofs.Erratum{{
		ID: echoQuorum, Kind: proofs.Flaw, Title: "in CUM, servers ask for more echoes than a write is sure to have",
		Lines:  []string{"mobile/fig3:7", "mobile/fig3:10", "mobile/fig4b:7"},
		Claims: slices.Concat(countLemmas, fastTheorems),
		Why: "Servers use the readers' threshold. In CUM with k=1 that is 3f+1 of n = 4f+1, but only n-2f = 2f+1 servers are correct when they echo. " +
			"No cured server recovers, and a silent agent erases the value by walking round. " +
			"With k=2 it is 4f+1 of 6f+1, and the same happens to a write that crosses a move.",
		Repair: "Servers take the word of 2f+1. Once votes are cleared at each move, only the present and the previous hosts can lie to them.",
		Defence: "Table 1 may have misprinted #reply for CUM, and mean that of CAM, which n-2f servers do reach. " +
			"But readers share the threshold, and cured servers lie to them too: a read returns a forgery. Or it may have misprinted n, " +
			"and the servers that mobile/cum-bound adds do mend k=1. But the witnesses have k=2, and that row also fails if fw_vals is never cleared.",
		Switch:    "SmallQuorum",
		Witness:   cum.simulatedWitness("delta=4 period=5 clients=W,RR lies=none ids=secret", 2000),
		AsPrinted: &fewEchoes,
		Defended:  []proofs.Check{cum.simulatedWitness("n=5 delta=4 period=9 clients=RR defence=reply-as-cam", 1000), forwardsKept},
	}, {
		ID: cumBound, Kind: proofs.Statement, Title: "CUM with k=1 has too few servers for a read to gather #reply answers",
		Lines:  []string{"mobile/fig5a:4"},
		Claims: fastTheorems,
		Why: "The proof of Theorem 2 uses n-2f ≥ #reply, which Table 1 does not give for CUM with k=1. When the agents move while a READ is on its way, " +
			"2f servers miss it. The cured ones learn the value δ after the move, too late to answer, and the read returns nothing.",
		Repair: "Theorems 2 and 3 ask for n ≥ 5f+1 in CUM with k=1, and no code changes. That is what a read with this threshold needs, " +
			"and no lower bound for other algorithms. No check fails at the bounds for k=2 and for Δ > 4δ.",
		Defence: "The threshold may be the misprint, and not n: the row for Δ > 4δ has 2f+1 of 4f+1. " +
			"But with Δ < 3δ the hosts of three periods can lie to one read, and it returns a forgery.",
		Witness:   cum.simulatedWitness("delta=4 period=9 clients=WR ids=secret", 300),
		AsPrinted: &proofs.Check{Protocol: string(cum), Property: readHeard, Args: "delta=4 period=9 clients=R moves=1", Runs: 300},
		Defended:  []proofs.Check{cum.simulatedWitness("delta=4 period=9 clients=RR defence=reply-as-cam", 1000)},
	}, {
		ID: earlyCount, Kind: proofs.Statement, Title: "with k=2, a write can take 2δ to reach #reply servers",
		Lines:  []string{"mobile/fig3:7-12", "mobile/fig4b:7"},
		Claims: countLemmas,
		Why: "A write that crosses a move misses 2f servers, and their forwards can take until 2δ after it began. With Δ < 2δ the agents move again " +
			"before that, and fewer than #reply correct servers have a valid value, against Corollary 1. In CUM, a server that got the WRITE " +
			"just before the move also drops it until the forwards come, as printed and as repaired, so Lemmas 4 and 5 fall short too. " +
			"No read depends on it.",
		Repair:  "At all times, #reply correct servers store the last write that began at least 2δ ago.",
		Witness: proofs.Check{Protocol: string(cum), Args: crossing, Property: quorumAtSecondMove, Corrected: quorumSettled, Runs: 300},
		AsPrinted: &proofs.Check{
			Protocol: string(cum), Args: crossing + " moves=1", Property: quorumAtSecondMove, Corrected: quorumSettled, Runs: 300,
		},
		Defended: []proofs.Check{{Protocol: string(cam), Args: crossing, Property: quorumAlways, Runs: 1000}},
	}}
}

func slowErrata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: ownNumber, Kind: proofs.Flaw, Title: "a cured server trusts the sequence number that the agent left",
		Lines:  []string{"mobile/fig6:17"},
		Claims: slices.Concat([]string{"mobile/lemma-9", "mobile/corollary-2", "mobile/lemma-10", "mobile/lemma-11", "mobile/corollary-3"}, slowTheorems),
		Why: "Line 17 takes the echoed pair only if it is newer than sn, which the agent chose. If sn is high, or simply right, " +
			"the server stays cured until the next write. Each move adds f such servers, and reads return nothing.",
		Repair: "A cured server resets sn to -1 in line 1.",
		Defence: "Section 6 says that all cured servers are correct once the loop has run. But it also has the test on the timestamp, " +
			"so such a server would then answer with the agent's pair.",
		Switch:    "ResetNumber",
		Witness:   camSlow.searchedWitness(validity, "delta=1 period=5 clients=WR moves=2"),
		AsPrinted: new(camSlow.searchedWitness(validity, "delta=1 period=5 "+silentWalk)),
		Defended:  []proofs.Check{camSlow.searchedWitness(validity, "delta=1 period=5 defence=all-correct "+silentWalk)},
	}, {
		ID: earlyReply, Kind: proofs.Typo, Title: "a cured server replies with the pair that it is about to replace",
		Lines:  []string{"mobile/fig6:15"},
		Claims: slowTheorems,
		Why: "Line 15 sends val and sn before line 17 updates them. A cured server thus answers with what the agent left, or with ⟨⊥, -1⟩ once mobile/own-number is repaired, and never with what it recovers. " +
			"The prose has a reply for each value that line 13 finds.",
		Repair:  "Send the pair of line 13.",
		Switch:  "ReplyFound",
		Witness: camSlow.searchedWitness(validity, "delta=1 period=5 clients=WR moves=1"),
	}, {
		ID: lateRecovery, Kind: proofs.Ambiguity, Title: "Figure 6 lets a cured server recover later than the proofs reckon",
		Lines:  []string{"mobile/fig6:7", "mobile/fig6:13-17"},
		Claims: slices.Concat([]string{"mobile/lemma-9"}, slowTheorems),
		Why: "In the figure, lines 13-17 run once, 2δ after the move. If the agents move just over δ into a read that is concurrent with a write, " +
			"the cured server's answer comes after the read has ended. The others split between the old and the new value, and the read returns nothing. " +
			"The proofs of Lemmas 9 and 10 have those lines run δ after the move, and as soon as enough forwards are in. Read so, and with the other repairs, no check fails.",
		Repair:  "Filter after δ, when all that the last hosts sent has arrived. Run lines 13-18 then, and again for each new quorum or new reader.",
		Switch:  "RecoverEarly",
		Witness: camSlow.storedWitness("delta=4 period=17 clients=WW,R moves=2 ids=secret", lateRecoveryRun),
		Defended: []proofs.Check{
			{Protocol: string(camSlow), Property: validity, Args: "delta=4 period=17 clients=WWW,RR defence=timed-as-proved", Runs: 500, FullRuns: 20_000},
			{Protocol: string(camSlow), Property: writeSpreads, Args: "delta=4 period=17 clients=WWW defence=timed-as-proved", Runs: 300},
		},
	}, {
		ID: "mobile/echoed-reader", Kind: proofs.Statement, Title: "a cured server may know of a read only through echo_read",
		Lines:  []string{"mobile/fig6:20", "mobile/fig8b:6"},
		Claims: []string{"mobile/corollary-2"},
		Why: "If a READ and all its forwards reach a server before the agent leaves, the server hears of the reader again only in echoes, " +
			"which fill echo_read and not pending_read. It may also still be cured 2δ into the read. Figure 8 is reconstructed, " +
			"but the handling of echoes is as printed in Figure 6.",
		Repair: "By then n-f servers with no agent have the reader in pending_read or in echo_read, which is what lines 14-15 use.",
		Witness: proofs.Check{
			Protocol: string(camSlow), Args: "delta=4 period=17 clients=RR", Runs: 1000, Property: readPending, Corrected: readKnown,
		},
	}}
}

package stabilizing

import "github.com/regspec/regspec/proofs"

const (
	staleAck          = "stabilizing/stale-ack"
	syncQuorum        = "stabilizing/sync-quorum"
	rollback          = "stabilizing/helping-rollback"
	lyingHelpers      = "stabilizing/lying-helpers"
	trustedPair       = "stabilizing/trusted-pair"
	readersDisagree   = "stabilizing/readers-disagree"
	staleRenewal      = "stabilizing/stale-renewal"
	unwrittenRegister = "stabilizing/unwritten-register"
	concurrentEpochs  = "stabilizing/concurrent-epochs"
)

// ids returns claims or lines with the paper's key before each.
func ids(names ...string) []string {
	for i, name := range names {
		names[i] = "stabilizing/" + name
	}
	return names
}

func errata() []proofs.Erratum { return append(singleReaderErrata(), layerErrata()...) }

func singleReaderErrata() []proofs.Erratum {
	return []proofs.Erratum{{
		ID: staleAck, Kind: proofs.Flaw, Title: "one stale acknowledgement puts a link out of step for good",
		Lines:  ids("fig2:2", "fig2:11", "fig3:11", "fig5:11.M"),
		Claims: ids("lemma-2", "claim-c", "lemma-3", "theorem-1", "lemma-5", "lemma-6", "theorem-2", "lemma-9", "lemma-10", "theorem-3"),
		Why: "Acknowledgements carry no number: section 3.1 pairs the k-th from a server with the k-th request. But links start in any state. " +
			"With one ACK_READ too many in one link, the reader takes that server's reply to the previous READ for the current one, in every read from then on. " +
			"In Figures 2 and 5 that server, a Byzantine one and, on asynchronous links, a slow one then outvote a finished write. The run is a cycle, so no τ_stab exists. " +
			"Termination fails too, also in Figure 3. With an ACK_WRITE too many in three links of nine, or in one of four synchronous ones, line 03 may never find enough equal helping values. " +
			"Every write then replaces the helping value, and a read that overlaps fast writes never returns.",
		Repair: "Each client numbers its requests with a 64-bit tag that wraps around, servers echo it, and a wait counts only the replies that have it. " +
			"A stale message that has a tag yet to be used can mislead one wait, and is then gone, so the register stabilizes whatever tags a fault leaves. " +
			"It does so by the end of the first write if no stale message has such a tag. No message may stay in a link for 2^64 requests.",
		Switch:  "TaggedAcks",
		Witness: proofs.Check{Protocol: regularSync, Args: "n=4 clients=WW,R endless=both stale=1 broadcast=n-t", Property: stabilizes, Arbitrary: true},
		Defence: "The remark in section 3.1 derives the pairing from ss-broadcast and FIFO links, and a client could drop a reply that comes while it expects none. " +
			"But section 2.1 lets links start in any state, and ss-broadcast may deliver a request of that state, which gets a real reply. " +
			"In the run every reply arrives while one is expected, so there is nothing to drop. It needs no synchrony either.",
		Defended: checks{neverRecovers},
	}, {
		ID: syncQuorum, Kind: proofs.Typo, Title: "line 03.M asks for t+1 helping values where its proof uses 2t+1",
		Lines:  ids("fig5:3.M", "fig3-sync:3"),
		Claims: ids("lemma-5", "theorem-2", "claim-c"),
		Why: "Of t+1 equal helping values, t may be lies. If one correct server keeps its helping value while the others are reset, " +
			"the Byzantine servers can confirm it to the writer and deny it to the reader. The writer then never helps again, " +
			"and a read that overlaps fast writes never returns. The prose of appendix A and the proof of Lemma 5 both count 2t+1.",
		Repair:  "Ask for 2t+1 equal helping values.",
		Switch:  "SyncQuorum",
		Witness: proofs.Check{Protocol: regularSync, Args: "n=4 clients=WWW,R endless=writes broadcast=n-t", Property: readsEnd},
	}, {
		ID: rollback, Kind: proofs.Flaw, Title: "line N6 rolls the reader back to an old helping value",
		Lines:  ids("fig3:N4-N6"),
		Claims: ids("lemma-13", "theorem-3"),
		Why: "The writer leaves a helping value alone while enough servers hold it, so it may be older than what the reader last returned. " +
			"Line N6 takes that for corruption and goes back to it. If the newer write is still running, the read can then return the older value: " +
			"a new/old inversion with two writes and two reads. As printed it needs no fault of any kind, whether line 12 prefers the newer or the older of two values.",
		Repair:    "Leave lines N4 to N6 out. The repair of " + trustedPair + " takes over their job.",
		Switch:    "NoRollback",
		Witness:   proofs.Check{Protocol: atomic, Args: "n=9 clients=WW,RR", Property: "atomic", Schedule: rollbackRun},
		AsPrinted: &proofs.Check{Protocol: atomic, Args: "n=9 clients=WW,RR", Property: "atomic", Schedule: printedRollbackRun},
		Defence: "Lemma 13 holds only after τ_stab, its proof lets line N6 fire only once the numbers have wrapped around, and line 13M1 could prefer the newer of two values. " +
			"But the run starts from a legal state and can recur after any lone read, and its two writes are less than half the modulus. " +
			"There is such a run with no faulty server, whichever of two values line 13M1 takes.",
		Defended: on(atomic, "atomic",
			proofs.Check{Args: "n=9 byzantine=0 clients=WW,RR ties=newest", Only: proofs.Printed, Full: true},
			proofs.Check{Args: "n=9 byzantine=0 clients=WW,RR ties=oldest", Only: proofs.Printed, Full: true}),
	}, {
		ID: trustedPair, Kind: proofs.Flaw, Title: "a wrong (pwsn, pv) can be returned for ever",
		Lines:  ids("fig3:N3-N6", "fig3:12-15M"),
		Claims: ids("lemma-12", "lemma-13", "theorem-3"),
		Why: "Line 13M3 returns pv unless the servers' number is ahead of pwsn, and only a helping value can correct the pair. Every read clears the helping values, " +
			"so if no further write comes, a corrupted pair is returned for ever; section 2.2 promises just one write. " +
			"The same happens with no fault once more than half a modulus of writes separates two reads, which section 4's life-span is meant to rule out.",
		Repair: "After line N3, forget the pair unless 2t+1 replies have it as last_val. Have line 12 ask for 4t+1 replies, so that a pair still needed always passes that test, " +
			"and have line 15M compare numbers as 13M2 does. On synchronous links the thresholds are t+1 and 2t+1. The register then needs no life-span.",
		Switch:  "ConfirmPair",
		Witness: proofs.Check{Protocol: atomicSync, Args: "n=4 clients=W,R endless=reads broadcast=n-t", Property: stabilizes, Arbitrary: true},
		Defence: "The proof of Lemma 12 has the writer go on until its number passes pwsn, and section 4 asks for a read that overlaps no write. " +
			"But section 2.2 assumes a single write, it can take half a modulus of them, and every read in the cycle overlaps none. " +
			"Figure 3 fails so on asynchronous links too, with no faulty server.",
		Defended: checks{wrongForEver},
	}, {
		ID: "stabilizing/reset-helpers", Kind: proofs.Statement, Title: "a read can clear the helping values just before a write ends",
		Lines:  ids("fig2:3-4", "fig2:22"),
		Claims: ids("claim-c", "lemma-9"),
		Why: "Claim C and Lemma 9 count the helping values at the moment when a write ends. A READ(true) that arrives after the servers have answered the writer, " +
			"or after NEW_HELP_VAL, clears any number of them first. Reads still end, because a read clears them only once and the next write restores them.",
		Repair:  "The count holds for a write during which no server delivers a READ(true).",
		Witness: proofs.Check{Protocol: regular, Args: "n=9 clients=WW,R", Property: claimC, Corrected: claimCUndisturbed, Group: counting},
	}, {
		ID: lyingHelpers, Kind: proofs.Statement, Title: "Lemma 9 counts the Byzantine servers among the correct ones",
		Lines:  ids("fig3:3"),
		Claims: ids("lemma-9"),
		Why:    "When line 03 finds 4t+1 equal helping values, t of them may be lies, so only 3t+1 correct servers hold the value. This needs no concurrent read.",
		Repair: "The number is 3t+1, as in Claim C, which is enough for line 14.",
		Witness: proofs.Check{
			Protocol: atomic, Args: "n=9 clients=WW modulus=3", Property: lemma9Undisturbed, Corrected: claimCUndisturbed, Arbitrary: true, Group: counting,
		},
	}}
}

func layerErrata() []proofs.Erratum {
	// With line 12's printed threshold, a read is stuck only if all three correct servers differ.
	threeValues := stack(writesEnd, "junk=3 modulus=2 clients=W")
	printedThresholds := threeValues
	printedThresholds.Without = []string{trustedPair}
	return []proofs.Erratum{{
		ID: readersDisagree, Kind: proofs.Flaw, Title: "one copy for each reader is not an atomic register",
		Lines:  ids("fig4:1", "fig4:7", "fig4:9"),
		Claims: ids("lemma-18", "theorem-4"),
		Why: "Section 5.1 gives each reader a copy of its own, and the readers never write. During a write, a reader whose copy is written returns the new value, " +
			"and after that one whose copy is not returns the old. Figure 4 reads and writes these registers as if they were atomic.",
		Repair: "The writer goes round the copies twice: first it announces the value under a fresh tag, beside the old one, and then it settles it. " +
			"A reader returns an announced value only if another reader has reported that tag, and reports to the others the tag of what it returns. " +
			"That takes a register for each ordered pair of readers. Tags count up in 64 bits, and a report or a copy that a fault leaves with a tag yet to be used can mislead reads during that one write.",
		Switch:  "ReadersReport",
		Witness: proofs.Check{Protocol: swmr, Args: "clients=WW,RR,RR", Property: "atomic"},
		Defence: "Section 5.1 calls its technique classical, one broadcast could write all the copies, and Figure 4 might make do with what it gives. " +
			"But the section describes only the writer's copies, and argues from them alone that the result is atomic. " +
			"Two readers share no pwsn, so beside one broadcast they invert as two reads of Figure 2 do. Figure 4 over the copies shows the inversion too.",
		Defended: checks{overCopies, {Protocol: regular, Args: "n=9 byzantine=0 clients=W,RR", Property: "atomic", Only: proofs.Printed}},
	}, {
		ID: unwrittenRegister, Kind: proofs.Flaw, Title: "after a fault, every operation may wait for a register that no one can write",
		Lines:  ids("fig4:1", "fig4:9"),
		Claims: ids("lemma-14", "lemma-15", "theorem-4"),
		Why: "A read of Figure 3 is sure to end only once the register has been written after the last fault: until then the servers may agree on nothing. " +
			"Every operation of Figure 4 reads all the registers before it writes one, so from such a state none ever ends.",
		Repair: "A timer has each process write its latest value again to the single-reader registers that it owns, whatever else it is waiting for: " +
			"the writer its settled value to every copy, and a reader its latest report. A write that comes meanwhile takes over. " +
			"The timer may fire at any time and any number of times, and must fire once after the last fault.",
		Switch:  "Refresh",
		Witness: printedThresholds, AsPrinted: &threeValues,
		Defence: "Section 2.2 assumes a write after the last fault. The run invokes one, but Figure 4 reads before it writes, " +
			"so that assumption never reaches the registers below. Nor do asynchronous links, with their nine servers, help.",
		Defended: checks{unwritten(writesEnd, "W")},
	}, {
		ID: staleRenewal, Kind: proofs.Flaw, Title: "a read that opens an epoch brings back its own old value",
		Lines:  ids("fig4:10-11"),
		Claims: ids("lemma-17", "lemma-18", "theorem-4"),
		Why: "At the sequence bound, line 11 writes the value of the reader's own register under the new epoch. That makes it the newest, " +
			"although another process may have overwritten it long ago. Two processes are enough, with no concurrency. The bound takes 2^64 writes to reach, or one fault.",
		Repair: "Reads never write: leave line 11 out, and where no epoch is greatest take the least label among those that the fewest others succeed. " +
			"Writing the newest value instead is not enough, since a write can end before the read's copy of its predecessor lands.",
		Switch:  "SilentReads",
		Witness: proofs.Check{Protocol: mwmr, Args: "clients=WRR,WWR epochs=any", Property: "atomic", Without: []string{concurrentEpochs}},
		Defence: "No run lasts for 2^64 writes, and line 11 may mean the newest value. But a fault can leave a sequence number just below the bound, " +
			"so that the error comes after the lone operation of Lemmas 17 and 18, and it recurs in every epoch. With the newest value an inversion remains.",
		Defended: on(mwmr, "atomic",
			proofs.Check{Args: "clients=WRR,WWRR renews=newest epochs=any", Only: proofs.Printed},
			proofs.Check{Args: "over=ideal clients=WRWRWR,WRWRWR bound=20", Arbitrary: true, Runs: 5000, Only: proofs.Printed}),
	}, {
		ID: "stabilizing/epoch-order", Kind: proofs.Statement, Title: "the writes are ordered only until the next epoch is opened",
		Lines:  ids("fig4:2-3"),
		Claims: ids("lemma-16"),
		Why: "The proof of Lemma 16 takes the epoch to stay the same after τ. It changes when a sequence number reaches the bound, which a fault can bring arbitrarily near. " +
			"Labels are reused and ≻ is not transitive, and two writers may open epochs of which neither succeeds the other.",
		Repair:  "The lemma holds from the end of an operation that runs alone until some process opens an epoch, and again after the next such operation.",
		Witness: proofs.Check{Protocol: mwmr, Args: "clients=WWR,WWR epochs=any", Property: writesOrdered, Corrected: inEpoch(writesOrdered), Without: []string{concurrentEpochs}},
	}, {
		ID: concurrentEpochs, Kind: proofs.Flaw, Title: "an overwritten value comes back when writers open epochs at once",
		Lines:  ids("fig4:2-7"),
		Claims: ids("theorem-4"),
		Why: "A slow writer's epoch, computed from an old view, can lose to the label in another register and yet beat the label that replaces it. " +
			"Its value is first hidden and then returned, after a read has returned a newer one. No read in the run reaches line 11, so no change to that line helps. " +
			"Nothing keeps this from recurring at later changes of epoch, so the register is not stabilizing in the sense of section 2.2. " +
			"Three writers that find an epoch used up at the same time are enough, and no write is delayed for long. An epoch takes 2^64 writes to use up, or one fault.",
		Repair: "Replace the epochs with a chain. Each write has a tag that no later process names, and names as its parent the newest write among the processes before its own. " +
			"An operation reads the registers upwards and then downwards, and follows the parents from the first register; a read never writes. " +
			"Any contents of the registers are a chain, so it is atomic from any state, while no operation overlaps more than 2^64-2m+1 writes of one process. " +
			"That is searched for three processes from any state and four from a legal one, and not proved. Figure 4 itself, once its reads do not write, is atomic from a lone operation until the next epoch is opened.",
		Switch: "Chained", BuildsOn: []string{staleRenewal},
		Witness: threeOpeners("atomic"), Cause: epochsInTurn,
		Defence: "The abstract promises only practical stabilization, Lemmas 16 to 18 ask for a lone operation, and next_epoch could always take the least elements. " +
			"But section 4 bounds only the writes between two lone reads, and the run has a handful after a legal state. A fault can put that state a few writes away, " +
			"whatever the bound. The paper leaves the elements to any choice. With the least ones, writers that open epochs at once still leave a read with none that is greatest, " +
			"and it goes wrong with line 11 as printed, with the newest value there, and with our reads that do not write. But no run is known in which the least elements fail and no read passes line 10's test. " +
			"What surely survives is atomicity within an epoch.",
		Defended: on(mwmr, "atomic",
			proofs.Check{Args: threeBusy + " epochs=least", Runs: 10_000},
			proofs.Check{Args: threeBusy + " epochs=least renews=own", Runs: 10_000, Only: proofs.Printed},
			proofs.Check{Args: threeBusy + " epochs=least renews=newest", Runs: 10_000, Only: proofs.Printed}),
	}}
}

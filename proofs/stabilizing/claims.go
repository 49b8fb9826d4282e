package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/proofs"
)

func claims() []proofs.Claim {
	return slices.Concat(regularClaims(), syncClaims(), atomicClaims(), multiWriterClaims())
}

type weakenings = []proofs.Weakening

// twoFaults makes more servers faulty than the code expects.
func twoFaults(on string) proofs.Weakening {
	return proofs.Weakening{On: on, Args: "byzantine=2", Note: "too many faults"}
}

func oneMore(on string) proofs.Weakening {
	return proofs.Weakening{On: on, Mutant: "one-more", Note: "one server more than the claim has"}
}

func dataLinkChecks(property string) checks {
	return on(dataLink, property, proofs.Check{Args: "cap=4", Arbitrary: true}, proofs.Check{Args: "cap=1", Arbitrary: true})
}

// starved is a stored run in which three stale acknowledgements keep a read from ending.
func starved(protocol, args, schedule string) checks {
	return on(protocol, readsEnd, proofs.Check{
		Args: "n=9 " + args + " endless=writes lag=1 stale=3", Arbitrary: true, Schedule: schedule, Only: proofs.Printed,
	})
}

func regularClaims() []proofs.Claim {
	return []proofs.Claim{{
		ID: "stabilizing/lemma-1", Statement: "every write returns", Lines: ids("fig2:1-6", "fig2:20"), Situations: []string{afterFault, overlap},
		Checks:     slices.Concat(live(regular, writesEnd), aside(dataLinkChecks(terminates)), waitsEnd(regular)),
		Weakenings: weakenings{twoFaults(writesEnd + " arbitrary")},
	}, {
		ID: "stabilizing/lemma-2", Statement: "every read returns", Lines: ids("fig2:7-15", "fig2:21-23"), Situations: []string{afterFault, secondWrite},
		Checks: slices.Concat(live(regular, readsEnd), helping(readsEnd), on(regular, readsEnd,
			proofs.Check{Args: "n=7 clients=WW,R endless=writes lag=1 agree=5", Only: proofs.Repaired, Aside: true, Note: "only help can end the read"},
			proofs.Check{Args: "n=7 clients=WWW,R endless=writes lag=1", Only: proofs.Repaired, Full: true}), on(regular, helped,
			proofs.Check{Args: "n=9 clients=WWWWW,R endless=no", Note: "a read reaches line 15", Full: true}),
			starved(regular, "clients=WWWW,R", starvedRegularRun), waitsEnd(regular), readsSettle(regular), twoValuesSettle(regular)),
		Weakenings: weakenings{twoFaults(readsEnd + " n=7")},
		Controls:   checks{control(regular, readsEnd, "n=6 clients=WW,R endless=writes lag=1", "too few servers")},
	}, {
		ID: "stabilizing/claim-c", Statement: "a write leaves n-2t values and 3t+1 helping values",
		Corrected: "the same, the latter if no read resets any meanwhile",
		Lines:     ids("fig2:1-4", "fig2:19-21", "fig5:3.M"), Situations: []string{afterFault, secondWrite},
		Checks: slices.Concat(
			corrected(claimCUndisturbed, slices.Concat(counted(regular, claimC), counted(regularSync, claimC))),
			writeSpreads(regular), helpersLast(regular, "3t+1", "3t+1"), helpersLast(regularSync, "t+1", "t+1")),
		Weakenings: weakenings{oneMore(claimC + " arbitrary")},
	}, {
		ID: "stabilizing/lemma-3", Statement: "reads are eventually regular", Lines: ids("fig2:11-15"), Situations: []string{afterFault, overlap},
		Checks:     slices.Concat(consistent(regular, "regular"), helping("regular", stabilizes), recovering(regular), noStaleQuorum(regular)),
		Weakenings: weakenings{{On: "n=7", Args: "agree=2", Note: "line 12 asks for 2t"}, {On: "n=9 regular", Args: "agree=2", Note: "line 12 asks for 2t"}},
		Controls:   checks{{Protocol: regular, Property: "regular", Args: "n=9 clients=W,R stale=1 collide=1", Arbitrary: true, Note: "a stale reply has the first read's tag"}},
	}, {
		ID: "stabilizing/theorem-1", Statement: "Figure 2 is a stabilizing regular register", Lines: ids("fig2"), Situations: []string{afterFault, overlap},
		Checks: slices.Concat(consistent(regular, "regular"), live(regular, terminates), helping("regular", terminates, stabilizes),
			recovering(regular), dataLinkChecks(deliversOnce)),
		Weakenings: weakenings{
			twoFaults(terminates + " n=7"),
			{On: "regular n=7", Args: "agree=2", Note: "line 12 asks for 2t"},
			{On: stabilizes + " n=7", Args: "agree=2", Note: "line 12 asks for 2t"},
			{On: dataLink, Args: "acks=4", Note: "a phase takes only cap packets"},
			{On: dataLink, Args: "order=any", Note: "packets overtake each other"},
		},
		Controls: checks{control(regular, "atomic", "n=9 clients=W,RR", "a stronger level")},
	}}
}

func syncClaims() []proofs.Claim {
	return []proofs.Claim{{
		ID: "stabilizing/lemma-4", Statement: "every synchronous write returns", Lines: ids("fig5:1-6"), Situations: []string{afterFault, overlap},
		Checks:     live(regularSync, writesEnd),
		Weakenings: weakenings{{On: "arbitrary", Mutant: "no-time-out", Note: "the time-out never fires"}},
	}, {
		ID: "stabilizing/lemma-5", Statement: "every synchronous read returns", Lines: ids("fig5:3.M", "fig5:7-15"), Situations: []string{afterFault, secondWrite},
		Checks:     slices.Concat(live(regularSync, readsEnd), readsSettle(regularSync), twoValuesSettle(regularSync)),
		Weakenings: weakenings{{On: readsEnd + " arbitrary", Args: "n=3", Note: "too few servers"}},
		Controls: checks{
			{Protocol: regularSync, Property: readsEnd, Args: "n=4 clients=R junk=3", Arbitrary: true, Note: "no write follows the fault"},
			{
				Protocol: regularSync, Property: readsEnd, Args: "n=4 clients=WWW,R endless=writes stale=1 broadcast=n-t", Arbitrary: true,
				Without: []string{staleAck}, Note: "acknowledgements without tags", Full: true,
			},
		},
	}, {
		ID: "stabilizing/lemma-6", Statement: "synchronous reads are eventually regular", Lines: ids("fig5:11.M-15"), Situations: []string{afterFault, overlap},
		Checks:     slices.Concat(consistent(regularSync, "regular"), recovering(regularSync), noStaleQuorum(regularSync)),
		Weakenings: weakenings{{On: "arbitrary", Args: "agree=1", Note: "line 12.M asks for t"}},
	}, {
		ID: "stabilizing/theorem-2", Statement: "Figure 5 is a stabilizing regular register", Lines: ids("fig5"), Situations: []string{afterFault, overlap},
		Checks: slices.Concat(consistent(regularSync, "regular"), live(regularSync, terminates), recovering(regularSync)),
		Weakenings: weakenings{
			{On: terminates + " arbitrary", Args: "n=3", Note: "too few servers"},
			{On: "regular arbitrary", Args: "agree=1", Note: "line 12.M asks for t"},
			{On: stabilizes, Args: "agree=1", Note: "line 12.M asks for t"},
		},
		Controls: checks{control(regularSync, "atomic", "n=4 clients=W,RR", "a stronger level")},
	}}
}

func atomicClaims() []proofs.Claim {
	return []proofs.Claim{{
		ID: "stabilizing/lemma-7", Statement: "every numbered write returns", Lines: ids("fig3:N1-6"), Situations: []string{afterFault, overlap},
		Checks:     slices.Concat(live(atomic, writesEnd), waitsEnd(atomic)),
		Weakenings: weakenings{twoFaults(writesEnd + " arbitrary")},
	}, {
		ID: "stabilizing/lemma-8", Statement: "a write leaves its pair at n-2t correct servers", Lines: ids("fig3:1M-2", "fig3:19"),
		Situations: []string{afterFault, secondWrite},
		Checks:     slices.Concat(counted(atomic, lemma8), writeSpreads(atomic)),
		Weakenings: weakenings{oneMore(lemma8 + " arbitrary")},
	}, {
		ID: "stabilizing/lemma-9", Statement: "a write leaves 4t+1 equal helping values",
		Corrected: "it leaves 3t+1, if no read resets any meanwhile", Lines: ids("fig3:3-4M", "fig3:21"), Situations: []string{afterFault, secondWrite},
		Checks:     slices.Concat(corrected(claimCUndisturbed, counted(atomic, lemma9)), helpersLast(atomic, "4t+1", "3t+1")),
		Weakenings: weakenings{twoFaults(lemma9 + " arbitrary")},
	}, {
		ID: "stabilizing/lemma-10", Statement: "every numbered read returns", Lines: ids("fig3:N2-15M"), Situations: []string{overlap},
		Checks:     slices.Concat(live(atomic, readsEnd), starved(atomic, "clients=W,R modulus=4", starvedAtomicRun), waitsEnd(atomic), readsSettle(atomic)),
		Weakenings: weakenings{twoFaults(readsEnd + " endless=writes"), twoFaults(readsEnd + " arbitrary")},
	}, {
		ID: "stabilizing/lemma-11", Statement: "each write's number comes after the last one's", Lines: ids("fig3:N1"),
		Checks: append(on(atomic, numbersGrow,
			proofs.Check{Args: "n=9 clients=W endless=writes modulus=3"},
			proofs.Check{Args: "n=9 clients=W endless=writes modulus=17"}),
			proofs.Check{Protocol: atomicSync, Property: numbersGrow, Args: "n=4 clients=W endless=writes modulus=3"}),
		Weakenings: weakenings{{Args: "modulus=2", Note: "too few numbers"}},
	}, {
		ID: "stabilizing/lemma-12", Statement: "numbered reads are eventually regular", Lines: ids("fig3:N2-15M"), Situations: []string{afterFault, overlap},
		Checks:     slices.Concat(consistent(atomic, "regular"), recovering(atomic), noStaleQuorum(atomic)),
		Weakenings: weakenings{{On: "arbitrary", Without: trustedPair, Note: "the pair is not confirmed"}},
	}, {
		ID: "stabilizing/lemma-13", Statement: "eventually no new/old inversion", Lines: ids("fig3:N4-N6", "fig3:13M1-15M"), Situations: []string{secondRead},
		Checks: slices.Concat(consistent(atomic, "atomic"), on(atomic, "atomic",
			proofs.Check{Args: "n=9 clients=WW,RR", Only: proofs.Printed}), pairIsConfirmed(atomic)),
		Weakenings: weakenings{
			{On: "atomic clients=W,RR", Args: "agree=4", Note: "line 12 asks for 4t"},
			{On: "atomic clients=WW,RR", Without: rollback, Note: "line N6 put back"},
		},
	}, {
		ID: "stabilizing/theorem-3", Statement: "Figure 3 is a practically stabilizing atomic one", Lines: ids("fig3", "fig3-sync"),
		Situations: []string{afterFault, overlap},
		Checks: slices.Concat(consistent(atomic, "atomic"), live(atomic, terminates), recovering(atomic),
			consistent(atomicSync, "atomic"), live(atomicSync, terminates), recovering(atomicSync),
			pairIsConfirmed(atomic), pairIsConfirmed(atomicSync), readsSettle(atomicSync), noStaleQuorum(atomicSync)),
		Weakenings: weakenings{
			{On: "atomic arbitrary", Without: trustedPair, Note: "the pair is not confirmed"},
			{On: stabilizes, Without: trustedPair, Note: "the pair is not confirmed"},
			twoFaults(atomic + " " + terminates + " arbitrary"),
			{On: atomicSync + " " + terminates + " arbitrary", Mutant: "no-time-out", Note: "the time-out never fires"},
		},
	}}
}

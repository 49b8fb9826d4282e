package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/proofs"
)

// This file has the claims of appendix C.

// overIdeal checks the multi-writer register over ideal registers.
func overIdeal(property string) checks {
	return on(mwmr, property,
		proofs.Check{Args: "clients=WWR,WWR epochs=any", Only: proofs.Repaired},
		proofs.Check{Args: "clients=WWR,WWR epochs=any", Only: proofs.Printed, Full: true},
		proofs.Check{Args: "clients=WWR,WR,RR"},
		proofs.Check{Args: "clients=RWR,WR bound=3", Arbitrary: true, Only: proofs.Repaired},
		proofs.Check{Args: "clients=RWR,WR bound=3", Arbitrary: true, Only: proofs.Printed, Full: true},
		proofs.Check{Args: "clients=W,W,RR", Arbitrary: true, Only: proofs.Repaired, Note: "a parent's tag is taken while its child is being read"},
		proofs.Check{Args: "clients=RW,WR,WR", Arbitrary: true, Only: proofs.Repaired, Full: true},
		proofs.Check{Args: "clients=WW,WR,W,RR", Only: proofs.Repaired, Full: true},
		proofs.Check{Args: "over=ideal bound=4 epochs=any junk=3", Arbitrary: true, Vary: throng, Runs: 500, FullRuns: 10_000, Only: proofs.Repaired},
	)
}

// overServers simulates the whole stack.
func overServers(property string) checks {
	const corrupted = " junk=4 stale=3 clients=WWRWRWRWRR,WRWR"
	list := on(mwmr, property,
		proofs.Check{Args: "n=9 t=1", Vary: crowd, Runs: 15, FullRuns: 500},
		proofs.Check{Args: "n=9 t=1" + corrupted, Arbitrary: true, Runs: 15, FullRuns: 500},
		proofs.Check{Args: "links=sync n=4 t=1" + corrupted, Arbitrary: true, Runs: 15, FullRuns: 500},
		proofs.Check{Args: "n=17 t=2" + corrupted, Arbitrary: true, Runs: 100, Full: true})
	for i := range list {
		list[i].Args, list[i].MaxSteps, list[i].Only = "over=servers bound=5 "+list[i].Args, 100_000, proofs.Repaired
	}
	return list
}

// withEpochs checks Figure 4 itself, between changes of epoch, with every repair but the one that replaces it.
func withEpochs(property string) checks {
	list := corrected(inEpoch(property), on(mwmr, property,
		proofs.Check{Args: "clients=WWR,WWR epochs=any"},
		proofs.Check{Args: "clients=WWR,WR,RR", Only: proofs.Repaired},
		proofs.Check{Args: "clients=RWR,WR bound=3", Arbitrary: true, Only: proofs.Repaired, Full: true},
		proofs.Check{Args: "clients=WWR,WWR,WR bound=3", Only: proofs.Repaired, Full: true},
		proofs.Check{Args: "over=ideal bound=4 epochs=any junk=3", Arbitrary: true, Vary: throng, Runs: 500, FullRuns: 10_000, Only: proofs.Repaired},
		proofs.Check{
			Args: "over=servers bound=5 n=9 t=1 junk=4 stale=3 clients=WWRWRWRWRR,WRWR", Arbitrary: true,
			Runs: 500, MaxSteps: 100_000, Only: proofs.Repaired, Full: true,
		}))
	for i := range list {
		list[i].Without = []string{concurrentEpochs}
	}
	return list
}

// stack is one process over the servers, from any state: the most that can be searched whole.
func stack(property, args string) proofs.Check {
	return proofs.Check{Protocol: mwmr, Property: property, Args: "over=servers links=sync n=4 broadcast=n-t " + args, Arbitrary: true}
}

// unwritten is a stored run at n=9, in which an operation never gets past its first read.
func unwritten(property, operation string) proofs.Check {
	return proofs.Check{
		Protocol: mwmr, Property: property, Args: "over=servers n=9 junk=4 clients=" + operation, Arbitrary: true, Only: proofs.Printed, Schedule: unwrittenRun,
	}
}

func ends(property, operation string) checks {
	small, large := stack(property, "junk=2 modulus=2 clients="+operation), stack(property, "junk=3 modulus=3 clients="+operation)
	small.Only, large.Full = proofs.Repaired, true
	return slices.Concat(overIdeal(property), overServers(property), checks{unwritten(property, operation), small, large})
}

// threeOpeners is a stored run in which an overwritten value comes back.
func threeOpeners(property string) proofs.Check {
	return proofs.Check{Protocol: mwmr, Args: "over=ideal clients=WWWWRR,WW,W epochs=any line11=avoided", Property: property, Schedule: threeOpenersRun}
}

func manyReaders() checks {
	return on(swmr, "atomic",
		proofs.Check{Args: "clients=WW,RR,RR junk=2", Arbitrary: true},
		proofs.Check{Args: "clients=WW,RR,RR refresh=always"},
		proofs.Check{Args: "clients=WW,R,R,R"},
		proofs.Check{Args: "clients=WW,RR,RR junk=2 refresh=always", Arbitrary: true, Full: true},
		proofs.Check{Args: "clients=WWW,RR,RR,R", Full: true},
		proofs.Check{Args: "over=servers n=9 junk=4 stale=3", Arbitrary: true, Vary: readers, Runs: 50, FullRuns: 2000, Only: proofs.Repaired})
}

// reusedTags has fewer tags than writes.
func reusedTags() checks {
	return only(proofs.Repaired, on(mwmr, inLifeSpan,
		proofs.Check{Args: "clients=WWWW,WWRR tags=4", Arbitrary: true},
		proofs.Check{Args: "clients=WWWWWW,WWWRR tags=4"},
		proofs.Check{Args: "clients=WWWWWWW,WWWRR tags=5", Full: true},
		proofs.Check{Args: "clients=RWWW,W,WRR tags=6", Arbitrary: true, Full: true},
		proofs.Check{Args: "over=ideal tags=9 junk=3", Arbitrary: true, Vary: throng, Runs: 500, FullRuns: 20_000}))
}

func staleReads(on string) proofs.Weakening {
	return proofs.Weakening{On: mwmr + " " + on, Mutant: "stale-reads", Note: "the registers below return old values"}
}

// overCopies runs Figure 4 over section 5.1, and stays within one epoch.
var overCopies = proofs.Check{
	Protocol: mwmr, Args: "over=servers links=sync broadcast=n-t n=4 clients=WWW,RRRR,RRRR bound=9", Property: noInversion, Runs: 5000, MaxSteps: 100_000,
}

func multiWriterClaims() []proofs.Claim {
	const lifeSpan = "the same of the chain, while no operation overlaps nearly 2^64 writes"
	noRefresh := proofs.Weakening{On: "over=servers", Without: unwrittenRegister, Note: "no refresh"}
	return []proofs.Claim{{
		ID: "stabilizing/lemma-14", Statement: "every multi-writer write returns", Lines: ids("fig4:1-8"), Situations: []string{afterFault},
		Checks: ends(writesEnd, "W"), Weakenings: weakenings{noRefresh},
	}, {
		ID: "stabilizing/lemma-15", Statement: "every multi-writer read returns", Lines: ids("fig4:9-16"), Situations: []string{afterFault},
		Checks: append(ends(readsEnd, "R"),
			proofs.Check{Protocol: swmr, Property: refreshed, Args: "clients=W,R,R refresh=always", Arbitrary: true, Only: proofs.Repaired, Aside: true}),
		Weakenings: weakenings{noRefresh},
	}, {
		ID: "stabilizing/lemma-16", Statement: "after a lone operation, writes are totally ordered",
		Corrected: "the same, until an epoch is opened", Lines: ids("fig4:2-7"), Situations: []string{writesAtOnce, secondWrite},
		Checks: withEpochs(writesOrdered), Weakenings: weakenings{staleReads("clients=WWR,WWR")},
	}, {
		ID: "stabilizing/lemma-17", Statement: "after a lone operation, reads are regular",
		Corrected: lifeSpan, Lines: ids("fig4:9-16"), Situations: []string{writesAtOnce, overlap},
		Checks:     slices.Concat(overIdeal("weakly-regular"), overServers("weakly-regular"), only(proofs.Repaired, withEpochs("weakly-regular"))),
		Weakenings: weakenings{staleReads("clients=WWR,WWR")},
		Controls:   checks{acrossEpochs("weakly-regular")},
	}, {
		ID: "stabilizing/lemma-18", Statement: "after a lone operation, no new/old inversion",
		Corrected: lifeSpan, Lines: ids("fig4:9-16"), Situations: []string{writesAtOnce, secondRead},
		Checks: slices.Concat(overIdeal(noInversion), overServers(noInversion), only(proofs.Repaired, withEpochs(noInversion)),
			only(proofs.Printed, checks{overCopies, {Protocol: mwmr, Property: noInversion, Args: "clients=WRR,WWR"}})),
		Weakenings: weakenings{staleReads("clients=WWR,WR,RR")},
		Controls:   checks{acrossEpochs(noInversion)},
	}, {
		ID: "stabilizing/theorem-4", Statement: "Figure 4 is a stabilizing atomic register",
		Corrected: "the chain is one, while no operation overlaps nearly 2^64 writes", Lines: ids("fig4"), Situations: []string{afterFault},
		Checks: slices.Concat(
			only(proofs.Printed, checks{threeOpeners("atomic"), returningValue}),
			overIdeal("atomic"), overServers("atomic"), ends(writesEnd, "W"), reusedTags(), manyReaders(),
			aside(only(proofs.Repaired, append(withEpochs("atomic"), boundedNumbers))),
			on(mwmr, "atomic",
				proofs.Check{Args: "clients=WRR,WWW bound=1 epochs=any"},
				proofs.Check{Args: threeBusy, Runs: 10_000, Only: proofs.Repaired, Full: true})),
		Weakenings: weakenings{
			noRefresh,
			staleReads("atomic arbitrary"),
			{On: swmr + " arbitrary", Without: readersDisagree, Note: "the readers do not report"},
			{On: inLifeSpan + " arbitrary", Mutant: "one-more", Note: "an operation overlaps one write more"},
		},
		Controls: checks{{Protocol: swmr, Property: "atomic", Args: "clients=WW,R,R collide=2", Arbitrary: true, Note: "a stale report has the second write's tag"}},
	}}
}

var boundedNumbers = proofs.Check{Protocol: mwmr, Args: "clients=WWW,WW", Property: numbersBounded, Without: []string{concurrentEpochs}}

// returningValue needs only two writers, but delays one write for a whole epoch.
var returningValue = proofs.Check{Protocol: mwmr, Args: "clients=WWWWWRR,WW m=3 epochs=any", Property: "atomic", Schedule: returningValueRun}

const threeBusy = "over=ideal clients=WWRWRWRWWR,WWRWRWRWWR,WWRWRWRWWR"

// acrossEpochs is the control that shows a lemma failing with every other repair. Its reads may find no greatest epoch, so it is no witness against the paper.
func acrossEpochs(property string) proofs.Check {
	return proofs.Check{
		Protocol: mwmr, Property: property, Args: threeBusy + " bound=1 epochs=any", Runs: 10_000, Without: []string{concurrentEpochs}, Note: "across epochs, with reads that do not write",
	}
}

package mobile

import (
	"slices"

	"github.com/regspec/regspec/proofs"
)

func claims() []proofs.Claim { return slices.Concat(timingClaims(), fastClaims(), slowClaims()) }

var tooSoon = proofs.Weakening{Mutant: sooner, Note: "a deadline one tick sooner"}

// returnsTooSoon is that control for a theorem with other properties too.
var returnsTooSoon = proofs.Weakening{On: terminates, Mutant: sooner, Note: tooSoon.Note}

func oneServerFewer(on, n string) proofs.Weakening {
	return proofs.Weakening{On: on, Args: n, Note: "one server fewer"}
}

// A client's timing does not depend on the servers, so the printed code is searched on short runs.
func fastTiming(property string) []proofs.Check {
	return of(property,
		printed(cam, "delta=1 period=2 clients=W,R moves=1 agents=0"),
		proofs.Check{Protocol: string(cam), Args: "delta=5 period=11 clients=WW,RR", Runs: 200},
		proofs.Check{Protocol: string(cum), Args: "delta=4 period=5 clients=WW,RR", Runs: 200},
		cam.repaired("delta=1 period=2 clients=W,R"))
}

func slowTiming(property string) []proofs.Check {
	return of(property, slices.Concat([]proofs.Check{printed(camSlow, "delta=1 period=5 clients=WR moves=1"), slowWithSecrets}, slow)...)
}

func timingClaims() []proofs.Claim {
	return []proofs.Claim{{
		ID: "mobile/lemma-1", Statement: "a write takes δ",
		Lines: []string{"mobile/fig4a:3-4"}, Checks: fastTiming(writeTime), Weakenings: []proofs.Weakening{tooSoon},
	}, {
		ID: "mobile/lemma-2", Statement: "a read takes 2δ",
		Lines: []string{"mobile/fig5a:3-6"}, Situations: []string{readReturns}, Checks: fastTiming(readTime), Weakenings: []proofs.Weakening{tooSoon},
	}, {
		ID: "mobile/theorem-1", Statement: "every operation returns",
		Lines: []string{"mobile/fig4a:3-4", "mobile/fig5a:3-6"}, Situations: []string{readReturns},
		Checks: fastTiming(terminates), Weakenings: []proofs.Weakening{tooSoon},
	}}
}

// counting checks a lemma that counts servers: as stated on some instances, and in its corrected form on all.
func counting(property string, asStated ...[]proofs.Check) []proofs.Check {
	asPrinted := []proofs.Check{printed(cam, "delta=1 period=3 clients=W"), printed(cum, "delta=1 period=3 clients=W")}
	return slices.Concat(of(property, slices.Concat(asPrinted, slices.Concat(asStated...))...), settling())
}

func fastClaims() []proofs.Claim {
	const crossingSearch = "mobile/cam delta=2 period=4 moves=2 lies=none"
	serverLines := []string{"mobile/fig3", "mobile/fig4b:7-19"}
	fewer := []proofs.Weakening{oneServerFewer(crossingSearch, "n=4")}
	without := func(v variant, erratum string, runs int) proofs.Check {
		return proofs.Check{Protocol: string(v), Args: crossing, Property: quorumSettled, Without: []string{erratum}, Runs: runs, Note: "without " + erratum}
	}
	reads := []string{movesInWrite, movesInRead, writeInRead, readAfterWrite}
	validityWeakenings := []proofs.Weakening{
		oneServerFewer("mobile/cam regular delta=2 clients=W,R", "n=4"),
		{On: "mobile/cam regular delta=1 period=2", Args: "reply=2", Note: "a lower threshold"},
	}
	// Each is the smallest n of a cell, less one.
	validityControls := of(validity,
		noted("one server fewer", cam.sampled("n=5 delta=4 period=5 clients=WW,RR", 2000, 0)),
		noted("one server fewer", cum.sampled("n=5 delta=4 period=8 clients=WW,RR", 2000, 0)),
		noted("one server fewer", cum.sampled("n=6 delta=4 period=5 clients=WW,RR", 2000, 0)),
		noted("one server fewer", cum.sampled("n=4 delta=4 period=17 clients=WW,RR", 20_000, 0)))
	inFull := func(check proofs.Check, n string) proofs.Check {
		check.Args, check.Property, check.Note = check.Args+" "+n, "regular", "one server fewer"
		return check
	}
	validityControls = append(validityControls,
		inFull(cam.full("delta=2 period=4 clients=W,R moves=1"), "n=4"),
		inFull(cam.full("delta=2 period=2 clients=WR moves=3 lies=none"), "n=5"),
		inFull(cam.full("delta=2 period=2 clients=W,R moves=2 lies=none"), "n=5"),
		inFull(cum.full("delta=2 period=4 clients=W,R moves=1 lies=none"), "n=5"))
	const oneBound, withinTwoDelta = "the same, with n ≥ 5f+1 in CUM with k=1", " only for writes that began 2δ ago"
	return []proofs.Claim{{
		ID: "mobile/lemma-3", Statement: "servers correct during a write have its value",
		Lines: []string{"mobile/fig4a:2", "mobile/fig4b:1", "mobile/fig3:9", "mobile/fig3:12"}, Situations: []string{movesInWrite},
		Checks:     of(writeStored, slices.Concat([]proofs.Check{printed(cam, "delta=1 period=3 clients=W")}, fast)...),
		Weakenings: []proofs.Weakening{{On: crossingSearch, Mutant: "mute:mobile/fig4a:2", Note: "a WRITE that is lost"}},
	}, {
		ID: "mobile/lemma-4", Statement: "#reply servers are up to date before move 2",
		Corrected: "as printed with the corrected n, but in CUM with k=2" + withinTwoDelta,
		Lines:     serverLines, Situations: []string{movesInWrite},
		Checks: counting(quorumAtSecondMove, firstRow, fastestCAM), Weakenings: fewer,
	}, {
		ID: "mobile/lemma-5", Statement: "#reply servers are up to date before each move",
		Corrected: "as printed with the corrected n, but in CUM with k=2" + withinTwoDelta,
		Lines:     serverLines, Situations: []string{movesInWrite, movesTwice},
		Checks: slices.Concat(counting(quorumBeforeMoves, firstRow, fastestCAM), serverArithmetic()), Weakenings: fewer,
	}, {
		ID: "mobile/corollary-1", Statement: "#reply servers are up to date at all times",
		Corrected: "as printed with the corrected n, but with k=2" + withinTwoDelta,
		Lines:     serverLines, Situations: []string{movesInWrite, movesTwice},
		Checks: counting(quorumAlways, firstRow), Weakenings: fewer,
		Controls: []proofs.Check{without(cam, camBound, 1000), without(cum, droppedWrite, 6000)},
	}, {
		ID: "mobile/theorem-2", Statement: "a read returns the last or a concurrent write", Corrected: oneBound,
		Lines: []string{"mobile/fig5a", "mobile/fig5b"}, Situations: reads,
		Checks: slices.Concat(fastValidity(), readArithmetic()), Weakenings: validityWeakenings, Controls: validityControls,
	}, {
		ID: "mobile/theorem-3", Statement: "Figures 3-5 are a regular register", Corrected: oneBound, Main: true,
		Lines: []string{"mobile/fig3", "mobile/fig4a", "mobile/fig4b", "mobile/fig5a", "mobile/fig5b"}, Situations: reads,
		Checks:     slices.Concat(fastValidity(), of(terminates, cam.repaired("delta=2 period=4 clients=W,R moves=1 lies=none"))),
		Weakenings: append(slices.Clip(validityWeakenings), returnsTooSoon), Controls: validityControls,
	}}
}

// slowLemma checks a property of the values in Figures 6 and 7.
func slowLemma(property string) []proofs.Check {
	return of(property, slices.Concat([]proofs.Check{printed(camSlow, "delta=1 period=5 clients=W"), slowWriter}, slow)...)
}

func slowClaims() []proofs.Claim {
	// As printed, Lemma 8 holds, and a search with δ=2 must stay short.
	stored := append(of(writeStored, printed(camSlow, "delta=2 period=8 clients=W moves=1 lies=none")), slowLemma(writeStored)...)
	readsSpread := of(readPending, slices.Concat([]proofs.Check{
		printed(camSlow, "delta=1 period=5 clients=R"), camSlow.repaired("delta=2 period=9 clients=R moves=1"),
	}, slow)...)
	for i := range readsSpread {
		readsSpread[i].Corrected = readKnown
	}
	forgotten := aside(of(readForgotten, camSlow.sampled("delta=4 period=17 clients=WWW,RR", 500, 8000))[0], "READ_ACK ends a read at the servers")
	crossed, noRecovery := []string{movesInWrite}, []proofs.Weakening{{On: "delta=2", Mutant: "mute:mobile/fig6:4", Note: "no ECHO"}}
	reads := []string{movesInWrite, movesInRead, writeInRead, readAfterWrite}
	validityWeakenings := []proofs.Weakening{
		oneServerFewer("regular delta=1", "n=3"),
		{On: "regular delta=2 period=8", Mutant: "mute:mobile/fig6:15", Note: "no reply from a server that has recovered"},
		oneServerFewer("regular delta=2 period=9", "n=3"),
		{On: "regular delta=1", Args: "reply=2", Note: "a lower threshold"},
	}
	return []proofs.Claim{{
		ID: "mobile/lemma-6", Statement: "a write takes δ",
		Lines: []string{"mobile/fig4a:3-4"}, Checks: slowTiming(writeTime), Weakenings: []proofs.Weakening{tooSoon},
	}, {
		ID: "mobile/lemma-7", Statement: "a read takes 4δ",
		Lines: []string{"mobile/fig8a:3-6"}, Checks: slowTiming(readTime), Weakenings: []proofs.Weakening{tooSoon},
	}, {
		ID: "mobile/theorem-4", Statement: "every operation returns",
		Lines: []string{"mobile/fig4a:3-4", "mobile/fig8a:3-6"}, Checks: slowTiming(terminates), Weakenings: []proofs.Weakening{tooSoon},
	}, {
		ID: "mobile/lemma-8", Statement: "servers correct during a write have its value",
		Lines: []string{"mobile/fig7:1", "mobile/fig6:17"}, Situations: crossed, Checks: stored,
		Weakenings: []proofs.Weakening{{On: "delta=2", Mutant: "forget:mobile/fig7:1", Note: "a WRITE that is not stored"}},
	}, {
		ID: "mobile/lemma-9", Statement: "a write across a move is at n-f servers in 2δ",
		Lines: []string{"mobile/fig7:9-10", "mobile/fig6:13", "mobile/fig6:17"}, Situations: crossed, Checks: slowLemma(writeSpreads),
		Weakenings: []proofs.Weakening{{On: "delta=2", Mutant: "mute:mobile/fig7:9", Note: "no WRITE_FW"}},
	}, {
		ID: "mobile/corollary-2", Statement: "a read across a move is pending at n-f in 2δ",
		Corrected: "n-f servers with no agent know of it in 2δ",
		Lines:     []string{"mobile/fig8b:1", "mobile/fig8b:5-6", "mobile/fig6:20"}, Situations: []string{movesInRead}, Checks: readsSpread,
		Weakenings: []proofs.Weakening{{On: "delta=2", Mutant: "mute:mobile/fig8b:5", Note: "no READ_FW"}},
	}, {
		ID: "mobile/lemma-10", Statement: "n-f servers are up to date 2δ after move 1",
		Lines: recoveryLines, Situations: crossed, Checks: slowLemma(recoveredOnce), Weakenings: noRecovery,
	}, {
		ID: "mobile/lemma-11", Statement: "n-f servers are up to date 2δ after each move",
		Lines: recoveryLines, Situations: []string{movesInWrite, movesTwice},
		Checks: append(slowLemma(recovered), slowArithmetic()), Weakenings: noRecovery,
	}, {
		ID: "mobile/corollary-3", Statement: "n-f servers are up to date before each move",
		Lines: recoveryLines, Situations: []string{movesInWrite, movesTwice}, Checks: slowLemma(allBeforeMoves), Weakenings: noRecovery,
	}, {
		ID: "mobile/theorem-5", Statement: "a read returns the last or a concurrent write",
		Lines: []string{"mobile/fig8a", "mobile/fig8b", "mobile/fig6:13-17"}, Situations: reads,
		Checks: append(slowValidity(), slowArithmetic(), forgotten), Weakenings: validityWeakenings,
		Controls: []proofs.Check{{
			Protocol: string(camSlow), Args: "delta=4 period=17 clients=RR moves=2", Property: validity, Runs: 3000,
			Without: []string{guessedID}, Note: "a reader that counts early replies",
		}},
	}, {
		ID: "mobile/theorem-6", Statement: "Figures 6-8 are a regular register, n > 3f", Main: true,
		Lines: []string{"mobile/fig6", "mobile/fig7", "mobile/fig8a", "mobile/fig8b"}, Situations: reads,
		Checks:     slices.Concat(slowValidity(), of(terminates, camSlow.repaired("delta=1 period=5 clients=W,R"), camSlow.full("delta=2 period=8 clients=W,R moves=1 lies=none"))),
		Weakenings: append(slices.Clip(validityWeakenings), returnsTooSoon, proofs.Weakening{On: "terminates delta=2", Mutant: sooner, Note: tooSoon.Note}),
	}}
}

// recoveryLines are Figure 6 but for its replies to readers.
var recoveryLines = []string{"mobile/fig6:1-13", "mobile/fig6:17-19"}

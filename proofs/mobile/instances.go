package mobile

import (
	"slices"
	"strings"

	"github.com/regspec/regspec/proofs"
)

// repaired returns a check of one instance, with no property yet.
func (v variant) repaired(args string) proofs.Check {
	return proofs.Check{Protocol: string(v), Args: args, Only: proofs.Repaired}
}

func (v variant) full(args string) proofs.Check {
	return proofs.Check{Protocol: string(v), Args: args, Only: proofs.Repaired, Full: true}
}

func (v variant) sampled(args string, runs, fullRuns int) proofs.Check {
	return proofs.Check{Protocol: string(v), Args: args, Only: proofs.Repaired, Runs: runs, FullRuns: fullRuns}
}

// hunted simulates until the first violation, which is expected well before the runs end.
func (v variant) hunted(args string) proofs.Check {
	return proofs.Check{Protocol: string(v), Args: args, Only: proofs.Printed, Runs: 20_000}
}

func of(property string, checks ...proofs.Check) []proofs.Check {
	checks = slices.Clone(checks)
	for i := range checks {
		checks[i].Property = property
	}
	return checks
}

func noted(note string, check proofs.Check) proofs.Check {
	check.Note = note
	return check
}

func printed(v variant, args string) proofs.Check {
	return proofs.Check{Protocol: string(v), Args: args, Only: proofs.Printed}
}

// The instances that the lemmas and theorems share. In each, n is the least of its
// reading's Table 1. A write can cross a move only from δ=2 on.
var (
	// firstRow is k=1, where every counting lemma holds as stated.
	firstRow = []proofs.Check{
		cam.repaired("delta=2 period=4 clients=W moves=2 lies=none"),
		cam.repaired("delta=1 period=2 clients=W,R"),
		cum.repaired("delta=1 period=3 clients=W,R"),
		cam.full("delta=2 period=4 clients=W moves=2"),
		cum.full("delta=2 period=4 clients=W moves=2 lies=none"),
		cam.full("delta=1 period=2 clients=WW,R"),
		cam.full("delta=1 period=2 clients=W,R moves=0"),
		cam.sampled("delta=4 period=8 clients=WWW,RR", 300, 4000),
		cum.sampled("delta=6 period=12 clients=WWW,RR", 300, 4000),
		cam.sampled("f=2 delta=5 period=11 clients=WW,RR", 100, 1000),
		cum.sampled("f=2 delta=5 period=10 clients=WW,RR", 100, 1000),
	}
	fastestCAM = []proofs.Check{
		cam.full("delta=2 period=2 clients=W moves=2 lies=none"),
		cam.repaired("delta=1 period=1 clients=W,R"),
		cam.sampled("delta=6 period=7 clients=WWW,RR", 300, 4000),
		cam.sampled("f=2 delta=4 period=5 clients=WW,RR", 100, 1000),
	}
	fastestCUM = []proofs.Check{
		cum.repaired("delta=1 period=1 clients=W,R"),
		cum.sampled("delta=4 period=4 clients=WWW,RR", 300, 4000),
		cum.sampled("f=2 delta=6 period=7 clients=WW,RR", 100, 1000),
	}
	fast = slices.Concat(firstRow, fastestCAM, fastestCUM)

	slow = []proofs.Check{
		camSlow.repaired("delta=1 period=5 clients=W,R"),
		camSlow.full("delta=1 period=4 clients=W,R"),
		camSlow.full("delta=1 period=5 clients=WW,R moves=0"),
		camSlow.sampled("delta=4 period=17 clients=WWW,RR", 500, 8000),
		camSlow.sampled("f=2 delta=6 period=25 clients=WWW,RR", 100, 1000),
	}
	slowWithSecrets = noted("secret identifiers in place of repeated answers", camSlow.sampled("delta=4 period=17 clients=WW,RR ids=secret", 200, 5000))
	slowWriter      = camSlow.repaired("delta=2 period=9 clients=W moves=2")
)

// The shortest runs that still show the rare defects. With k=2 a read that meets the second move ends after the third.
const (
	twoReads   = "clients=WW,RR moves=2"
	threeMoves = "clients=WW,R moves=3"
)

// silentWalk breaks each printed algorithm, with one client and agents that tell no lie.
const silentWalk = "clients=WR moves=2 lies=none"

// soak has 60,000 runs of one cell of Table 1 in the full profile. They watch one property, which makes them cheap.
func (v variant) soak(workload string, timings ...string) []proofs.Check {
	var checks []proofs.Check
	for _, timing := range timings {
		checks = append(checks, v.sampled(timing+" "+workload, 300, 60_000/len(timings)))
	}
	return checks
}

// crossing is where a write that crosses a move is most easily lost: no liar helps it along.
const crossing = "delta=4 period=5 clients=W lies=none"

// settling checks what a read needs of the servers, which fails far more often than a read does.
func settling() []proofs.Check {
	return of(quorumSettled, slices.Concat(fast, []proofs.Check{
		cum.sampled(crossing, 6000, 40_000), cam.sampled(crossing, 1000, 20_000),
		cum.sampled("delta=4 period=4 clients=WWW moves=4 lies=none", 300, 20_000),
		cam.sampled("delta=6 period=8 clients=WWW moves=4 lies=none", 300, 20_000),
	})...)
}

// fastValidity blames the printed code only by the paper's own Validity, and holds the repaired code to the stronger "regular".
func fastValidity() []proofs.Check {
	const lastRowNote = "the row of Table 1 for Δ > 4δ, which no theorem covers"
	const secretNote = "the figures with their switches, and secret identifiers in place of repeated answers"
	asPrinted := of(validity,
		printed(cam, "delta=1 period=3 "+silentWalk), printed(cum, "delta=1 period=3 "+silentWalk),
		cam.hunted("delta=4 period=5 clients=WW,RR"), cum.hunted("delta=4 period=5 clients=WW,RR"),
		noted(lastRowNote, cum.hunted("delta=4 period=17 clients=WW,RR")))
	var withSecrets []proofs.Check
	for _, v := range []variant{cam, cum} {
		for _, period := range []string{"period=5", "period=8"} {
			check := noted(secretNote, v.sampled("delta=4 "+period+" clients=WW,RR ids=secret", 5000, 5000))
			check.Full = true
			withSecrets = append(withSecrets, check)
		}
	}
	return slices.Concat(asPrinted, of("regular", slices.Concat(
		[]proofs.Check{
			cam.repaired("delta=2 period=4 clients=W,R moves=1 lies=none"),
			cam.full("delta=2 period=4 clients=W,R moves=1"),
			cam.full("delta=2 period=2 clients=WR moves=3 lies=none"),
			cam.full("delta=2 period=2 clients=W,R moves=2 lies=none"),
			cum.full("delta=2 period=4 clients=W,R moves=1 lies=none"),
			noted(lastRowNote, cum.repaired("delta=1 period=5 clients=W,R")),
			noted(lastRowNote, cum.sampled("delta=4 period=17 clients=WW,RR moves=2", 300, 20_000)),
			noted(lastRowNote, cum.sampled("f=2 delta=5 period=21 clients=WW,RR", 100, 1000)),
		},
		slices.DeleteFunc(slices.Clone(fast), func(c proofs.Check) bool { return !strings.Contains(c.Args, "R") }),
		cam.soak(twoReads, "delta=4 period=8", "delta=5 period=11"), cam.soak(threeMoves, "delta=4 period=5", "delta=6 period=8"),
		cum.soak(twoReads, "delta=4 period=8", "delta=5 period=11"), cum.soak(threeMoves, "delta=4 period=5", "delta=6 period=7"),
		withSecrets,
	)...))
}

func slowValidity() []proofs.Check {
	return slices.Concat(of(validity, printed(camSlow, "delta=1 period=5 "+silentWalk)), of("regular", slices.Concat(
		[]proofs.Check{
			camSlow.full("delta=2 period=8 clients=W,R moves=1"),
			camSlow.full("delta=2 period=9 clients=WR moves=1"),
			slowWithSecrets,
		},
		slow, camSlow.soak(twoReads, "delta=4 period=17", "delta=5 period=21"),
	)...))
}

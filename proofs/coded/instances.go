package coded

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/proofs"
)

// checks are instances, to which a claim adds its property.
type checks []proofs.Check

// of gives instances their protocol. Those of the full profile add size and not
// new defects, so they run only with the repairs.
func of(protocol string, instances ...proofs.Check) checks {
	for i := range instances {
		if instances[i].Protocol = protocol; instances[i].Full {
			instances[i].Only = proofs.Repaired
		}
	}
	return instances
}

// ask returns the checks of some properties on every instance.
func (c checks) ask(properties ...string) (all []proofs.Check) {
	for _, property := range properties {
		for _, check := range c {
			check.Property = property
			all = append(all, check)
		}
	}
	return all
}

// apart keeps the checks from sharing a search with those whose monitors or faults differ.
func (c checks) apart(group string) checks {
	c = slices.Clone(c)
	for i := range c {
		c[i].Group = group
	}
	return c
}

func (c checks) repaired() checks {
	c = slices.Clone(c)
	for i := range c {
		c[i].Only = proofs.Repaired
	}
	return c
}

// live asks for termination, which takes far more states than safety. The quick
// profile searches only the first few instances.
func (c checks) live(quick int) []proofs.Check {
	all := c.apart("crashes").ask(terminates)
	for i := range all[quick:] {
		all[quick+i].Full = all[quick+i].Full || all[quick+i].Runs == 0
	}
	return all
}

func (c checks) aside() checks {
	c = slices.Clone(c)
	for i := range c {
		c[i].Aside = true
	}
	return c
}

// asPrinted is for a violation that the typos would hide: as long as line 54 drops
// the tags, every read takes t0.
func asPrinted(check proofs.Check) checks {
	check.Args, check.Only = check.Args+" typos=mended", proofs.Printed
	return checks{check}
}

func (c checks) writingTwice() checks {
	return slices.DeleteFunc(slices.Clone(c), func(check proofs.Check) bool { return check.Runs == 0 && strings.Count(check.Args, "W") < 2 })
}

// corrected is ask for a statement that the repaired reading replaces.
func (c checks) corrected(printed, corrected string) []proofs.Check {
	all := c.ask(printed)
	for i := range all {
		all[i].Corrected = corrected
	}
	return all
}

func control(protocol, property, args, note string) proofs.Check {
	return proofs.Check{Protocol: protocol, Property: property, Args: args, Note: note}
}

func noted(note string, check proofs.Check) proofs.Check {
	check.Note = note
	return check
}

const (
	algorithm2 = "quorums=tokens gossip=tokens"
	allPackets = "quorums=packets gossip=tokens"
	repaired   = proofs.Repaired
	// Every run of these two is one of Algorithm 2, so a violation there is the paper's.
	overTokens  = "quorums=tokens gossip=none"
	overBuffers = "quorums=tokens gossip=buffers"
	// twoWithGossip has as many writers as nodes.
	twoWithGossip = "n=2 f=0 clients=RW,W gossip=fresh"
)

var (
	crowd = gen.Space{Clients: gen.Workloads{Writers: 1, Readers: 1, Mixed: 1, Ops: 4}}

	casRuns = of(cas,
		proofs.Check{Args: "n=3 clients=W,RR"},
		proofs.Check{Args: "n=4 k=2 clients=W,R", Only: repaired},
		proofs.Check{Args: "n=4 k=2 clients=W,RR", Full: true},
		proofs.Check{Args: "n=2 f=0 clients=WR,W", Only: repaired},
		proofs.Check{Args: "n=5 k=3 clients=W,RR", Full: true},
		proofs.Check{Args: "n=5 f=2 clients=W,RR", Full: true},
		proofs.Check{Args: "n=3 clients=WR,W", Full: true},
		proofs.Check{Args: "n=10 f=2 e=1 k=4", Vary: crowd, Runs: 15, FullRuns: 800, Only: repaired},
	)
	// corruptRuns have a server that corrupts data. The simulations send real bytes.
	corruptRuns = of(cas,
		proofs.Check{Args: "n=5 f=1 e=1 clients=RWR"},
		proofs.Check{Args: "n=5 f=1 e=1 clients=W,R", Full: true},
		proofs.Check{Args: "n=5 f=1 e=1 k=1", Vary: crowd, Runs: 15, FullRuns: 800, Only: repaired},
		proofs.Check{Args: "n=7 f=1 e=1 k=3", Vary: crowd, Runs: 15, FullRuns: 800, Only: repaired},
	)

	serviceRuns = of(services,
		proofs.Check{Args: "n=3 clients=RR gossip=none"},
		proofs.Check{Args: "n=3 clients=WR gossip=none faults=1", Arbitrary: true},
		proofs.Check{Args: "n=2 f=0 clients=RW gossip=none faults=2", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=2 f=0 clients=R gossip=none", Plain: true},
		proofs.Check{Args: "n=3 clients=WRR gossip=none faults=2", Arbitrary: true, Full: true},
		proofs.Check{Args: "n=7 f=3 quorums=packets clients=RRW,WRR", Arbitrary: true, Runs: 10, FullRuns: 200, Only: repaired},
	)
	gossipServiceRuns = of(services,
		proofs.Check{Args: "n=2 f=0 clients=R faults=1", Arbitrary: true},
		proofs.Check{Args: "n=2 f=0 clients=R faults=2", Arbitrary: true, Full: true},
		proofs.Check{Args: "n=7 f=3 clients=R", Arbitrary: true, Runs: 10, FullRuns: 200},
	).apart("fair")

	// legalRuns are those of Algorithm 3 on which every claim about legal runs is
	// checked. As printed, records move back and forth, and searches are far larger.
	legalRuns = of(unbounded,
		proofs.Check{Args: "n=3 clients=W,RR gossip=none"},
		proofs.Check{Args: "n=2 f=0 clients=WWR gossip=none"},
		proofs.Check{Args: twoWithGossip, Only: repaired},
		proofs.Check{Args: "n=3 clients=WWR quorums=tokens gossip=none"},
		proofs.Check{Args: "n=2 f=0 clients=W,R"},
		proofs.Check{Args: "n=3 clients=W,RR", Only: repaired},
		proofs.Check{Args: "n=3 clients=WW,R", Only: repaired},
		proofs.Check{Args: "n=3 clients=WR,W", Full: true},
		proofs.Check{Args: "n=5 f=1 e=1 " + algorithm2, Vary: crowd, Runs: 10, FullRuns: 160, Only: repaired},
	)
	everyNodeWrites = of(unbounded, proofs.Check{Args: "n=2 f=0 clients=RW,W " + overTokens})
	// registerRuns are more instances for atomicity and liveness.
	registerRuns = of(unbounded,
		proofs.Check{Args: "n=3 clients=W,RR"},
		proofs.Check{Args: "n=3 clients=WR quorums=tokens"},
		proofs.Check{Args: "n=3 clients=WR restarts=1", Note: "recycled identifiers"},
		proofs.Check{Args: "n=4 k=2 clients=W,RR"},
		proofs.Check{Args: "n=5 f=1 e=1 clients=WR gossip=none"},
		proofs.Check{Args: "n=5 k=3 clients=W,RR", Full: true},
		proofs.Check{Args: "n=5 f=1 e=1 clients=W,R", Full: true},
		proofs.Check{Args: "n=3 clients=WR,W gossip=none", Full: true},
		proofs.Check{Args: "n=5 f=2 clients=W,RR", Full: true},
		proofs.Check{Args: "n=5 f=1 e=1 clients=W,RR", Full: true},
		proofs.Check{Args: "n=4 k=2 restarts=2 " + allPackets, Vary: crowd, Runs: 10, FullRuns: 200},
		proofs.Check{Args: "n=10 f=2 e=1 k=4 " + allPackets, Vary: crowd, Runs: 2, FullRuns: 40},
	).repaired()
	// largeRuns are too large to search for liveness as well.
	largeRuns = of(unbounded,
		proofs.Check{Args: "n=3 clients=W,W,R", Full: true},
		proofs.Check{Args: "n=3 clients=W,RR " + overTokens, Full: true},
		proofs.Check{Args: "n=3 clients=W,R quorums=tokens", Full: true},
		proofs.Check{Args: "n=3 clients=W,R gossip=buffers", Full: true},
	)
	gossipRuns = of(unbounded,
		proofs.Check{Args: "n=2 f=0 clients=W gossip=buffers"},
		proofs.Check{Args: "n=2 f=0 clients=W " + algorithm2},
		proofs.Check{Args: "n=2 f=0 clients=WW,R gossip=buffers", Full: true},
		proofs.Check{Args: "n=3 clients=W gossip=buffers", Full: true},
		proofs.Check{Args: "n=5 f=2 " + algorithm2, Vary: crowd, Runs: 10, FullRuns: 200, Only: repaired},
	).apart("gossip")
	// overlapRuns have no more than δ writes beside a read.
	overlapRuns = of(unbounded,
		asPrinted(proofs.Check{Args: "n=2 f=0 delta=1 clients=W,R " + overTokens})[0],
		proofs.Check{Args: "n=3 delta=0 clients=WWR " + overTokens, Only: repaired},
		proofs.Check{Args: "n=3 delta=0 clients=WWWR gossip=none", Only: repaired, Note: "δ+3 writes"},
		proofs.Check{Args: "n=2 f=0 delta=0 clients=WW,R gossip=none", Only: repaired},
		proofs.Check{Args: "n=3 delta=1 clients=W,R", Only: repaired},
		proofs.Check{Args: "n=3 delta=0 clients=WW,R", Full: true},
		proofs.Check{Args: "n=2 f=0 delta=1 clients=WWW,R", Only: repaired},
		proofs.Check{Args: "n=3 delta=1 clients=WW,R", Full: true},
		proofs.Check{Args: "n=4 delta=2 clients=WWWW,WWW,RRRR", Runs: 15, FullRuns: 400, Only: repaired},
	).apart("overlap")
	arbitraryRuns = of(unbounded,
		proofs.Check{Args: "n=2 f=0 clients=RW faults=1 quorums=tokens", Arbitrary: true, Only: proofs.Printed},
		proofs.Check{Args: "n=2 f=0 clients=WR faults=3", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=2 f=0 clients=WR faults=1 quorums=tokens", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=2 f=0 clients=WR faults=1 gossip=buffers", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=3 clients=WR faults=1", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=3 clients=WR faults=2", Arbitrary: true, Full: true},
		proofs.Check{Args: "n=5 f=1 e=1 clients=WRWR,RWR " + algorithm2, Arbitrary: true, Runs: 10, FullRuns: 200, Only: repaired},
	).apart("recovery")

	overflowRuns = of(bounded,
		proofs.Check{Args: "n=2 f=0 clients=WWR"},
		proofs.Check{Args: "n=2 f=0 clients=WWWR gossip=buffers", Only: repaired},
		proofs.Check{Args: "n=2 f=0 clients=W,WR", Only: repaired},
		proofs.Check{Args: "n=3 clients=WWWR", Only: repaired, Note: "two overflows"},
		proofs.Check{Args: "n=2 f=0 clients=WWR quorums=tokens reset=messages", Only: repaired},
		proofs.Check{Args: "n=3 clients=WW,R", Full: true},
		proofs.Check{Args: "n=3 clients=WWW,R", Full: true},
		proofs.Check{Args: "n=2 f=0 clients=WWR reset=messages gossip=tokens", Full: true},
		proofs.Check{Args: "n=5 f=1 e=1 maxint=3 clients=WWRWW,RWRW,RRR reset=messages " + allPackets, Runs: 10, FullRuns: 120, Only: repaired},
	)
	// As printed, a pre-write that is duplicated for ever lowers its record for ever.
	// Algorithm 2 rules that out, so the printed reading's liveness is judged over it.
	printedOverflowRuns = of(bounded,
		proofs.Check{Args: "n=2 f=0 clients=R faults=1 quorums=tokens", Arbitrary: true, Only: proofs.Printed},
		proofs.Check{Args: "n=2 f=0 clients=R faults=1 quorums=tokens gossip=buffers", Arbitrary: true, Only: proofs.Printed},
	)
	// pruningRuns write more than N+δ+3 values, and then overflow. prunedRuns never do.
	pruningRuns = of(bounded,
		proofs.Check{Args: "n=2 f=0 delta=0 maxint=6 clients=WWWWWWW,R", Only: repaired},
		proofs.Check{Args: "n=2 f=0 delta=0 maxint=6 clients=WWWWWWWR quorums=tokens", Only: repaired},
	)
	prunedRuns = of(bounded,
		proofs.Check{Args: "n=3 delta=0 maxint=9 clients=WWW,R", Only: repaired},
		proofs.Check{Args: "n=2 f=0 delta=1 maxint=9 clients=WW,WR gossip=none", Only: repaired},
		proofs.Check{Args: "n=2 f=0 delta=1 maxint=9 clients=WWWR restarts=2 gossip=none", Only: repaired, Note: "recycled identifiers"},
		proofs.Check{Args: "n=2 f=0 delta=0 maxint=9 clients=WWW,R gossip=buffers", Only: repaired},
		proofs.Check{Args: "n=3 delta=1 maxint=9 clients=WWW,R gossip=none", Full: true},
	)
	unfairRuns  = of(bounded, proofs.Check{Args: "n=2 f=0 delta=0 maxint=9 clients=WWWWWW " + overTokens}, fullStore(1))
	restartRuns = of(bounded,
		proofs.Check{Args: "n=2 f=0 clients=WWR restarts=2", Only: repaired, Note: "incarnation numbers overflow too"},
		proofs.Check{Args: "n=3 maxint=3 clients=WWRW,RWRW restarts=4 reset=messages " + algorithm2, Runs: 10, FullRuns: 400, Only: repaired},
	)
	// cutShortRuns let a read follow writes that crashes cut short, without counting them among the δ: with no
	// gossip, or after a reset. Otherwise their records may change during the read, and Definition 14 counts them.
	cutShortRuns = of(bounded,
		proofs.Check{Args: "n=3 delta=0 overlap=2 maxint=9 clients=WWWR restarts=2 gossip=none", Only: repaired, Full: true},
		proofs.Check{Args: "n=3 delta=0 maxint=3 clients=WWWR restarts=1", Only: repaired, Full: true},
	)
	arbitraryOverflowRuns = of(bounded,
		proofs.Check{Args: "n=3 maxint=3 clients=WR faults=1", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=2 f=0 delta=0 maxint=3 clients=WWR faults=1", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=2 f=0 maxint=3 clients=WR faults=1 gossip=buffers", Arbitrary: true, Only: repaired},
		proofs.Check{Args: "n=2 f=0 maxint=3 clients=WR faults=1 reset=messages", Arbitrary: true, Only: repaired},
		// A made-up wipe lets a tag be used again, and the service would replay its first pre-write for ever.
		proofs.Check{Args: "n=1 f=0 clients=WWR faults=1 quorums=tokens reset=messages", Arbitrary: true, Only: repaired, Note: "an overflow after a fault in the reset"},
		proofs.Check{Args: "n=4 maxint=5 clients=WWRWR,RWR reset=messages " + algorithm2, Arbitrary: true, Runs: 10, FullRuns: 400, Only: repaired},
	).apart("recovery")
)

// timedRun counts cycles from arbitrary states, on schedules whose cycles are as short as can be.
func timedRun(protocol string, n int) proofs.Check {
	args := map[string]string{
		services:  "clients=RW,WR",
		unbounded: "clients=WR,WR " + algorithm2,
		bounded:   "clients=WWR,WR maxint=5 reset=messages " + algorithm2,
	}[protocol]
	return proofs.Check{
		Protocol: protocol, Args: fmt.Sprintf("n=%d pace=tight %s", n, args), Arbitrary: true, Only: repaired,
		Runs: 135 / (n * n), FullRuns: 1500 / (n * n), Full: n > 3,
	}
}

// timed checks a bound in cycles. Each has its own runs, which it paces.
func timed(protocol, property string) (all []proofs.Check) {
	for _, n := range []int{3, 5, 7, 10} {
		all = append(all, checks{timedRun(protocol, n)}.apart(property).ask(property)...)
	}
	return all
}

// timedAsPrinted adds runs for a claim that no erratum breaks. As printed, resets may never end.
func timedAsPrinted(protocol, property string) []proofs.Check {
	run := timedRun(protocol, 3)
	run.Runs, run.FullRuns, run.MaxSteps = 10, 60, 1500
	return append(timed(protocol, property), asPrinted(run).apart(property).ask(property)...)
}

// everySchedule searches a bound in cycles at the least size.
func everySchedule(property, clients string) []proofs.Check {
	return of(unbounded, proofs.Check{Args: "n=2 f=0 faults=1 " + algorithm2 + " clients=" + clients, Arbitrary: true, Full: true, Group: "timed"}).ask(property)
}

// fullStore has every node write without pause, in runs that may be unfair to gossip.
func fullStore(delta int) proofs.Check {
	return proofs.Check{
		Protocol: bounded, Args: fmt.Sprintf("n=3 delta=%d maxint=100 clients=WWWWWW,WWWWWW,WWWWWW quorums=tokens gossip=none", delta),
		Runs: 15, FullRuns: 400, Only: repaired,
	}
}

func plots() []proofs.Plot {
	bound, anyStore, inRuns := proofs.Series{Name: "N+δ+3"}, proofs.Series{Name: "relevant in some store"}, proofs.Series{Name: "held in simulated runs"}
	for delta := range 4 {
		x := float64(delta)
		bound.Points = append(bound.Points, proofs.Point{X: x, Y: 3 + x + 3})
		anyStore.Points = append(anyStore.Points, proofs.Point{X: x, Gauge: new(stores(recordsHeld, 3, delta, fewAreRelevant))})
		inRuns.Points = append(inRuns.Points, proofs.Point{X: x, Gauge: &checks{fullStore(delta)}.ask(recordsHeld)[0]})
	}
	recovery := func(name, protocol, gauge string) proofs.Series {
		series := proofs.Series{Name: name}
		for _, n := range []int{3, 4, 5, 7, 10} {
			run := timedRun(protocol, n)
			run.Property, run.Full = gauge, false
			series.Points = append(series.Points, proofs.Point{X: float64(n), Gauge: &run})
		}
		return series
	}
	return []proofs.Plot{{
		ID: "coded/records", Title: "Records at one of three servers", XLabel: "δ", YLabel: "records",
		Series: []proofs.Series{bound, anyStore, inRuns},
	}, {
		ID: "coded/recovery", Title: "Longest recovery seen from arbitrary states", XLabel: "servers", YLabel: "asynchronous cycles",
		Series: []proofs.Series{recovery("Algorithm 3", unbounded, longestRecovery), recovery("Fig. 3, until no overflow is left", bounded, longestOverflow)},
	}}
}

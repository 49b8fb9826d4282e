package stabilizing

import (
	"slices"
	"strings"

	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/proofs"
)

// This file has the instances that several claims share.

type checks = []proofs.Check

// counting is the group of the searches that look at the servers, and so take fewer reductions.
const counting = "counting"

var (
	pair    = gen.Space{Clients: gen.Workloads{Writers: 1, Readers: 1, Ops: 10}}
	readers = gen.Space{Clients: gen.Workloads{Writers: 1, Readers: 3, Ops: 3}}
	crowd   = gen.Space{Clients: gen.Workloads{Mixed: 3, Ops: 4}}
	throng  = gen.Space{Clients: gen.Workloads{Mixed: 4, Ops: 10}}
)

// on gives checks their protocol and property.
func on(protocol, property string, list ...proofs.Check) checks {
	list = slices.Clone(list)
	for i := range list {
		list[i].Protocol, list[i].Property = protocol, property
	}
	return list
}

func corrected(property string, list checks) checks {
	for i := range list {
		list[i].Corrected = property
	}
	return list
}

func only(reading proofs.Reading, list checks) checks {
	for i := range list {
		list[i].Only = reading
	}
	return list
}

func aside(list checks) checks {
	for i := range list {
		list[i].Aside = true
	}
	return list
}

// bothBroadcasts repeats synchronous checks under appendix A's reading of the broadcast.
// Section 2.1's allows more runs, so only appendix A's can count against the paper.
func bothBroadcasts(list ...proofs.Check) checks {
	for _, check := range list {
		if !check.Full && !strings.Contains(check.Args, "broadcast=") {
			check.Args += " broadcast=n-t"
			list = append(list, check)
		}
	}
	return list
}

func control(protocol, property, args, note string) proofs.Check {
	return proofs.Check{Protocol: protocol, Property: property, Args: args, Note: note}
}

// sampled simulates a single-reader register at t=1 and t=2, from arbitrary states.
func sampled(protocol, property string) checks {
	sizes := []string{"n=9 t=1", "n=17 t=2"}
	if isSync(protocol) {
		sizes = []string{"n=4 t=1", "n=7 t=2"}
	}
	var list checks
	for _, size := range sizes {
		list = append(list, proofs.Check{
			Args: size + " junk=5 stale=12", Arbitrary: true, Vary: pair, Runs: 100, FullRuns: 2000, Only: proofs.Repaired,
		})
	}
	return on(protocol, property, list...)
}

// helping reaches line 15 of Figure 2. At n=9 that takes five writes, and the full profile.
func helping(properties ...string) (list checks) {
	for _, property := range properties {
		list = append(list, proofs.Check{
			Protocol: regular, Property: property, Args: "n=7 clients=WW,R endless=no", Arbitrary: true, Only: proofs.Repaired,
			Note: "few enough servers for a read to need help",
		})
	}
	return list
}

// consistent checks a level of a single-reader register. After a fault that asks more
// than "eventually", so such a check can bear a claim out, but not refute it as printed.
func consistent(protocol, level string) checks {
	list := append(on(protocol, level, map[string]checks{
		regular: {
			{Args: "n=9 clients=WW,RR"},
			{Args: "n=9 clients=WW,R stale=1", Arbitrary: true},
			{Args: "n=9 clients=WW,R lies=any", Only: proofs.Repaired},
			{Args: "n=9 clients=WWW,RR", Full: true},
			{Args: "n=17 t=2 clients=WW,R", Full: true},
			{Args: "n=9 clients=WW,RR stale=1", Arbitrary: true, Full: true},
			{Args: "n=9 clients=W,R junk=2", Arbitrary: true, Full: true},
			{Args: "n=7 clients=WWW,R", Arbitrary: true, Only: proofs.Repaired, Full: true},
		},
		atomic: {
			{Args: "n=9 clients=W,RR lies=any", Only: proofs.Repaired},
			{Args: "n=9 clients=WW,R", Only: proofs.Repaired, Note: "a read returns a helping value"},
			{Args: "n=9 clients=WW,RR", Only: proofs.Repaired, Full: true},
			{Args: "n=9 clients=WW,R modulus=3 lies=any", Only: proofs.Repaired, Full: true, Note: "more writes than half the modulus"},
			{Args: "n=9 clients=W,R modulus=3 endless=no", Arbitrary: true},
			{Args: "n=9 clients=W,R modulus=3 stale=1", Arbitrary: true, Full: true},
			{Args: "n=9 clients=WW,R modulus=3", Arbitrary: true, Only: proofs.Repaired, Full: true},
			{Args: "n=9 clients=WWW,R", Only: proofs.Repaired, Full: true},
			{Args: "n=17 t=2 clients=W,R", Only: proofs.Repaired, Full: true},
		},
		regularSync: bothBroadcasts(
			proofs.Check{Args: "n=4 clients=WWW,RRR lies=any"},
			proofs.Check{Args: "n=4 clients=WWW,RR stale=1", Arbitrary: true},
			proofs.Check{Args: "n=4 clients=WW,RR junk=2 stale=1", Arbitrary: true},
			proofs.Check{Args: "n=4 clients=WWW,RR junk=3 stale=2", Arbitrary: true, Only: proofs.Repaired, Full: true},
			proofs.Check{Args: "n=7 t=2 clients=WWW,RR", Full: true}),
		atomicSync: bothBroadcasts(
			proofs.Check{Args: "n=4 clients=WWWW,RR modulus=3 lies=any", Only: proofs.Repaired},
			proofs.Check{Args: "n=4 clients=WW,RR stale=1", Arbitrary: true},
			proofs.Check{Args: "n=7 t=2 clients=WW,RR", Only: proofs.Repaired, Full: true},
			proofs.Check{Args: "n=4 clients=WW,RR junk=3", Arbitrary: true, Only: proofs.Repaired, Full: true, Note: "the pair may be the second write's"},
			proofs.Check{Args: "n=4 clients=WWW,RR junk=2 stale=1", Arbitrary: true, Only: proofs.Repaired, Full: true}),
	}[protocol]...), sampled(protocol, level)...)
	for i := range list {
		if list[i].Arbitrary {
			list[i].Only = proofs.Repaired
		}
	}
	return list
}

// neverRecovers is a stored cycle on asynchronous links.
var neverRecovers = proofs.Check{
	Protocol: regular, Args: "n=9 clients=WW,R endless=both lag=1 stale=1", Property: stabilizes, Arbitrary: true, Only: proofs.Printed, Schedule: staleReadRun,
}

// wrongForEver has a cycle of reads that return a corrupted pair.
var wrongForEver = proofs.Check{
	Protocol: atomic, Args: "n=9 byzantine=0 clients=W,R endless=reads lag=1 modulus=3", Property: stabilizes, Arbitrary: true, Only: proofs.Printed,
}

// recovering checks "eventually" itself, with a reader that never stops. Stale messages may have any tag.
func recovering(protocol string) checks {
	return on(protocol, stabilizes, map[string]checks{
		regular: {
			{Args: "n=9 clients=W,R endless=reads stale=1 collide=1", Arbitrary: true, Only: proofs.Repaired},
			neverRecovers,
			{Args: neverRecovers.Args, Arbitrary: true, Full: true},
		},
		atomic: {
			{Args: "n=9 clients=W,R modulus=3 endless=no", Arbitrary: true, Only: proofs.Repaired},
			wrongForEver,
			{Args: "n=9 clients=W,R endless=reads modulus=3", Arbitrary: true, Full: true},
		},
		regularSync: bothBroadcasts(
			proofs.Check{Args: "n=4 clients=WW,R endless=both stale=1 broadcast=n-t", Arbitrary: true, Only: proofs.Printed},
			proofs.Check{Args: "n=4 clients=WW,R endless=both stale=1 collide=1", Arbitrary: true, Only: proofs.Repaired},
			proofs.Check{Args: "n=4 clients=WWW,R endless=both stale=1 collide=2", Arbitrary: true, Only: proofs.Repaired, Full: true}),
		atomicSync: bothBroadcasts(
			proofs.Check{Args: "n=4 clients=W,R endless=reads modulus=3 stale=1 collide=2", Arbitrary: true, Only: proofs.Repaired}),
	}[protocol]...)
}

// live checks termination on a single-reader register. An endless writer may also stop.
func live(protocol, property string) checks {
	return append(on(protocol, property, map[string]checks{
		regular: {
			{Args: "n=9 clients=WW,R endless=writes"},
			{Args: "n=9 clients=W,R endless=no", Arbitrary: true},
			{Args: "n=9 clients=W,R endless=no stale=1", Arbitrary: true, Only: proofs.Repaired},
			{Args: "n=9 clients=W,R endless=no stale=1", Arbitrary: true, Only: proofs.Printed, Full: true},
			{Args: "n=9 clients=WWWW,R endless=writes lag=1", Full: true, Note: "enough values to split a read's replies"},
		},
		atomic: {
			{Args: "n=9 clients=W,R endless=writes lag=1 modulus=2", Only: proofs.Printed},
			{Args: "n=7 clients=W,R endless=writes lag=1 modulus=2", Only: proofs.Repaired},
			{Args: "n=9 clients=W,R endless=writes lag=1 modulus=2", Only: proofs.Repaired, Full: true},
			{Args: "n=9 clients=W,R modulus=3 endless=no", Arbitrary: true},
			{Args: "n=9 clients=W,R endless=writes lag=1 modulus=3", Only: proofs.Printed, Full: true},
		},
		regularSync: bothBroadcasts(
			proofs.Check{Args: "n=4 clients=WWW,R endless=writes", Arbitrary: true},
			proofs.Check{Args: "n=4 clients=WWW,R endless=writes junk=2 stale=1", Arbitrary: true, Only: proofs.Repaired, Full: true}),
		atomicSync: bothBroadcasts(
			proofs.Check{Args: "n=4 clients=W,R endless=writes modulus=3", Arbitrary: true},
			proofs.Check{Args: "n=4 clients=W,R endless=writes modulus=3 stale=1", Arbitrary: true, Only: proofs.Repaired, Full: true}),
	}[protocol]...), sampled(protocol, property)...)
}

// counted checks what the servers hold when a write ends.
func counted(protocol, property string) checks {
	list := map[string]checks{
		regular: {
			{Args: "n=9 clients=WW,R"},
			{Args: "n=9 clients=WW junk=2", Arbitrary: true},
			{Args: "n=9 clients=WW,RR", Full: true},
		},
		atomic: {
			{Args: "n=9 clients=W,R"},
			{Args: "n=9 clients=WW modulus=3", Arbitrary: true},
			{Args: "n=9 clients=WW,R", Only: proofs.Printed, Full: true},
		},
		regularSync: bothBroadcasts(proofs.Check{Args: "n=4 clients=WW,RR", Arbitrary: true}),
	}[protocol]
	for i := range list {
		list[i].Group = counting
	}
	return append(on(protocol, property, list...), sampled(protocol, property)...)
}

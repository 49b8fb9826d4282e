package all

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func instance(b *testing.B, line string) *proofs.Instance {
	b.Helper()
	registry, words := Registry(), strings.Fields(line)
	protocol, err := registry.Protocol(words[0])
	if err != nil {
		b.Fatal(err)
	}
	repairs, err := registry.Repairs(proofs.Repaired)
	if err != nil {
		b.Fatal(err)
	}
	built, err := registry.Build(explore.Origin{Protocol: words[0], Args: words[1:], Repairs: repairs, Properties: protocol.Properties[:1]})
	if err != nil {
		b.Fatal(err)
	}
	return built
}

func search(b *testing.B, line string, options explore.Options) {
	b.Helper()
	b.Run(line, func(b *testing.B) {
		built := instance(b, line)
		var states, transitions int64
		for b.Loop() {
			findings, err := built.Search(b.Context(), options)
			if err != nil {
				b.Fatal(err)
			}
			e := findings.Evidence[0]
			if e.Verdict != explore.Holds {
				b.Fatalf("%v is %s", e, e.Verdict)
			}
			states, transitions = states+e.States, transitions+e.Transitions
		}
		b.ReportMetric(float64(states)/float64(b.N), "states")
		b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(transitions), "ns/transition")
	})
}

func BenchmarkWithoutSymmetry(b *testing.B) {
	for _, line := range []string{"reference/twophase n=9", "reference/twophase n=10", "reference/tokenring n=8 k=7"} {
		search(b, line, explore.Options{NoSymmetry: true})
	}
}

func BenchmarkWithSymmetry(b *testing.B) {
	for _, line := range []string{
		"reference/twophase n=16",
		"multiwriter n=4 f=1 clients=WR,WR",
		"multiwriter n=7 f=2 clients=W,R",
		"coded/unbounded n=3 clients=W,W,R",
		"space/adaptive n=4 k=2 clients=W,W,R",
		"stabilizing/atomic n=9 clients=WWW,R",
		"stabilizing/swmr clients=WWW,RR,RR,R",
	} {
		search(b, line, explore.Options{Sets: explore.SetsNever})
	}
}

func BenchmarkOverSets(b *testing.B) {
	for _, line := range []string{
		"reference/abd n=3 clients=W,W,R",
		"reference/abd n=5 f=2 clients=W,W,R",
		"multiwriter n=4 clients=WW,W,R",
		"space/adaptive f=2 k=2 clients=W,W,R",
		"coded/cas n=5 f=2 clients=W,W,R",
	} {
		search(b, line, explore.Options{MaxMemory: 4 << 30})
	}
}

func BenchmarkInTicks(b *testing.B) {
	search(b, "mobile/cam-slow delta=2 clients=R", explore.Options{})
}

func BenchmarkSimulation(b *testing.B) {
	built := instance(b, "multiwriter n=7 f=2 clients=WW,WR,RR")
	var steps int64
	for b.Loop() {
		findings, err := Registry().Simulate(b.Context(), built.Origin, proofs.Simulation{Runs: 200, Seed: 1})
		if err != nil {
			b.Fatal(err)
		}
		steps += findings.Evidence[0].Transitions
	}
	b.ReportMetric(float64(steps)/b.Elapsed().Seconds(), "steps/s")
}

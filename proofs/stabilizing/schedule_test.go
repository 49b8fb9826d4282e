package stabilizing

import (
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func follow(t *testing.T, origin explore.Origin, schedule string) (*explore.Trace, error) {
	t.Helper()
	instance, err := proofs.NewRegistry(Paper()).Build(origin)
	if err != nil {
		t.Fatal(err)
	}
	return explore.Follow(instance.System, origin.Properties[0], schedule)
}

func TestConcurrentEpochsNeedNeitherLine11NorItsRepair(t *testing.T) {
	check := threeOpeners("atomic")
	for _, property := range []string{"atomic", "regular"} {
		for _, repairs := range [][]string{nil, {staleRenewal}} {
			origin := explore.Origin{Protocol: mwmr, Args: strings.Fields(check.Args), Repairs: repairs, Properties: []string{property}}
			trace, err := follow(t, origin, check.Schedule)
			if err != nil {
				t.Fatalf("%s with the repairs %v: %v", property, repairs, err)
			}
			if slices.ContainsFunc(trace.Steps, func(s explore.TraceStep) bool { return slices.Contains(s.Lines, "stabilizing/fig4:11") }) {
				t.Errorf("with the repairs %v the run reaches line 11", repairs)
			}
		}
	}
}

// luckyPairRun starts the reader with the second write's pair. Its first read returns 2, and its second 1.
const luckyPairRun = `
start: 0 0 0
start: 0 0
start: 0 1 0
start: 0 1 0
start: 2 0
c1 invokes
c1 resumes: 0 0 0 1
c1 invokes
c2 invokes
s1 catches up with c2: 1
c2 resumes: 0 0 0 0
c2 resumes: 0 0 0 1 0
c2 invokes
c2 resumes: 0 0 0 1 0
c2 resumes: 0 0 0 1 0
`

func TestALuckyPairBindsNoLaterRead(t *testing.T) {
	origin := explore.Origin{
		Protocol: atomicSync, Args: strings.Fields("n=4 clients=WW,RR junk=3"), Arbitrary: true,
		Repairs: []string{staleAck, syncQuorum, rollback, trustedPair}, Properties: []string{"atomic"},
	}
	if _, err := follow(t, origin, luckyPairRun); err == nil || !strings.Contains(err.Error(), "not raised") {
		t.Errorf("the run must be taken whole and break nothing, but gives the error %v", err)
	}
}

func TestAnInversionIsStillSeenAfterAnArbitraryStart(t *testing.T) {
	// Reads are judged from the end of the first write on, and line N6 needs two more for an inversion.
	origin := explore.Origin{Args: strings.Fields("n=4 clients=WWW,RR"), Arbitrary: true}
	for protocol, without := range map[string][]string{regularSync: nil, atomicSync: {rollback}} {
		registry := proofs.NewRegistry(Paper())
		repairs, err := registry.Repairs(proofs.Repaired, without...)
		if err != nil {
			t.Fatal(err)
		}
		origin.Protocol, origin.Repairs, origin.Properties = protocol, repairs, []string{"atomic", "regular"}
		instance, err := registry.Build(origin)
		if err != nil {
			t.Fatal(err)
		}
		result, err := explore.Search(t.Context(), instance.System, explore.Options{Properties: origin.Properties})
		if err != nil {
			t.Fatal(err)
		}
		if atomic, regular := result.Outcome("atomic").Verdict, result.Outcome("regular").Verdict; atomic != explore.Violated || regular != explore.Holds {
			t.Errorf("%s: atomic is %s and regular is %s, want an inversion and nothing worse", protocol, atomic, regular)
		}
	}
}

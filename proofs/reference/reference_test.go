package reference_test

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/reference"
)

func search(t testing.TB, instance, property string, options explore.Options) proofs.Evidence {
	t.Helper()
	words := strings.Fields(instance)
	built, err := proofs.NewRegistry(reference.Paper()).Build(explore.Origin{Protocol: "reference/" + words[0], Args: words[1:], Properties: []string{property}})
	if err != nil {
		t.Fatal(err)
	}
	findings, err := built.Search(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return findings.Evidence[0]
}

func TestPublishedAnswers(t *testing.T) {
	for _, c := range []struct {
		instance, property string
		noSymmetry         bool
		verdict            explore.Verdict
		// states is 0 where no count is published.
		states int64
	}{
		{"twophase n=3", "consistent", true, explore.Holds, 288},
		{"twophase n=5", "consistent", true, explore.Holds, 8832},
		{"twophase n=9", "consistent", true, explore.Holds, 10_340_352},
		{"twophase n=3", "consistent", false, explore.Holds, 80},
		{"twophase n=5", "consistent", false, explore.Holds, 314},
		{"twophase n=9", "consistent", false, explore.Holds, 2232},
		{"twophase n=16", "consistent", false, explore.Holds, 21_335},
		{"twophase n=3 coordinator=hasty", "consistent", false, explore.Violated, 0},
		{"tokenring n=6 k=6", "stabilizes", false, explore.Holds, 46_656},
		{"tokenring n=6 k=5", "stabilizes", false, explore.Holds, 15_625},
		{"tokenring n=6 k=4", "stabilizes", false, explore.Violated, 4096},
		{"abd", "atomic", false, explore.Holds, 0},
		{"abd clients=W,R", "terminates", false, explore.Holds, 0},
		{"abd writeback=false", "regular", false, explore.Holds, 0},
		{"abd writeback=false", "atomic", false, explore.Violated, 0},
		{"abd n=2 f=1", "regular", false, explore.Violated, 0},
	} {
		t.Run(c.instance+" "+c.property, func(t *testing.T) {
			if testing.Short() && c.states > 1_000_000 {
				t.Skip("large")
			}
			one := search(t, c.instance, c.property, explore.Options{Workers: 1, NoSymmetry: c.noSymmetry, CheckPurity: !testing.Short()})
			two := search(t, c.instance, c.property, explore.Options{Workers: 2, NoSymmetry: c.noSymmetry})
			if one.Verdict != c.verdict || (c.states > 0 && one.States != c.states) || len(one.Unreached) > 0 {
				t.Errorf("%s with %d states and unreached premises %v, want %s with %d", one.Verdict, one.States, one.Unreached, c.verdict, c.states)
			}
			if one.Verdict != two.Verdict || one.States != two.States || one.Transitions != two.Transitions {
				t.Errorf("one worker gives %+v, and two %+v", one, two)
			}
		})
	}
}

package prooftest

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// maxPlainStates keeps a test of a plain system, which is far larger, within a small machine.
const maxPlainStates = 20_000_000

// SameHistories makes a subtest that searches one instance with its reductions and
// symmetry, over sets too where that applies, and with none of these. Under both
// readings, all must reach the same sequences of invocations and returns.
func SameHistories(t *testing.T, paper proofs.Paper, protocol, args string) {
	t.Helper()
	t.Run(protocol+" "+args, func(t *testing.T) {
		registry := proofs.NewRegistry(paper)
		var done [][]string
		for _, reading := range []proofs.Reading{proofs.Printed, proofs.Repaired} {
			repairs, err := registry.Repairs(reading)
			if err != nil {
				t.Fatal(err)
			}
			origin := explore.Origin{Protocol: protocol, Args: strings.Fields(args), Repairs: repairs}
			reduced := build(t, registry, origin)
			if slices.ContainsFunc(done, func(used []string) bool { return slices.Equal(used, reduced.Origin.Repairs) }) {
				continue
			}
			done, origin.Plain = append(done, reduced.Origin.Repairs), true
			want := plainHistories(t, build(t, registry, origin).System)
			if len(want) < 2 {
				t.Fatalf("%s, the plain search reaches only the histories %q", reading, want)
			}
			origin.Plain = false
			reachesExactly(t, reduced.System, want, explore.SetsNever)
			if reduced.System.Star() != nil {
				reachesExactly(t, build(t, registry, origin).System, want, explore.SetsAlways)
			}
		}
	})
}

func build(t *testing.T, registry *proofs.Registry, origin explore.Origin) *proofs.Instance {
	t.Helper()
	instance, err := registry.Build(origin)
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

// follow adds the history to a system's state, and calls grown whenever that gets longer.
func follow(sys *model.System, grown func(step *model.Step, history string)) model.Var[string] {
	history := model.NewVar(sys, "whole history", "")
	add := func(step *model.Step, e model.Event) {
		history.Set(step, history.Get(step)+e.String()+separator)
		grown(step, history.Get(step))
	}
	model.On(sys, func(step *model.Step, e model.Invoked) { add(step, e) })
	model.On(sys, func(step *model.Step, e model.Returned) { add(step, e) })
	return history
}

const separator = "; "

// plainHistories collects them from a check: only a reached state is checked,
// whereas an observer also runs in steps that are then disabled.
func plainHistories(t *testing.T, sys *model.System) []string {
	t.Helper()
	history := follow(sys, func(*model.Step, string) {})
	var mu sync.Mutex
	seen := map[string]bool{}
	collect := sys.Always("collects histories", func(step *model.Step) error {
		mu.Lock()
		defer mu.Unlock()
		prefix := ""
		for event := range strings.SplitAfterSeq(history.Get(step), separator) {
			prefix += event
			seen[prefix] = true
		}
		return nil
	})
	search(t, sys, explore.Options{Properties: []string{collect.Name()}, NoSymmetry: true})
	delete(seen, "")
	return slices.Sorted(maps.Keys(seen))
}

// reachesExactly makes a milestone of each history. A check that collected them
// would also see the plain runs by which a search audits its hints.
func reachesExactly(t *testing.T, sys *model.System, histories []string, sets explore.SetsUse) {
	t.Helper()
	known, milestones := sys.Assertion("has only the plain histories"), map[string]*model.Property{}
	for _, history := range histories {
		milestones[history] = sys.Milestone(history)
		known.With(milestones[history])
	}
	follow(sys, func(step *model.Step, history string) {
		if milestone := milestones[history]; milestone != nil {
			milestone.Reach(step)
		} else {
			known.Fail(step, history)
		}
	})
	result := search(t, sys, explore.Options{Properties: []string{known.Name()}, Sets: sets})
	for _, outcome := range result.Outcomes {
		if outcome.Verdict != explore.Holds {
			t.Errorf("with %q, no run has the history %s", result.Reductions, outcome.Property)
		}
	}
}

func search(t *testing.T, sys *model.System, options explore.Options) *explore.Result {
	t.Helper()
	options.MaxStates = maxPlainStates
	result, err := explore.Search(t.Context(), sys, options)
	if err != nil {
		t.Fatal(err)
	}
	if trace := result.Outcomes[0].Trace; trace != nil {
		t.Fatalf("with %q, a run has the history %s, which the plain system has not", result.Reductions, trace.Why)
	}
	if result.Verdict != explore.Holds {
		t.Fatalf("the search is %s: %s", result.Verdict, result.Stopped)
	}
	t.Logf("%d states with %q %q", result.States, result.Reductions, result.Notes)
	return result
}

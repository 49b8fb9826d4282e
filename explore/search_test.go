package explore_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

func search(t testing.TB, sys *model.System, options explore.Options) *explore.Result {
	t.Helper()
	result, err := explore.Search(t.Context(), sys, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// seeds returns fewer with -short, which is for the race detector. Those few need not reach every case.
func seeds(count int) uint64 {
	if testing.Short() {
		return uint64(count / 10)
	}
	return uint64(count)
}

func TestSearchAgreesWithTheOracleOnRandomSystems(t *testing.T) {
	properties := []string{"always", "deadlock", "eventually", "stabilizes", "converges"}
	seen := map[string]int{}
	for seed := range seeds(120) {
		toy := newToy(seed)
		want, violates := newOracle(toy), map[string]bool{}
		for _, property := range properties {
			violates[property] = want.violates(property)
		}
		for _, options := range []explore.Options{{Workers: 1}, {Workers: 2, CheckPurity: true}, {Workers: 3, NoSymmetry: true}, {Workers: 2, Exact: true}} {
			states := len(want.classes)
			if options.NoSymmetry {
				states = len(want.edges)
			}
			if got := search(t, toy.system, options); got.States != int64(states) || got.Depth != slices.Max(want.depth) {
				t.Fatalf("seed %d, %+v: %d states to depth %d, want %d to depth %d", seed, options, got.States, got.Depth, states, slices.Max(want.depth))
			}
			options.Properties = properties
			for _, got := range search(t, toy.system, options).Outcomes {
				if violated := violates[got.Property]; violated != (got.Verdict == explore.Violated) || violated == (got.Verdict == explore.Holds) {
					t.Fatalf("seed %d, %+v: %s is %s", seed, options, got.Property, got.Verdict)
				}
				if seen[got.Property+" "+string(got.Verdict)]++; got.Trace != nil {
					seen[string(got.Trace.Ending)]++
				}
				if got.Property == "always" && got.Trace != nil && len(got.Trace.Steps) != want.depth[slices.Index(want.bad, true)] {
					t.Fatalf("seed %d, %+v: a counterexample of %d steps is not a shortest one", seed, options, len(got.Trace.Steps))
				}
			}
		}
	}
	if testing.Short() {
		return
	}
	cases := []string{string(explore.InState), string(explore.AtRest), string(explore.InLoop), string(explore.LeavingLegal)}
	for _, property := range properties {
		cases = append(cases, property+" holds", property+" violated")
	}
	for _, name := range cases {
		if seen[name] < 10 {
			t.Errorf("the random systems show %q only %d times", name, seen[name])
		}
	}
}

// counter counts up to a limit, or for ever if that is negative.
func counter(limit int) (*model.System, model.Var[int]) {
	sys := model.NewSystem(0)
	count := model.NewVar(sys, "count", 0)
	sys.Add(model.Rule{Name: "count", Fairness: model.WeaklyFair, Do: func(step *model.Step) {
		if count.Get(step) == limit {
			step.Disable()
		}
		count.Set(step, count.Get(step)+1)
	}})
	sys.Always("fine", func(*model.Step) error { return nil })
	return sys, count
}

func TestPremisesAndGauges(t *testing.T) {
	sys, count := counter(5)
	sys.Property("fine").With(
		sys.Sometimes("five", func(step *model.Step) bool { return count.Get(step) == 5 }),
		sys.Sometimes("six", func(step *model.Step) bool { return count.Get(step) == 6 }),
		sys.Gauge("hill", func(step *model.Step) int { return count.Get(step) * (6 - count.Get(step)) }))
	got := search(t, sys, explore.Options{Properties: []string{"fine"}})
	if got.Verdict != explore.Holds || got.Outcome("five").Verdict != explore.Holds || got.Outcome("six").Verdict != explore.Violated || got.Outcome("hill").Peak != 9 {
		t.Errorf("got %+v", got)
	}
}

func TestALimitNeverGivesHolds(t *testing.T) {
	for cause, options := range map[string]explore.Options{"limit of 1000 states": {MaxStates: 1000}, "memory limit": {MaxMemory: 1}, "interrupted": {}} {
		sys, count := counter(-1)
		sys.Eventually("live", func(*model.Step) error { return nil })
		ctx, cancel := context.WithCancel(t.Context())
		sys.Sometimes("far", func(step *model.Step) bool {
			if count.Get(step) == 100 && cause == "interrupted" {
				cancel()
			}
			return false
		})
		options.Properties = []string{"fine", "live", "far"}
		got, err := explore.Search(ctx, sys, options)
		if cancel(); err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(got.Stopped, cause) || got.States == 0 {
			t.Errorf("stopped after %d states by %q, want %q", got.States, got.Stopped, cause)
		}
		for _, outcome := range got.Outcomes {
			if outcome.Verdict != explore.Incomplete {
				t.Errorf("%s: %s is %s", cause, outcome.Property, outcome.Verdict)
			}
		}
	}
}

func TestAPanicComesBackAsItsTrace(t *testing.T) {
	sys, count := counter(5)
	sys.Add(model.Rule{Name: "trip", Do: func(step *model.Step) {
		if count.Get(step) == 3 {
			panic("tripped")
		}
	}})
	_, fromSearch := explore.Search(t.Context(), sys, explore.Options{})
	simulator, fromSimulation := explore.NewSimulator(sys)
	for seed := uint64(0); fromSimulation == nil && seed < 100; seed++ {
		_, fromSimulation = simulator.Run(model.Adversary{Seed: seed})
	}
	for _, err := range []error{fromSearch, fromSimulation} {
		panicked, ok := errors.AsType[*explore.PanicError](err)
		if !ok {
			t.Fatalf("got %v, want a trace", err)
		}
		if trace := panicked.Trace; trace.Why != "tripped" || strings.Count(trace.Schedule(), "count\n") != 3 || !strings.HasSuffix(trace.Schedule(), "trip\n") {
			t.Errorf("%s after\n%s", trace.Why, trace.Schedule())
		}
	}
}

func TestBrokenSystemsAreRefused(t *testing.T) {
	for want, declare := range map[string]func(*model.System){
		"changed in place": func(sys *model.System) {
			list := model.NewVar(sys, "list", []int{0})
			sys.Add(model.Rule{Name: "scribble", Do: func(step *model.Step) { list.Get(step)[0] = 1 }})
		},
		"did different things": func(sys *model.System) {
			number, hidden := model.NewVar(sys, "number", 0), 0
			sys.Add(model.Rule{Name: "drift", Do: func(step *model.Step) {
				hidden++
				number.Set(step, hidden%3)
			}})
		},
		"never ends": func(sys *model.System) {
			var again *model.Task[int]
			again = model.NewTask(sys, func(step *model.Step, _ int) { again.Later(step, 0) })
			sys.Add(model.Rule{Name: "spin", Do: func(step *model.Step) { again.Later(step, 0) }})
		},
		"cannot hold a map": func(sys *model.System) { model.NewVar(sys, "table", map[int]int{}) },
		"no initial state":  func(sys *model.System) { sys.Start(model.Nobody, (*model.Step).Disable) },
		"declared twice": func(sys *model.System) {
			sys.Assertion("twice")
			sys.Assertion("twice")
		},
		"has no twin": func(sys *model.System) { model.NewVar(sys, "lonely", 0, model.Server(0)) },
		"cannot rename": func(sys *model.System) {
			model.NewVar(sys, "ranking", sys.Servers())
		},
	} {
		sys := model.NewSystem(3)
		sys.Symmetric(sys.Servers()...)
		declare(sys)
		if _, err := explore.Search(t.Context(), sys, explore.Options{Workers: 1, CheckPurity: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Directed graphs tie many servers at once, which makes canonical labelling branch.
func TestSymmetryCountsUnlabelledDigraphs(t *testing.T) {
	for n, want := range map[int]int64{2: 3, 3: 16, 4: 218, 5: 9608} {
		sys := model.NewSystem(n)
		sys.Symmetric(sys.Servers()...)
		for _, from := range sys.Servers() {
			arcs := model.NewVar(sys, "arcs", model.Set[model.ID]{}, from)
			for to := range model.NewSet(sys.Servers()...).Without(from).All() {
				sys.Add(model.Rule{Actor: from, Name: "points at", Peer: to, Do: func(step *model.Step) { arcs.Set(step, arcs.Get(step).With(to)) }})
			}
		}
		for _, exact := range []bool{false, n < 5} {
			if got := search(t, sys, explore.Options{Exact: exact}).States; got != want {
				t.Errorf("exact=%v: %d digraphs on %d nodes, want %d", exact, got, n, want)
			}
		}
	}
}

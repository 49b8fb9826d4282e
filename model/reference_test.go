package model_test

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// Each environment is compared with a reference that shares no code with it, on
// protocols whose handlers are tables drawn from a seed.

// roll is a number below n that depends only on the seed and the words.
func roll(n, seed int, words ...string) int {
	h := fnv.New64a()
	fmt.Fprint(h, seed, words, seed)
	return int(h.Sum64() >> 20 % uint64(n))
}

// closure returns what look sees in the worlds that next leads to.
func closure[W comparable](first W, next func(W) (byRules, byFaults []W), look func(W) string) map[string]bool {
	seen, sights := map[W]bool{first: true}, map[string]bool{}
	for queue := []W{first}; len(queue) > 0; queue = queue[1:] {
		byRules, byFaults := next(queue[0])
		if sights[look(queue[0])] = true; len(byRules) == 0 {
			sights[look(queue[0])+" stuck"] = true
		}
		for _, w := range slices.Concat(byRules, byFaults) {
			if !seen[w] {
				seen[w], queue = true, append(queue, w)
			}
		}
	}
	return sights
}

// small reports whether next leads to no more than so many worlds.
func small[W comparable](limit int, first W, next func(W) (byRules, byFaults []W)) bool {
	closure(first, func(w W) (_, _ []W) {
		if limit--; limit < 0 {
			return nil, nil
		}
		return next(w)
	}, func(W) string { return "" })
	return limit >= 0
}

// sightsOf is closure for some rules of a system.
func sightsOf(t *testing.T, sys *model.System, rules []model.Rule, look func(*model.Step) string) map[string]bool {
	t.Helper()
	if err := sys.Validate(); err != nil {
		t.Fatal(err)
	}
	machine, states := sys.NewMachine(false), map[string]model.State{}
	name := func() string {
		var key []byte
		state := machine.State()
		for _, content := range state {
			key = model.AppendContent(key, content)
		}
		states[string(key)] = state
		return string(key)
	}
	return closure(name(), func(key string) (byRules, byFaults []string) {
		machine.Restore(states[key])
		for _, rule := range rules {
			for choices, more := new(model.Odometer), true; more; more = choices.Next() {
				if _, enabled := machine.Fire(rule.Do, choices.Choose); enabled && rule.Fault {
					byFaults = append(byFaults, name())
				} else if enabled {
					byRules = append(byRules, name())
				}
				machine.Undo()
			}
		}
		return byRules, byFaults
	}, func(key string) (sight string) {
		machine.Restore(states[key])
		machine.Inspect(func(step *model.Step) { sight = look(step) })
		return sight
	})
}

func sameSights(t *testing.T, what string, got, want map[string]bool) {
	t.Helper()
	for _, sight := range slices.Sorted(maps.Keys(want)) {
		if !got[sight] {
			t.Fatalf("%s: only the reference reaches %s", what, sight)
		}
	}
	for _, sight := range slices.Sorted(maps.Keys(got)) {
		if !want[sight] {
			t.Fatalf("%s: only the environment reaches %s", what, sight)
		}
	}
}

func without(list string, at int) string { return list[:at] + list[at+1:] }

// verdict searches for the property "ok", and returns the verdict or the error's words.
func verdict(sys *model.System) string {
	result, err := explore.Search(context.Background(), sys, explore.Options{Workers: 1, Properties: []string{"ok"}, MaxStates: 100_000})
	if _, ok := errors.AsType[*explore.HintError](err); ok {
		return "wrong hint: " + err.Error()
	} else if err != nil {
		return "error: " + err.Error()
	}
	return string(result.Verdict)
}

func expect(t *testing.T, sys *model.System, want string) {
	t.Helper()
	if got := verdict(sys); !strings.Contains(got, want) || want == "holds" && got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func never(sys *model.System, bad func(*model.Step) bool) {
	sys.Always("ok", func(step *model.Step) error {
		if bad(step) {
			return errors.New("it happens")
		}
		return nil
	})
}

var s1, s2, c1, c2 = model.Server(0), model.Server(1), model.Client(0), model.Client(1)

var errNotYet = errors.New("not yet")

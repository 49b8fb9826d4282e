package explore_test

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// refused requires a search with default options to end in an error that has the words and a place in this package.
func refused(t *testing.T, sys *model.System, words ...string) {
	t.Helper()
	var names []string
	for _, p := range sys.Properties() {
		names = append(names, p.Name())
	}
	result, err := explore.Search(t.Context(), sys, explore.Options{Workers: 1, Properties: names})
	if err == nil {
		t.Fatalf("it %s in %d states, want an error", result.Verdict, result.States)
	}
	for _, word := range append(words, "_test.go:") {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("the error lacks %q: %v", word, err)
		}
	}
}

type broken struct {
	name, says string
	declare    func(sys *model.System)
}

func refuseAll(t *testing.T, symmetric bool, cases []broken) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			sys := model.NewSystem(3)
			if symmetric {
				sys.Symmetric(sys.Servers()...)
			}
			c.declare(sys)
			refused(t, sys, c.says)
		})
	}
}

func rule(sys *model.System, do func(*model.Step)) { sys.Add(model.Rule{Name: "acts", Do: do}) }

type tuning struct {
	level int
	rate  float64        `model:"const"`
	table map[string]int `model:"const"`
}

func TestImpureStepsAreRefusedByDefault(t *testing.T) {
	refuseAll(t, false, []broken{
		{"a write in place", "changed in place", func(sys *model.System) {
			list := model.NewVar(sys, "list", []int{0})
			rule(sys, func(step *model.Step) { list.Get(step)[0] ^= 1 })
		}},
		{"a write through a pointer", "changed in place", func(sys *model.System) {
			cell := model.NewVar(sys, "cell", new(int))
			rule(sys, func(step *model.Step) { *cell.Get(step) = 1 })
		}},
		{"two appends that share room", "changed in place", func(sys *model.System) {
			log := model.NewVar(sys, "log", make([]int, 0, 4))
			rule(sys, func(step *model.Step) {
				if len(log.Get(step)) == 0 {
					log.Set(step, append(log.Get(step), step.Choose(2)))
				}
			})
		}},
		{"a write late in a long search", "changed in place", func(sys *model.System) {
			count, list := model.NewVar(sys, "count", 0), model.NewVar(sys, "list", []int{0})
			rule(sys, func(step *model.Step) {
				if count.Set(step, min(40_000, count.Get(step)+1)); count.Get(step) == 31_337 {
					list.Get(step)[0] = 1
				}
			})
		}},
		{"a task that changes its argument", "changed in place", func(sys *model.System) {
			task := model.NewTask(sys, func(_ *model.Step, list []int) { slices.Sort(list) })
			rule(sys, func(step *model.Step) { task.Later(step, []int{2, 1}) })
		}},
		{"a check that sorts what it reads", "changed in place", func(sys *model.System) {
			list := model.NewVar(sys, "list", []int{2, 1})
			sys.Always("sorted", func(step *model.Step) error { slices.Sort(list.Get(step)); return nil })
		}},
		{"a const field set", "const field explore_test.tuning.rate", func(sys *model.System) {
			v := model.NewVar(sys, "v", tuning{})
			rule(sys, func(step *model.Step) { v.Set(step, tuning{level: 1, rate: v.Get(step).rate + 1}) })
		}},
		{"a const field in a list", "const field", func(sys *model.System) {
			v := model.NewVar(sys, "v", []any{})
			rule(sys, func(step *model.Step) { v.Set(step, []any{tuning{rate: float64(step.Choose(2))}}) })
		}},
		{"a const field in a task's argument", "const field", func(sys *model.System) {
			task := model.NewTask(sys, func(*model.Step, tuning) {})
			rule(sys, func(step *model.Step) { task.Later(step, tuning{rate: float64(step.Choose(2))}) })
		}},
		{"a const map changed", "const field", func(sys *model.System) {
			v := model.NewVar(sys, "v", tuning{table: map[string]int{}})
			rule(sys, func(step *model.Step) { v.Get(step).table["seen"] = 1 })
		}},
		{"map order", "did different things", func(sys *model.System) {
			v := model.NewVar(sys, "v", "")
			rule(sys, func(step *model.Step) {
				for key := range map[string]int{"a": 0, "b": 0, "c": 0} {
					v.Set(step, key)
				}
			})
		}},
		{"something done once", "did different things", func(sys *model.System) {
			v, once := model.NewVar(sys, "v", 0), new(sync.Once)
			rule(sys, func(step *model.Step) { once.Do(func() { v.Set(step, 1) }) })
		}},
	})
}

func TestAConstCacheWithALockIsLeftAlone(t *testing.T) {
	type cache struct {
		mu   sync.Mutex
		hits int
	}
	type state struct {
		count int
		cache *cache `model:"const"`
	}
	sys := model.NewSystem(0)
	v := model.NewVar(sys, "v", state{cache: &cache{}})
	rule(sys, func(step *model.Step) {
		s := v.Get(step)
		s.cache.mu.Lock()
		defer s.cache.mu.Unlock()
		s.cache.hits++
		v.Set(step, state{(s.count + 1) % 3, s.cache})
	})
	if got := search(t, sys, explore.Options{}).States; got != 3 {
		t.Errorf("%d states, want 3", got)
	}
}

// eachServer gives every server a flag and a rule.
func eachServer(sys *model.System, do func(step *model.Step, self model.ID, flags []model.Var[bool])) []model.Var[bool] {
	var flags []model.Var[bool]
	for _, id := range sys.Servers() {
		flags = append(flags, model.NewVar(sys, "flag", false, id))
		sys.Add(model.Rule{Actor: id, Name: "acts", Do: func(step *model.Step) { do(step, id, flags) }})
	}
	return flags
}

func raiseOwn(step *model.Step, self model.ID, flags []model.Var[bool]) {
	flags[self.Index()].Set(step, true)
}

func TestServersThatAreNotAlikeAreRefusedByDefault(t *testing.T) {
	refuseAll(t, true, []broken{
		{"a tie broken by id", "swapped", func(sys *model.System) {
			holder := model.NewVar(sys, "holder", model.Nobody)
			eachServer(sys, func(step *model.Step, self model.ID, _ []model.Var[bool]) {
				holder.Set(step, max(self, holder.Get(step)))
			})
		}},
		{"a server kept as a number", "swapped", func(sys *model.System) {
			last := model.NewVar(sys, "last", -1)
			eachServer(sys, func(step *model.Step, self model.ID, _ []model.Var[bool]) { last.Set(step, self.Index()) })
		}},
		{"a ring", "swapped", func(sys *model.System) {
			eachServer(sys, func(step *model.Step, self model.ID, flags []model.Var[bool]) {
				flags[self.Index()].Set(step, !flags[(self.Index()+1)%3].Get(step))
			})
		}},
		{"a task that knows its server", "swapped", func(sys *model.System) {
			count := model.NewVar(sys, "count", 0)
			task := model.NewTask(sys, func(step *model.Step, id model.ID) { count.Set(step, id.Index()/2) })
			eachServer(sys, func(step *model.Step, self model.ID, _ []model.Var[bool]) { task.Later(step, self) })
		}},
		{"the first of a set", "swapped", func(sys *model.System) {
			heard, leader := model.NewVar(sys, "heard", model.Set[model.ID]{}), model.NewVar(sys, "leader", model.Nobody)
			eachServer(sys, func(step *model.Step, self model.ID, _ []model.Var[bool]) {
				heard.Set(step, heard.Get(step).With(self))
				leader.Set(step, heard.Get(step)[0])
			})
		}},
		{"a property about one server", `the check of "not only s3"`, func(sys *model.System) {
			flags := eachServer(sys, raiseOwn)
			sys.Always("not only s3", func(step *model.Step) error {
				if flags[2].Get(step) && !flags[0].Get(step) {
					return errors.New("it is")
				}
				return nil
			})
		}},
		{"a const rank", "swapped", func(sys *model.System) {
			for _, id := range sys.Servers() {
				v := model.NewVar(sys, "", tuning{rate: float64(id.Index())}, id)
				sys.Add(model.Rule{Actor: id, Name: "acts", Do: func(step *model.Step) {
					v.Set(step, tuning{level: int(v.Get(step).rate), rate: v.Get(step).rate})
				}})
			}
		}},
		{"different initial values", "do not start alike", func(sys *model.System) {
			for _, id := range sys.Servers() {
				model.NewVar(sys, "", id.Index()/2, id)
			}
		}},
		{"an initial leader", "do not start alike", func(sys *model.System) { model.NewVar(sys, "leader", model.Server(0)) }},
		{"different start stages", "start stage", func(sys *model.System) {
			for _, id := range sys.Servers() {
				v := model.NewVar(sys, "", 0, id)
				sys.Start(id, func(step *model.Step) { v.Set(step, step.Choose(1+id.Index())) })
			}
		}},
		{"start stages that depend on each other", "depend on their order", func(sys *model.System) {
			drawn := model.NewVar(sys, "drawn", 0)
			for _, id := range sys.Servers() {
				v := model.NewVar(sys, "", 0, id)
				sys.Start(id, func(step *model.Step) {
					drawn.Set(step, drawn.Get(step)+1)
					v.Set(step, drawn.Get(step))
				})
			}
		}},
		{"different fairness", "Fairness", func(sys *model.System) {
			for _, id := range sys.Servers() {
				sys.Add(model.Rule{Actor: id, Name: "acts", Fairness: model.Fairness(id.Index() / 2), Do: func(*model.Step) {}})
			}
		}},
	})
}

func TestAServerMayKnowItsOwnName(t *testing.T) {
	type server struct {
		self model.ID `model:"const"`
		vote model.ID
	}
	sys := model.NewSystem(3)
	sys.Symmetric(sys.Servers()...)
	for _, id := range sys.Servers() {
		v := model.NewVar(sys, "", server{self: id}, id)
		sys.Add(model.Rule{Actor: id, Name: "votes", Do: func(step *model.Step) { v.Set(step, server{id, v.Get(step).self}) }})
	}
	if got := search(t, sys, explore.Options{CheckPurity: true, Exact: true}); got.States != 4 || len(got.Audits) != 2 {
		t.Errorf("%d states after the audits %q, want 4 after two", got.States, got.Audits)
	}
}

type loop struct{ next *loop }

func TestMistakesAreNamedWithTheirPlace(t *testing.T) {
	check := func(sys *model.System, do func(*model.Step)) {
		sys.Always("fine", func(step *model.Step) error { do(step); return nil })
	}
	refuseAll(t, false, []broken{
		{"a check that chooses", "takes a choice", func(sys *model.System) { check(sys, func(step *model.Step) { step.Either() }) }},
		{"a check that disables", "disables", func(sys *model.System) { check(sys, (*model.Step).Disable) }},
		{"a check that writes", "writes a variable", func(sys *model.System) {
			v := model.NewVar(sys, "v", 0)
			check(sys, func(step *model.Step) { v.Set(step, 1) })
		}},
		{"a check that marks", "marks another", func(sys *model.System) { check(sys, sys.Milestone("looked").Reach) }},
		{"a step that marks liveness", "on states alone", func(sys *model.System) {
			rule(sys, sys.Eventually("live", func(*model.Step) error { return nil }).Reach)
		}},
		{"a zero variable", "only NewVar", func(sys *model.System) {
			model.NewVar(sys, "first", 0)
			rule(sys, func(step *model.Step) { model.Var[int]{}.Set(step, 1) })
		}},
		{"another system's variable", "only NewVar", func(sys *model.System) {
			model.NewVar(sys, "first", 0)
			foreign := model.NewVar(model.NewSystem(0), "first", 0)
			rule(sys, func(step *model.Step) { foreign.Get(step) })
		}},
		{"another system's property", "not declared in this system", func(sys *model.System) {
			sys.Assertion("own")
			rule(sys, model.NewSystem(0).Assertion("foreign").Reach)
		}},
		{"a declared float", "float64", func(sys *model.System) { model.NewVar(sys, "v", 0.5) }},
		{"a map met later", "map[int]bool", func(sys *model.System) {
			v := model.NewVar[any](sys, "v", nil)
			rule(sys, func(step *model.Step) { v.Set(step, map[int]bool{}) })
		}},
		{"a function in a task's argument", "func()", func(sys *model.System) {
			task := model.NewTask(sys, func(*model.Step, func()) {})
			rule(sys, func(step *model.Step) { task.Later(step, func() {}) })
		}},
		{"a cycle", "refers to itself", func(sys *model.System) {
			v := model.NewVar(sys, "v", &loop{})
			rule(sys, func(step *model.Step) {
				l := &loop{}
				l.next = l
				v.Set(step, l)
			})
		}},
		{"a send outside a process", "outside a process", func(sys *model.System) {
			rule(sys, func(step *model.Step) { step.Send(model.Server(0), model.Ticked{}) })
		}},
		{"a retry without end", "never ends", func(sys *model.System) {
			rule(sys, func(step *model.Step) {
				for !step.Either() {
					continue
				}
			})
		}},
		{"an index out of range", "out of range", func(sys *model.System) {
			v := model.NewVar(sys, "v", 0)
			rule(sys, func(step *model.Step) { v.Set(step, []int{1}[v.Get(step)]) })
		}},
	})
}

func TestObserversSeeEventsOfEveryStaticType(t *testing.T) {
	sys := model.NewSystem(0)
	typed, open := sys.Milestone("by its type"), sys.Milestone("by an interface")
	model.On(sys, func(step *model.Step, _ model.Ticked) { typed.Reach(step) })
	model.On(sys, func(step *model.Step, e model.Event) {
		if e == (model.Crashed{}) {
			open.Reach(step)
		}
	})
	rule(sys, func(step *model.Step) {
		model.Emit[model.Event](step, model.Ticked{})
		model.Emit(step, model.Crashed{})
	})
	if got := search(t, sys, explore.Options{Properties: []string{typed.Name(), open.Name()}}); got.Verdict != explore.Holds {
		t.Errorf("got %+v", got.Outcomes)
	}
}

func TestAFaultIsNoWayOutOfADeadlock(t *testing.T) {
	for fault, want := range map[bool]explore.Verdict{true: explore.Violated, false: explore.Holds} {
		sys := model.NewSystem(0)
		done := model.NewVar(sys, "done", false)
		sys.Add(model.Rule{Name: "helps", Fault: fault, Do: func(step *model.Step) { done.Set(step, true) }})
		sys.NoDeadlock("ends", func(step *model.Step) error {
			if !done.Get(step) {
				return errors.New("it waits")
			}
			return nil
		})
		if got := search(t, sys, explore.Options{Properties: []string{"ends"}}).Verdict; got != want {
			t.Errorf("fault=%v: %s, want %s", fault, got, want)
		}
	}
}

type shy struct{ shown, hidden int }

func (s shy) String() string { return model.Describe(s.shown) }

func TestATraceShowsAChangeThatStringHides(t *testing.T) {
	sys := model.NewSystem(0)
	v := model.NewVar(sys, "v", shy{})
	rule(sys, func(step *model.Step) { v.Set(step, shy{hidden: 7}) })
	sys.Sometimes("changed", func(step *model.Step) bool { return v.Get(step).hidden > 0 })
	trace, err := explore.Follow(sys, "changed", "acts")
	if want := []explore.Change{{Name: "v", From: "⟨0, 0⟩", To: "⟨0, 7⟩"}}; err != nil || !slices.Equal(trace.Steps[0].Changes, want) {
		t.Errorf("got %+v, %v", trace, err)
	}
}

func TestSimulationRefusesAStartThatWasChangedInPlace(t *testing.T) {
	sys := model.NewSystem(0)
	list := model.NewVar(sys, "list", []int{0})
	rule(sys, func(step *model.Step) { list.Get(step)[0] = 1 })
	simulator, err := explore.NewSimulator(sys)
	if err == nil {
		_, err = simulator.Run(model.Adversary{})
	}
	if err == nil || !strings.Contains(err.Error(), "changed in place") {
		t.Errorf("got %v", err)
	}
}

func TestAViewThatHidesAViolationIsRefused(t *testing.T) {
	sys, lockstep := walkers()
	for _, stage := range lockstep.Stages[1:] {
		stage.Private.View = func(model.Content) string { return "" }
	}
	_, err := explore.SearchSets(t.Context(), sys, lockstep, explore.Options{Properties: []string{"closer than 3"}})
	if _, wrong := errors.AsType[*explore.HintError](err); !wrong {
		t.Errorf("got %v", err)
	}
}

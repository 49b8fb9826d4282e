package explore_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// racingCounter has two servers that each load a total and store it plus one.
func racingCounter() *model.System {
	sys := model.NewSystem(2)
	sys.Symmetric(sys.Servers()...)
	total, stores := model.NewVar(sys, "total", 0), model.NewVar(sys, "stores", 0)
	for _, id := range sys.Servers() {
		loaded, done := model.NewVar(sys, "loaded", model.Maybe[int]{}, id), model.NewVar(sys, "done", false, id)
		sys.Add(model.Rule{Actor: id, Name: "goes on", Fairness: model.WeaklyFair, Do: func(step *model.Step) {
			switch {
			case done.Get(step):
				step.Disable()
			case !loaded.Get(step).Present:
				loaded.Set(step, model.Some(total.Get(step)))
			default:
				total.Set(step, loaded.Get(step).Value+1)
				stores.Set(step, stores.Get(step)+1)
				done.Set(step, true)
			}
		}})
	}
	sys.Always("counted", func(step *model.Step) error {
		if total.Get(step) != stores.Get(step) {
			return errors.New("an increment was lost")
		}
		return nil
	})
	return sys
}

func ExampleSearch() {
	result, err := explore.Search(context.Background(), racingCounter(), explore.Options{Properties: []string{"counted"}})
	if err != nil {
		panic(err)
	}
	trace := result.Outcome("counted").Trace
	fmt.Println(result.Verdict, "in", len(trace.Steps), "steps:", trace.Why)
	// Output: violated in 4 steps: an increment was lost
}

func ExampleFollow() {
	trace, err := explore.Follow(racingCounter(), "counted", "s1 goes on; s2 goes on; s2 goes on; s1 goes on")
	if err != nil {
		panic(err)
	}
	for _, change := range trace.Steps[3].Changes {
		fmt.Print(change.Name, " := ", change.To, "; ")
	}
	fmt.Println(trace.Why)
	// Output: stores := 2; s1.done := true; an increment was lost
}

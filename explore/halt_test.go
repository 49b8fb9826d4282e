package explore_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

func TestAnInterruptedStepIsNoDeadlock(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sys := model.NewSystem(0)
	count := model.NewVar(sys, "count", 0)
	sys.Add(model.Rule{Name: "counts", Fairness: model.WeaklyFair, Do: func(step *model.Step) {
		if count.Get(step) == 1 {
			cancel()
			time.Sleep(20 * time.Millisecond)
		}
		count.Set(step, count.Get(step)+1)
	}})
	never := func(*model.Step) error { return errors.New("it has stopped") }
	// The probes are remembered from the first state, and so still answer after the halt.
	sys.NoDeadlock("goes on", never)
	sys.Eventually("ends", never)
	result, err := explore.Search(ctx, sys, explore.Options{Properties: []string{"goes on", "ends"}})
	if err != nil || result.Verdict != explore.Incomplete {
		t.Fatalf("got %+v, %v", result, err)
	}
}

// Each of these would run for hours, so the test ends only if the budget holds.
func TestABudgetEndsASearchInTheMiddleOfAStep(t *testing.T) {
	for name, declare := range map[string]func(sys *model.System, cancel func()) func(*model.Step){
		"a handler that does not return": func(_ *model.System, cancel func()) func(*model.Step) {
			return func(*model.Step) {
				cancel()
				<-t.Context().Done()
			}
		},
		"countless choices": func(_ *model.System, cancel func()) func(*model.Step) {
			return func(step *model.Step) {
				cancel()
				step.Choose(1 << 30)
				step.Choose(1 << 30)
			}
		},
		"remembered tasks whose choices multiply": func(sys *model.System, cancel func()) func(*model.Step) {
			bit := model.NewVar(sys, "bit", false)
			toss := model.NewTask(sys, func(step *model.Step, _ struct{}) { bit.Set(step, step.Either()) })
			refuse := model.NewTask(sys, func(step *model.Step, _ struct{}) {
				time.AfterFunc(50*time.Millisecond, cancel)
				step.Disable()
			})
			return func(step *model.Step) {
				for range 60 {
					toss.Later(step, struct{}{})
				}
				refuse.Later(step, struct{}{})
			}
		},
	} {
		for _, overSets := range []bool{false, true} {
			ctx, cancel := context.WithCancel(t.Context())
			sys := model.NewSystem(0)
			do := declare(sys, cancel)
			sys.Add(model.Rule{Name: "acts", Do: do})
			options := explore.Options{Properties: []string{sys.Assertion("fine").Name()}}
			find := func() (*explore.Result, error) { return explore.Search(ctx, sys, options) }
			if overSets {
				find = func() (*explore.Result, error) {
					return explore.SearchSets(ctx, sys, model.Lockstep{Rule: "acts", Stages: []model.Stage{{Do: do}}}, options)
				}
			}
			result, err := find()
			if cancel(); err != nil || result.Verdict != explore.Incomplete || !strings.HasPrefix(result.Stopped, "interrupted") {
				t.Errorf("%s, sets=%v: got %+v, %v", name, overSets, result, err)
			}
		}
	}
}

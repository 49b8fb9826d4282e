package model_test

import (
	"fmt"
	"testing"

	"github.com/regspec/regspec/model"
)

// A monitor copies the session after each step, so this compares AfterEveryStep too.
func TestASessionDoesWhatItsReferenceDoes(t *testing.T) {
	type world struct {
		done    int
		running bool
		last    string
	}
	for _, script := range []model.Script{nil, {{}}, {{Kind: model.Write, Value: 1}, {}, {Kind: model.Write, Value: 2}}} {
		for _, endless := range []bool{false, true} {
			want := closure(world{}, func(w world) (next, _ []world) {
				if w.done == len(script) {
					return nil, nil
				}
				op, after := script[w.done], w.done+1
				if endless && after == len(script) {
					after = 0
				}
				if !w.running {
					return []world{{w.done, true, fmt.Sprint("c1 invokes ", op)}}, nil
				}
				end := map[model.Kind]string{model.Read: "c1's read returns 7", model.Write: fmt.Sprintf("c1's %v returns", op)}[op.Kind]
				return []world{{after, false, end}, {after, false, fmt.Sprintf("c1's %v is aborted", op)}}, nil
			}, func(w world) string {
				upcoming := script
				if !endless {
					upcoming = script[w.done+map[bool]int{true: 1}[w.running]:]
				}
				return fmt.Sprint(w, upcoming)
			})

			sys := model.NewSystem(0)
			session, last, copied := model.NewSession(sys, c1, script, endless), model.NewVar(sys, "last", ""), model.NewVar(sys, "copy", world{})
			model.On(sys, func(step *model.Step, e model.Event) { last.Set(step, e.String()) })
			sys.Add(model.Rule{Name: "acts", Do: func(step *model.Step) {
				if _, running := session.Running(step); !running {
					session.Begin(step)
				} else if step.Either() {
					session.End(step, 7)
				} else {
					session.Abort(step)
				}
			}})
			sys.AfterEveryStep(func(step *model.Step) {
				_, running := session.Running(step)
				copied.Set(step, world{session.Done(step), running, last.Get(step)})
			})
			got := sightsOf(t, sys, sys.Rules(), func(step *model.Step) string { return fmt.Sprint(copied.Get(step), session.Upcoming(step)) })
			sameSights(t, fmt.Sprint(script, endless), got, want)
		}
	}
}

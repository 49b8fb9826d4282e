package model_test

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

// twoRounds has a client that triggers first at both objects, and then the last
// response that it heard at s1. It fails where s1 and s2 hold bad.
func twoRounds(options model.MemoryOptions[string], first [2]swap, bad string, adjust func(*model.MemoryRole[string])) *model.System {
	sys := model.NewSystem(2)
	options.Initial = func(id model.ID) string { return map[model.ID]string{s1: "1", s2: "2"}[id] }
	memory := model.NewMemory(sys, options)
	role := model.MemoryRole[string]{
		Script: model.Script{{}}, Ready: func(log string) bool { return log != "" && !strings.HasSuffix(log, ".") },
		Invoke: func(log string, step *model.Step, _ model.Operation) string {
			step.Send(s1, first[0])
			step.Send(s2, first[1])
			return log
		},
		Respond: func(log string, _ *model.Step, m model.Message) string { return log + m.String() },
		Resume: func(log string, step *model.Step) string {
			if strings.Contains(log, ".") {
				step.Return(0)
			} else {
				step.Send(s1, swap("<"+log+">"))
			}
			return log + "."
		},
	}
	if adjust != nil {
		adjust(&role)
	}
	model.AddClient(memory, role)
	never(sys, func(step *model.Step) bool { return memory.Object(step, s1)+memory.Object(step, s2) == bad })
	return sys
}

func TestTheHintsOfAMemoryAreAudited(t *testing.T) {
	type options = model.MemoryOptions[string]
	testHints(t, "Reads", "Reads", func(wrong bool) *model.System {
		return twoRounds(options{Reads: func(rmw model.RMW[string]) bool { return rmw == swap("r") || wrong && rmw == swap("b") }}, [2]swap{"r", "b"}, "<1>b", nil)
	})
	testHints(t, "Spent, but it writes", "Spent", func(wrong bool) *model.System {
		return twoRounds(options{Spent: func(rmw model.RMW[string], _ string) bool { return rmw == swap("n") || wrong && rmw == swap("b") }}, [2]swap{"n", "b"}, "<n>2", nil)
	})
	testHints(t, "Spent, but its response changes", "Spent", func(wrong bool) *model.System {
		return twoRounds(options{Spent: func(rmw model.RMW[string], _ string) bool { return rmw == swap("n") || wrong && rmw == swap("r") }}, [2]swap{"r", "n"}, "<n>2", nil)
	})
	testHints(t, "Forget", "Forget", func(wrong bool) *model.System {
		return twoRounds(options{}, [2]swap{"r", "r"}, "<12>2", func(role *model.MemoryRole[string]) {
			role.Forget = func(log string) string {
				if at := strings.Index(log, "."); at >= 0 {
					return log[at:]
				} else if wrong && log == "12" {
					return "2"
				}
				return log
			}
		})
	})
	for name, hurries := range map[string]string{"after one more response": "1", "returns": "2.1"} {
		testHints(t, "Hurries, but it "+name, name, func(wrong bool) *model.System {
			return twoRounds(options{}, [2]swap{"r", "r"}, "<12>2", func(role *model.MemoryRole[string]) {
				role.Hurries = func(log string) bool { return log == "12" || wrong && log == hurries }
			})
		})
	}
	testHints(t, "ResetsCrashed", "ResetsCrashed", func(wrong bool) *model.System {
		return twoRounds(options{ObjectCrashes: 1, ResetsCrashed: wrong}, [2]swap{"a", "b"}, "ab", nil)
	})
}

// The second client sees the effect of an RMW whose response the first then goes without.
func TestAResponseMayComeLongAfterItsEffect(t *testing.T) {
	testHints(t, "RespondsAtOnce", "hides a run", func(wrong bool) *model.System {
		sys := model.NewSystem(2)
		memory := model.NewMemory(sys, model.MemoryOptions[string]{Initial: func(model.ID) string { return "0" }, RespondsAtOnce: wrong})
		ok := sys.Assertion("ok")
		client := func(invoke func(*model.Step), resume func(string, *model.Step)) {
			model.AddClient(memory, model.MemoryRole[string]{
				Script: model.Script{{}}, Ready: func(log string) bool { return log != "" },
				Invoke:  func(_ string, step *model.Step, _ model.Operation) string { invoke(step); return "" },
				Respond: func(log string, _ *model.Step, m model.Message) string { return log + m.String() },
				Resume:  func(log string, step *model.Step) string { resume(log, step); return "" },
			})
		}
		client(func(step *model.Step) { step.Broadcast(swap("a")) }, func(log string, step *model.Step) {
			if step.Return(0); log == "b" {
				ok.Fail(step, "only the later response is heard")
			}
		})
		client(func(step *model.Step) { step.Send(s1, swap("r")) }, func(log string, step *model.Step) {
			if step.Return(0); log == "a" {
				step.Send(s2, swap("b"))
			}
		})
		return sys
	})
}

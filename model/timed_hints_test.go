package model_test

import (
	"context"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// ticking has two servers that log what a client broadcasts. It fails where bad is true of s2.
func ticking(options model.TimedOptions, adjust func(*model.TimedRole[string]), bad func(log string, faulty bool, moves int) bool) *model.System {
	sys := model.NewSystem(2)
	clock := model.NewTimed(sys, options)
	role := model.TimedRole[string]{
		Receive: logs, Visible: func(log string) string { return log }, Corrupt: func(*model.Step) string { return "" },
		Lies: func(string, *model.Step, model.ID, bool) []model.Message { return nil },
	}
	if adjust != nil {
		adjust(&role)
	}
	model.AddTimed(clock, s1, role)
	second := model.AddTimed(clock, s2, role)
	model.AddTimed(clock, c1, model.TimedRole[bool]{Script: model.Script{{}}, Invoke: func(_ bool, step *model.Step, _ model.Operation) bool {
		for _, l := range "abz" {
			step.Send(s2, letter(l))
		}
		return true
	}})
	never(sys, func(step *model.Step) bool {
		return bad(second.State(step), clock.IsFaulty(step, s2), clock.Moves(step))
	})
	clock.Run()
	return sys
}

func logIs(want string) func(string, bool, int) bool {
	return func(log string, _ bool, _ int) bool { return log == want }
}

var briefly = model.TimedOptions{Delta: 2, Period: 2, Moves: 1}

func TestTheHintsOfAClockAreAudited(t *testing.T) {
	testHints(t, "Forget", "hint", func(wrong bool) *model.System {
		return ticking(briefly, func(role *model.TimedRole[string]) {
			role.Forget = func(log string) string { return map[bool]string{false: log}[wrong && log == "a"] }
		}, logIs("a"))
	})
	testHints(t, "Absorbs", "hides a run", func(wrong bool) *model.System {
		return ticking(briefly, func(role *model.TimedRole[string]) {
			role.Absorbs = func(_ string, m model.Message, _ bool) bool { return either(m, wrong) }
		}, logIs("a"))
	})
	testHints(t, "Alike", "hides a run", func(wrong bool) *model.System {
		options := model.TimedOptions{Delta: 1, Period: 1, Moves: 1, Agents: 1, Alike: wrong}
		return ticking(options, nil, func(_ string, faulty bool, moves int) bool { return faulty && moves == 0 })
	})
}

func TestAReceiveThatDependsOnTheOrderOfServersIsRefused(t *testing.T) {
	for name, receive := range map[string]func(string, *model.Step, model.ID, model.Message) string{
		"its state": logs,
		"what it sends": func(s string, step *model.Step, from model.ID, _ model.Message) string {
			if s == "" && from.IsServer() {
				step.Send(from, letter("z"))
			}
			return "heard"
		},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, ticking(model.TimedOptions{Delta: 1, Period: 2, Moves: 1}, func(role *model.TimedRole[string]) {
				role.Receive, role.Maintain = receive, func(_ string, step *model.Step, _ bool) string {
					step.Broadcast(letter(step.Self().String()))
					return ""
				}
			}, logIs("s2s1")), "depends on the order")
		})
	}
}

func TestAWaitOfTimeZeroEndsWithTheCapture(t *testing.T) {
	expect(t, ticking(model.TimedOptions{Delta: 1, Period: 1, Moves: 3, Agents: 1}, func(role *model.TimedRole[string]) {
		role.Initial, role.Receive = "new", func(s string, _ *model.Step, _ model.ID, _ model.Message) string { return s }
		role.Corrupt = func(*model.Step) string { return "corrupt" }
		role.Wake = func(s string, _ *model.Step) string { return s + " woken" }
		role.React = func(s string, step *model.Step) string {
			if s != "new" {
				return s
			}
			step.Wait(2)
			return "waiting"
		}
	}, logIs("corrupt woken")), "holds")
}

func TestAnAgentLiesForDeltaTicksAfterItLeaves(t *testing.T) {
	sys := model.NewSystem(2)
	clock := model.NewTimed(sys, model.TimedOptions{Delta: 2, Period: 4, Moves: 1, Agents: 1})
	role := model.TimedRole[int]{
		Corrupt: func(*model.Step) int { return 0 },
		Lies: func(_ int, step *model.Step, liar model.ID, _ bool) []model.Message {
			if !clock.IsFaulty(step, liar) {
				sys.Property("ok").Record(step, clock.Phase(step))
			}
			return nil
		},
	}
	sys.Gauge("ok", nil)
	model.AddTimed(clock, s1, role)
	model.AddTimed(clock, s2, role)
	clock.Run()
	result, err := explore.Search(context.Background(), sys, explore.Options{Workers: 1, Properties: []string{"ok"}})
	if err != nil || result.Outcome("ok").Peak != 2 {
		t.Error(result, err)
	}
}

// Package plain has what every way of running a system shares: moves, witnesses,
// reports, and the questions that are put to the plain transition functions.
package plain

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// Move is a rule with the choices that it and its follow-ups make.
type Move struct {
	Rule    int
	Choices []int
}

// Ending says how a run shows a property. The words are those of a saved trace.
type Ending string

// The endings.
const (
	InStep       Ending = "step"
	InState      Ending = "state"
	AtRest       Ending = "rest"
	InLoop       Ending = "loop"
	LeavingLegal Ending = "escape"
	InPanic      Ending = "panic"
)

// Witness is a run that raises a property. Its first moves are the start stages'.
type Witness struct {
	Ending Ending
	Moves  []Move
	// Loop is how many of the last moves repeat for ever.
	Loop int
	// OverSets is set if the moves are those of the system's [model.Star].
	OverSets bool
}

// IsLiveness tells the kinds that are judged on whole fair runs.
func IsLiveness(kind model.PropertyKind) bool {
	return kind == model.Recurrence || kind == model.Persistence || kind == model.Convergence
}

// Following returns a chooser that makes the given choices where it can, and otherwise the first.
func Following(choices []int) func(n int) int {
	return func(n int) int {
		if len(choices) == 0 {
			return 0
		}
		choice := choices[0]
		if choices = choices[1:]; choice < 0 || choice >= n {
			return 0
		}
		return choice
	}
}

// FindChoices returns the first choices under which a rule is enabled and accept
// is true after it. It leaves the machine as it was.
func FindChoices(machine *model.Machine, rule model.Rule, accept func() bool) ([]int, bool) {
	var odometer model.Odometer
	for more := true; more; more = odometer.Next() {
		if _, enabled := machine.Fire(rule.Do, odometer.Choose); enabled {
			accepted := accept()
			if machine.Undo(); accepted {
				return odometer.Taken(), true
			}
		}
	}
	return nil, false
}

// IsDeadlocked reports whether only faults are enabled.
func IsDeadlocked(sys *model.System, machine *model.Machine) bool {
	return !slices.ContainsFunc(sys.Rules(), func(rule model.Rule) bool {
		if rule.Fault {
			return false
		}
		_, enabled := FindChoices(machine, rule, func() bool { return true })
		return enabled
	})
}

// MayRest reports whether every fair rule is disabled or can change nothing.
func MayRest(sys *model.System, machine *model.Machine) bool {
	for _, rule := range sys.Rules() {
		if rule.Fairness == model.Unfair {
			continue
		}
		enabled := false
		_, stutters := FindChoices(machine, rule, func() bool {
			enabled = true
			return !machine.Changed()
		})
		if enabled && !stutters {
			return false
		}
	}
	return true
}

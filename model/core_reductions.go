package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Reduced records a reduction that the specification makes by its own code, which
// every verdict then carries. The engine can neither audit it nor turn it off.
func (sys *System) Reduced(reduction string) {
	sys.reductions, sys.ownReductions = appendOnce(sys.reductions, reduction), appendOnce(sys.ownReductions, reduction)
}

// Reductions returns those in force: the environments', and those given to [System.Reduced].
func (sys *System) Reductions() []string { return slices.Clip(sys.reductions) }

// hinted records a reduction that an environment makes only while [Step.reduces] is true.
func (sys *System) hinted(reduction string) {
	if sys.hints == hintsUsed {
		sys.reductions, sys.hasHints = appendOnce(sys.reductions, reduction), true
	}
}

// hintUse says what the environments do with the hints that a specification gives them.
type hintUse uint8

const (
	hintsUsed hintUse = iota
	hintsOff
	// hintsTested runs as hintsOff does, and panics where a hint says something false.
	hintsTested
)

func (s *Step) reduces() bool { return s.system.hints == hintsUsed }

func (s *Step) testsHints() bool { return s.system.hints == hintsTested }

// DropReductions turns off every reduction of the system's environments, whatever
// options they were given. It is an error if one would remain.
func (sys *System) DropReductions() error {
	if len(sys.ownReductions) > 0 {
		return fmt.Errorf("the specification makes reductions of its own (%s), and did not turn them off when asked to", strings.Join(sys.ownReductions, "; "))
	}
	if sys.neverPlain != "" {
		return errors.New(sys.neverPlain)
	}
	sys.hints, sys.rules, sys.reductions, sys.hasHints = hintsOff, slices.Clone(sys.plainRules), nil, false
	return nil
}

// HintTester returns the system with its environments' reductions off. Its steps
// test the hints as they go, and panic at a wrong one. It is nil if no hint is in force.
func (sys *System) HintTester() *System {
	if !sys.hasHints {
		return nil
	}
	tester := *sys
	tester.hints, tester.hasHints, tester.rules, tester.reductions = hintsTested, false, sys.plainRules, sys.ownReductions
	tester.variables = slices.Concat(sys.variables, sys.ghosts)
	return &tester
}

// ghost is a variable that only a [System.HintTester] has, or only a [Star].
type ghost[T any] struct{ index int }

func newGhost[T any](sys *System, name string, initial T, owner ID) ghost[T] {
	sys.ghosts = append(sys.ghosts, variable{name: "(" + name + ")", owners: []ID{owner}, initial: &box[T]{initial}, quiet: true})
	return ghost[T]{len(sys.ghosts) - 1}
}

func (g ghost[T]) in(step *Step) Var[T] { return g.among(step, step.system.ghosts) }

// among is for a system whose last variables are these.
func (g ghost[T]) among(step *Step, last []variable) Var[T] {
	sys := step.system
	return Var[T]{int32(len(sys.variables) - len(last) + g.index), sys.serial}
}

// wrongHint ends a step in which a hint has said something false.
func wrongHint[F any](name string, hint F, process ID, how string) {
	where := ""
	if place := siteOf(hint).String(); place != "" {
		where = " (" + place + ")"
	}
	panic(fmt.Sprintf("the hint %s%s of %v is wrong: %s", name, where, process, how))
}

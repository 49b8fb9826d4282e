package model

import "fmt"

// require has [System.Validate] ask for a mistake once everything is declared.
// mistake returns the empty string if there is none.
func (sys *System) require(mistake func() string) {
	at := here()
	sys.requirements = append(sys.requirements, func() error {
		if what := mistake(); what != "" {
			return fmt.Errorf("%s (%v)", what, at)
		}
		return nil
	})
}

// refuseIf has [System.Validate] report the declaration that is being made, and returns wrong.
func (sys *System) refuseIf(wrong bool, mistake string) bool {
	if wrong {
		sys.require(func() string { return mistake })
	}
	return wrong
}

// resetAtCrash has a tester of hints stop a property that reads a variable which a crash would have reset.
func resetAtCrash[T any](sys *System, state Var[T], owner ID, crashed Var[bool]) {
	if sys.readGuards == nil {
		sys.readGuards = map[int]func(*Step){}
	}
	sys.readGuards[int(state.index)] = func(step *Step) {
		if crashed.Get(step) {
			panic(fmt.Sprintf("the hint ResetsCrashed is wrong: %q reads the state of %v after its crash", step.probing.name, owner))
		}
	}
}

func (s *Step) guardRead(variable int) {
	if guard := s.system.readGuards[variable]; guard != nil && s.testsHints() {
		guard(s)
	}
}

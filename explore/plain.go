package explore

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// move is a rule with the choices that it and its follow-ups make.
type move struct {
	rule    int
	choices []int
}

// ending says how a run shows a property. The words are those of a saved trace.
type ending string

// The endings.
const (
	inStep       ending = "step"
	inState      ending = "state"
	atRest       ending = "rest"
	inLoop       ending = "loop"
	leavingLegal ending = "escape"
	inPanic      ending = "panic"
)

// witness is a run that raises a property. Its first moves are the start stages'.
type witness struct {
	ending ending
	moves  []move
	// loop is how many of the last moves repeat for ever.
	loop int
}

// isLiveness tells the kinds that are judged on whole fair runs.
func isLiveness(kind model.PropertyKind) bool {
	return kind == model.Recurrence || kind == model.Persistence || kind == model.Convergence
}

// selection is the properties that were asked for by name, followed by their attachments.
type selection struct {
	properties []*model.Property
	named      int
}

// selectProperties validates a system, and looks its properties up.
func selectProperties(sys *model.System, names []string) (s selection, err error) {
	if err := sys.Validate(); err != nil {
		return s, err
	}
	add := func(p *model.Property) {
		if !slices.Contains(s.properties, p) {
			s.properties = append(s.properties, p)
		}
	}
	for _, name := range names {
		p := sys.Property(name)
		if p == nil {
			return s, fmt.Errorf("the system declares no property %q (Setup.Watch declares the consistency levels)", name)
		}
		add(p)
	}
	s.named = len(s.properties)
	for i := 0; i < len(s.properties); i++ {
		for _, attachment := range s.properties[i].Attachments() {
			if attachment == nil || !slices.Contains(sys.Properties(), attachment) {
				return s, fmt.Errorf("the property %q (%s) has an attachment that this system did not declare", s.properties[i].Name(), s.properties[i].Site())
			}
			add(attachment)
		}
	}
	return s, nil
}

// following returns a chooser that makes the given choices where it can, and otherwise the first.
func following(choices []int) func(n int) int {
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

// findChoices returns the first choices under which a rule is enabled and accept
// is true after it. It leaves the machine as it was.
func findChoices(machine *model.Machine, rule model.Rule, accept func() bool) ([]int, bool) {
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

// isDeadlocked reports whether only faults are enabled.
func isDeadlocked(sys *model.System, machine *model.Machine) bool {
	return !slices.ContainsFunc(sys.Rules(), func(rule model.Rule) bool {
		if rule.Fault {
			return false
		}
		_, enabled := findChoices(machine, rule, func() bool { return true })
		return enabled
	})
}

// mayRest reports whether every fair rule is disabled or can change nothing.
func mayRest(sys *model.System, machine *model.Machine) bool {
	for _, rule := range sys.Rules() {
		if rule.Fairness == model.Unfair {
			continue
		}
		enabled := false
		_, stutters := findChoices(machine, rule, func() bool {
			enabled = true
			return !machine.Changed()
		})
		if enabled && !stutters {
			return false
		}
	}
	return true
}

// audited counts the steps that were new to a search, and how many of them each audit took.
type audited struct {
	// Of steps, which are single rules, tasks and checks, repeated were run again.
	steps, repeated int64
	// Of samples, which are whole steps and checks, renamed were run with servers swapped.
	samples, renamed int64
}

// report is all that a search has found.
type report struct {
	// exhausted is set if it reached every state, and stopped says which limit it met, if any.
	exhausted bool
	stopped   string
	// sightings go with the properties of the selection.
	sightings []sighted
	// panic, if set, is a run that ends in one.
	panic                     *witness
	states, transitions, work int64
	depth                     int
	// hashed is how many states were told apart by their fingerprints alone.
	hashed     int64
	coverage   model.Coverage
	reductions []string
	audited    audited
}

// sighted is what a search saw of one property.
type sighted struct {
	raised bool
	peak   int
	// witness is set for a property that was asked for by name.
	witness *witness
}

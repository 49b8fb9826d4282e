package proofs

import (
	"slices"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

type runOutcome uint8

const (
	runDiverges runOutcome = iota
	runFails
	runPasses
)

// rerun takes the steps of a trace in another system, and says whether a property fails on the way.
func (r *Registry) rerun(origin explore.Origin, trace *explore.Trace, property string) runOutcome {
	instance, err := r.Build(origin)
	if err != nil || instance.System.Property(property) == nil {
		return runDiverges
	}
	p := instance.System.Property(property)
	if p.Kind() == model.Safety {
		return watchRun(instance.System, trace, p)
	}
	// A run that is cut short says nothing of what must happen in the end.
	again := *trace
	again.Property = property
	if _, err := explore.Replay(instance.System, &again); err == nil {
		return runFails
	}
	return runDiverges
}

// watchRun judges a safety property at each step. A run that panics is one that the system does not take.
func watchRun(sys *model.System, trace *explore.Trace, p *model.Property) (outcome runOutcome) {
	defer func() {
		if recover() != nil {
			outcome = runDiverges
		}
	}()
	if star := sys.Star(); trace.OverSets && star != nil {
		sys = star.System
	}
	if len(trace.Start) != len(sys.Starts()) {
		return runDiverges
	}
	machine := sys.NewMachine(false)
	take := func(rule model.Rule, choices []int, started bool) runOutcome {
		rest := choices
		firing, enabled := machine.Fire(rule.Do, func(n int) (choice int) {
			if len(rest) > 0 {
				choice, rest = min(rest[0], n-1), rest[1:]
			}
			return choice
		})
		if !enabled || !slices.Equal(firing.Choices, choices) {
			return runDiverges
		}
		if slices.ContainsFunc(firing.Flags, func(f model.Flag) bool { return f.Property == p.Index() }) {
			return runFails
		}
		if started && raises(machine, p) {
			return runFails
		}
		return runPasses
	}
	for i, choices := range trace.Start {
		if outcome = take(sys.Starts()[i], choices, false); outcome != runPasses {
			return outcome
		}
	}
	if raises(machine, p) {
		return runFails
	}
	rules := map[string]model.Rule{}
	for _, rule := range sys.Rules() {
		rules[rule.String()] = rule
	}
	for _, step := range trace.Steps {
		rule, known := rules[step.Rule]
		if !known {
			return runDiverges
		}
		if outcome = take(rule, step.Choices, true); outcome != runPasses {
			return outcome
		}
	}
	return runPasses
}

func raises(machine *model.Machine, p *model.Property) bool {
	_, raised := machine.Probe(p)
	return raised
}

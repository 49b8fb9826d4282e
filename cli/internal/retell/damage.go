package retell

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
)

// checkStory returns why no version of any model can have told a trace's story.
func checkStory(trace *explore.Trace) error {
	if len(trace.Initial) == 0 && trace.Ending != explore.InPanic && (trace.Origin.Reading != Recorded || len(trace.Steps) == 0) {
		return errors.New("it stores no story")
	}
	if trace.Ending == explore.InLoop && (trace.Loop < 0 || trace.Loop >= len(trace.Steps)) {
		return errors.New("its loop begins at no step")
	}
	for _, arg := range trace.Origin.Args {
		if !strings.Contains(arg, "=") {
			return fmt.Errorf("its parameter %q has no value", arg)
		}
	}
	state := map[string]string{}
	apply(state, trace.Initial)
	for i, step := range trace.Steps {
		if step.Rule == "" || slices.ContainsFunc(step.Choices, func(choice int) bool { return choice < 0 }) {
			return fmt.Errorf("step %d has no rule, or a negative choice", i+1)
		}
		for _, event := range step.Events {
			if event.Kind == "" || (event.Message != "" && (event.From == "" || event.To == "")) {
				return fmt.Errorf("step %d has half an event", i+1)
			}
		}
		for _, change := range step.Changes {
			if value, known := state[change.Name]; known && value != change.From {
				return fmt.Errorf("step %d changes %s from %q, but the steps before it leave %q", i+1, change.Name, change.From, value)
			}
		}
		apply(state, step.Changes)
	}
	if trace.Ending != explore.InPanic && len(trace.Steps) > 0 && !slices.ContainsFunc(trace.Steps, tells) {
		return errors.New("it stores no story")
	}
	return nil
}

func tells(step explore.TraceStep) bool { return len(step.Events)+len(step.Changes) > 0 }

// makePrintable escapes the control characters of a story that no replay has vouched for.
func makePrintable(trace *explore.Trace) {
	clean := func(texts ...*string) {
		for _, text := range texts {
			*text = story.Printable(*text)
		}
	}
	cleanAll := func(lists ...[]string) {
		for _, list := range lists {
			for i := range list {
				clean(&list[i])
			}
		}
	}
	cleanChanges := func(changes []explore.Change) {
		for i := range changes {
			clean(&changes[i].Name, &changes[i].From, &changes[i].To)
		}
	}
	origin := &trace.Origin
	clean(&trace.Property, &trace.Why, &origin.Reading)
	cleanAll(origin.Args, origin.Repairs, origin.Properties, trace.Processes, trace.Faulty)
	cleanChanges(trace.Initial)
	for i := range trace.Steps {
		step := &trace.Steps[i]
		clean(&step.Rule, &step.Actor)
		cleanAll(step.Lines)
		cleanChanges(step.Changes)
		for j := range step.Events {
			e := &step.Events[j]
			clean(&e.Kind, &e.Text, &e.Process, &e.Operation, &e.Value, &e.From, &e.To, &e.Message)
		}
	}
}

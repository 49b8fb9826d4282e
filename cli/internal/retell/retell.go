// Package retell runs a saved trace again, and falls back on the story in the
// file where the model takes another run or none.
package retell

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/proofs"
)

// Recorded is the reading of a trace that tells what an implementation did. No model runs it again.
const Recorded = "recorded"

// Telling is what became of a saved trace.
type Telling struct {
	// Afresh is the run that the model makes of the steps, or nil if it does not take them all.
	Afresh *explore.Trace
	// Stored is the file's own story, if that is not the story of Afresh. Difference says why not.
	Stored     *explore.Trace
	Difference string
	// Confirmed is set if Afresh ends as the file says.
	Confirmed bool
	// Violation is set if that ending is a violation.
	Violation bool
}

// Trace replays a saved trace. Only one that is damaged, or of an unknown protocol, is an error.
func Trace(registry *proofs.Registry, saved *explore.Trace) (Telling, error) {
	if _, err := registry.Protocol(saved.Origin.Protocol); err != nil {
		return Telling{}, fmt.Errorf("the trace's system cannot be built: %w", err)
	}
	if saved.Origin.Reading == Recorded {
		return recorded(saved)
	}
	t := replay(registry, saved)
	if t.Confirmed {
		t.Difference = difference(saved, t.Afresh)
	}
	if t.Difference == "" {
		return t, nil
	}
	switch err := checkStory(saved); {
	case err == nil:
		makePrintable(saved)
		t.Stored = saved
	case t.Confirmed: // the steps are all that a trace needs
		t.Difference = ""
	default:
		return Telling{}, fmt.Errorf("the trace does not replay: %s; and it is damaged: %w", t.Difference, err)
	}
	return t, nil
}

func recorded(saved *explore.Trace) (Telling, error) {
	if err := checkStory(saved); err != nil {
		return Telling{}, fmt.Errorf("the recorded trace is damaged: %w", err)
	}
	makePrintable(saved)
	return Telling{Stored: saved, Confirmed: true, Violation: saved.Ending != explore.Uneventful}, nil
}

func replay(registry *proofs.Registry, saved *explore.Trace) Telling {
	t := Telling{Violation: saved.Ending != explore.Uneventful}
	instance, err := registry.Build(saved.Origin)
	if err != nil {
		t.Difference = "its system cannot be built: " + err.Error()
		return t
	}
	property := instance.System.Property(saved.Property)
	if property != nil && !property.Kind().CanFail() && saved.Ending != explore.InPanic {
		t.Violation = false
	}
	if t.Afresh, err = explore.Replay(instance.System, saved); err == nil {
		t.Confirmed = true
	} else {
		t.Difference = err.Error()
		steps := *saved
		steps.Ending, steps.Loop = explore.Uneventful, 0
		if t.Afresh, err = explore.Replay(instance.System, &steps); err != nil {
			t.Afresh = nil
			return t
		}
	}
	// Replaying has checked all of the file's text but these two.
	if property == nil {
		t.Afresh.Property = ""
	}
	t.Afresh.Origin.Reading = story.Printable(t.Afresh.Origin.Reading)
	return t
}

// Shown is the story to show if only one fits. A trace that claims no ending is
// just a schedule, and is wanted for what the model makes of it.
func (t Telling) Shown() *explore.Trace {
	if t.Stored == nil || (t.Afresh != nil && t.Confirmed && t.Stored.Ending == explore.Uneventful) {
		return t.Afresh
	}
	return t.Stored
}

// Notice is what a reader of one of the two stories must be told, or "" if they agree.
func (t Telling) Notice(shown *explore.Trace) string {
	var notice string
	switch {
	case t.Stored == nil:
		return ""
	case t.Stored.Origin.Reading == Recorded:
		return "This run was recorded from an implementation. It is shown as it was saved, and not run again."
	case shown != t.Stored:
		notice = "This is what the model makes of the file's steps. The story stored in the file is another"
	case t.Confirmed && t.Violation:
		notice = "This is the story stored in the file. The model no longer takes this run, though the same steps still violate the property"
	default:
		notice = "This is the story stored in the file. The model no longer takes this run"
	}
	return story.Printable(notice + ": " + t.Difference + ".")
}

// difference names the first step at which two stories part, or is "". Wording, cited
// lines, notes and the choice of variables shown belong to the telling, not to the story.
func difference(stored, afresh *explore.Trace) string {
	state := map[string]string{}
	apply(state, afresh.Initial)
	// In a model without events, the changes are all the story that there is.
	silent := !hasEvents(stored)
	for i := range min(len(stored.Steps), len(afresh.Steps)) {
		was, is := happenings(stored.Steps[i]), happenings(afresh.Steps[i])
		for j := range max(len(was), len(is)) {
			if j >= min(len(was), len(is)) || !sameEvent(was[j], is[j]) {
				return fmt.Sprintf("at step %d the file has %s, and the model %s", i+1, quote(was, j), quote(is, j))
			}
		}
		apply(state, afresh.Steps[i].Changes)
		for _, change := range stored.Steps[i].Changes {
			if value, shown := state[change.Name]; silent && shown && value != change.To {
				return fmt.Sprintf("after step %d the file has %s = %s, and the model %s", i+1, change.Name, change.To, value)
			}
		}
	}
	return ""
}

func apply(state map[string]string, changes []explore.Change) {
	for _, change := range changes {
		state[change.Name] = change.To
	}
}

func happenings(step explore.TraceStep) []explore.TraceEvent {
	return slices.DeleteFunc(slices.Clone(step.Events), func(e explore.TraceEvent) bool { return e.Kind == "note" })
}

func hasEvents(trace *explore.Trace) bool {
	return slices.ContainsFunc(trace.Steps, func(step explore.TraceStep) bool { return len(happenings(step)) > 0 })
}

func sameEvent(a, b explore.TraceEvent) bool {
	a.Text = b.Text
	return a == b
}

func quote(events []explore.TraceEvent, i int) string {
	if i >= len(events) {
		return "nothing more"
	}
	return "“" + events[i].Text + "”"
}

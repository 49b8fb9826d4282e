package model

import (
	"fmt"
	"maps"
	"slices"
)

// This file applies and tests the hint Spent, and tests Hurries.

func (m *Memory[O]) sweep(step *Step, a *access[O]) {
	if m.options.Spent != nil && step.reduces() {
		a.sweep.Later(step, struct{}{})
	}
}

func (m *Memory[O]) sweepIfChanged(step *Step, object *baseObject[O], before O) {
	if m.options.Spent != nil && step.reduces() && Key(before) != Key(object.state.Get(step)) {
		for _, a := range object.inbound {
			m.sweep(step, a)
		}
	}
}

// serveSpent leaves an awaited RMW alone if its response may be delayed, or withheld by a crash.
func (m *Memory[O]) serveSpent(step *Step, a *access[O]) {
	pending := a.pending.Get(step)
	for i, p := range pending {
		if (p.Late || m.options.RespondsAtOnce && step.couples() && m.options.ObjectCrashes == 0) && p.Response == nil && m.options.Spent(p.RMW, a.object.state.Get(step)) {
			if step.careful {
				m.spentEffect(step, a.object, p.RMW, a.object.state.Get(step))
			}
			a.pending.Set(step, removed(pending, i))
			a.serve.Later(step, p)
			a.sweep.Later(step, struct{}{})
			return
		}
	}
}

// testSpent looks at the RMWs that were spent before an object took its present state.
func (m *Memory[O]) testSpent(step *Step, object *baseObject[O], before O) {
	after := object.state.Get(step)
	for _, a := range object.inbound {
		for _, p := range a.pending.Get(step) {
			if p.Response != nil || !m.options.Spent(p.RMW, before) {
				continue
			}
			if !slices.Equal(m.spentEffect(step, object, p.RMW, before), m.spentEffect(step, object, p.RMW, after)) {
				wrongHint("Spent", m.options.Spent, object.id, fmt.Sprintf("%v gives one response on %s, and another later on %s", p.RMW, Describe(before), Describe(after)))
			}
		}
	}
}

// spentEffect applies an RMW aside, requires it to change nothing, and returns its responses.
func (m *Memory[O]) spentEffect(step *Step, object *baseObject[O], rmw RMW[O], state O) (responses []string) {
	try(step, object.id, func(aside *Step) O {
		after, response := rmw.Apply(aside, state)
		if responses = append(responses, Key(response)); Key(after) != Key(state) {
			wrongHint("Spent", m.options.Spent, object.id, fmt.Sprintf("%v changes %s to %s", rmw, Describe(state), Describe(after)))
		}
		return after
	})
	return responses
}

// testHurries requires a client to resume from s without returning, and to do the same from later.
func testHurries[S any](step *Step, id ID, role MemoryRole[S], s, later S) {
	resumes := func(from S) []trial[S] { return try(step, id, func(aside *Step) S { return role.Resume(from, aside) }) }
	blame := func(how string) {
		wrongHint("Hurries", role.Hurries, id, fmt.Sprintf("when it resumes from %s, it %s", Describe(s), how))
	}
	trials := resumes(s)
	if deed := telltale(trials); deed != "" {
		blame(deed)
	}
	if Key(s) == Key(later) || !role.Ready(later) {
		return
	}
	if now, then := behaviours(trials), behaviours(resumes(later)); !maps.EqualFunc(now, then, func(string, string) bool { return true }) {
		blame(fmt.Sprintf("%s, but after one more response it %s", tell(now), tell(then)))
	}
}

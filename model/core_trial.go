package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A trial runs a handler aside, within a step, to compare what it does with what a hint promised.

// trialHost writes down what a handler does to its environment.
type trialHost struct {
	deeds   []deed
	returns bool
}

// deed is an effect, as a key to compare and as words.
type deed struct{ key, words string }

func (h *trialHost) note(key, words string) { h.deeds = append(h.deeds, deed{key, words}) }

// Send implements [Host].
func (h *trialHost) Send(_ *Step, _, to ID, m Message) {
	h.note(fmt.Sprint("send", to, Key(m)), fmt.Sprintf("sends %v to %v", m, to))
}

// Return implements [Host].
func (h *trialHost) Return(_ *Step, _ ID, result Value) {
	h.returns = true
	h.note(fmt.Sprint("return", result), fmt.Sprint("returns ", result))
}

func (h *trialHost) wait(ticks int) { h.note(fmt.Sprint("wait", ticks), fmt.Sprint("waits ", ticks)) }

type trialWorld struct {
	*Odometer
	step *Step
}

// Load implements [World].
func (w trialWorld) Load(variable int) Content { return w.step.load(variable) }

// trial is one way in which a handler runs.
type trial[S any] struct {
	trialHost
	after    S
	disabled bool
	// hosted is how many of the first deeds went through the host.
	hosted int
}

// try runs a handler of a process under every sequence of choices, and changes nothing.
func try[S any](step *Step, self ID, handler func(*Step) S) (trials []trial[S]) {
	world := trialWorld{new(Odometer), step}
	for more := true; more; more = world.Next() {
		step.spend(choiceCost / 4)
		host := &trialHost{}
		aside := &Step{system: step.system, world: world, self: self, host: host, fuel: stepFuel}
		after := handler(aside)
		hosted := len(host.deeds)
		for _, write := range aside.effect.Writes {
			if !SameContent(write.Content, step.load(write.Variable)) {
				host.note(fmt.Sprintf("write %d %x", write.Variable, AppendContent(nil, write.Content)), "changes "+step.system.VarName(write.Variable))
			}
		}
		for _, flag := range aside.effect.Flags {
			host.note(fmt.Sprint("flag", flag.Property, " ", flag.Amount), fmt.Sprintf("raises %q", step.system.properties[flag.Property].name))
		}
		for _, followUp := range aside.effect.FollowUps {
			host.note(fmt.Sprintf("task %d %x", followUp.Task(), AppendContent(nil, followUp)), "causes "+DescribeContent(followUp))
		}
		trials = append(trials, trial[S]{*host, after, aside.effect.Disabled, hosted})
	}
	return trials
}

// outward returns what the trial sends, returns and waits for, without what only monitors see.
func (t trial[S]) outward() []deed { return t.deeds[:t.hosted] }

func (t trial[S]) summary() (whole deed) {
	var words []string
	for _, d := range t.deeds {
		whole.key, words = whole.key+d.key+"\x00", append(words, d.words)
	}
	if whole.words = strings.Join(words, ", "); len(words) == 0 {
		whole.words = "has no outward effect"
	}
	return whole
}

// behaviours has the words for each thing that some enabled trial does, by its key.
func behaviours[S any](trials []trial[S]) map[string]string {
	all := map[string]string{}
	for _, t := range trials {
		if !t.disabled {
			all[t.summary().key] = t.summary().words
		}
	}
	return all
}

func tell(behaviours map[string]string) string {
	if len(behaviours) == 0 {
		return "is disabled"
	}
	return strings.Join(slices.Sorted(maps.Values(behaviours)), ", or ")
}

// shadow tests a Forget hint. It keeps the state that a process would have if it
// forgot, beside the one that it has, and requires the two to act alike.
type shadow[S any] struct {
	process ID
	states  ghost[shadowed[S]]
	blame   func(how string)
}

type shadowed[S any] struct{ whole, forgetful S }

// newShadow returns nil, which tests nothing, if there is no hint.
func newShadow[S, F any](sys *System, process ID, initial S, forget F, given bool) *shadow[S] {
	if !given {
		return nil
	}
	return &shadow[S]{process, newGhost(sys, "had it forgotten", shadowed[S]{initial, initial}, process), func(how string) {
		wrongHint("Forget", forget, process, how)
	}}
}

// of returns the shadow of s, which is s if something other than a handler has set it.
func (sh *shadow[S]) of(step *Step, s S) S {
	if states := sh.states.in(step).Get(step); Key(states.whole) == Key(s) {
		return states.forgetful
	}
	return s
}

// run is handler(s, step).
func (sh *shadow[S]) run(s S, step *Step, handler func(S, *Step) S) S {
	if sh == nil || !step.testsHints() {
		return handler(s, step)
	}
	forgetful := sh.of(step, s)
	if Key(forgetful) == Key(s) {
		return sh.keep(step, handler(s, step), nil)
	}
	want := behaviours(try(step, sh.process, func(aside *Step) S { return handler(s, aside) }))
	trials := try(step, sh.process, func(aside *Step) S { return handler(forgetful, aside) })
	if got := behaviours(trials); !maps.EqualFunc(got, want, func(string, string) bool { return true }) {
		sh.blame(fmt.Sprintf("in the state %s it %s, but in %s it %s", Describe(s), tell(want), Describe(forgetful), tell(got)))
	}
	return sh.keep(step, handler(s, step), trials)
}

// keep lets the shadow start afresh after a choice, since nothing says which of its trials goes with this run.
func (sh *shadow[S]) keep(step *Step, after S, trials []trial[S]) S {
	states := shadowed[S]{after, after}
	if len(trials) == 1 {
		states.forgetful = trials[0].after
	}
	sh.states.in(step).Set(step, states)
	return after
}

// forget applies the hint: to s where reductions are on, and to its shadow where hints are tested.
func (sh *shadow[S]) forget(s S, step *Step, forget func(S) S) S {
	switch {
	case sh == nil:
	case step.reduces():
		return forget(s)
	case step.testsHints():
		sh.states.in(step).Set(step, shadowed[S]{s, forget(sh.of(step, s))})
	}
	return s
}

// telltale says what makes a handler unfit to run at once, within another's step, or nothing.
func telltale[S any](trials []trial[S]) string {
	if len(trials) > 0 && len(behaviours(trials)) == 0 {
		return "is disabled"
	}
	for _, t := range trials {
		if t.returns && !t.disabled {
			return t.summary().words
		}
	}
	return ""
}

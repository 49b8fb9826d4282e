package explore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Replay runs a trace's steps through the plain transition functions, checks
// that the run ends as the trace says, and returns it with the story told
// afresh. It uses no part of the search.
func Replay(sys *model.System, trace *Trace) (*Trace, error) {
	told, err := replay(sys, trace, false)
	if errors.Is(err, errNoPanic) {
		// A search also encodes each value, which plain steps do not.
		return replay(sys, trace, true)
	}
	return told, err
}

var errNoPanic = errors.New("the run does not panic")

func replay(sys *model.System, trace *Trace, careful bool) (told *Trace, err error) {
	sys = viewOf(sys, trace.OverSets)
	r := &replayer{system: sys, machine: sys.NewMachine(true), narrator: narrator{system: sys}}
	r.machine.Careful(careful)
	r.told = &Trace{
		Format: TraceFormat, Origin: trace.Origin, Property: trace.Property,
		Ending: trace.Ending, Loop: trace.Loop, OverSets: trace.OverSets, Start: trace.Start, Steps: []TraceStep{},
	}
	r.told.Processes, r.told.Faulty = r.narrator.processes()
	defer func() {
		if cause := recover(); cause != nil {
			r.told.Ending, r.told.Why, r.told.Where = InPanic, fmt.Sprint(cause), cmp.Or(model.PanicSite(), r.site)
			if told, err = r.told, nil; trace.Ending != InPanic {
				told, err = nil, &PanicError{r.told}
			}
		}
	}()
	if err := r.run(trace); err != nil {
		if trace.Ending == InPanic && !careful {
			return nil, errNoPanic
		}
		return nil, err
	}
	if r.told.Why, err = r.confirm(trace); err != nil {
		return nil, err
	}
	return r.told, nil
}

// Events returns the typed events of a trace that replays.
func Events(sys *model.System, trace *Trace) []model.Event {
	sys = viewOf(sys, trace.OverSets)
	r := &replayer{system: sys, machine: sys.NewMachine(true), narrator: narrator{system: sys}, told: &Trace{}}
	if r.run(trace) != nil {
		return nil
	}
	return r.events
}

// viewOf returns the system whose rules a run takes.
func viewOf(sys *model.System, overSets bool) *model.System {
	if overSets && sys.Star() != nil {
		return sys.Star().System
	}
	return sys
}

type replayer struct {
	system   *model.System
	machine  *model.Machine
	narrator narrator
	told     *Trace
	// states has the state before each step, and the last one.
	states []model.State
	flags  []model.Flag
	events []model.Event
	// site is that of the code in hand, for a panic that has none of its own.
	site string
}

func (r *replayer) run(trace *Trace) error {
	starts := r.system.Starts()
	if len(trace.Start) > len(starts) || (len(trace.Start) < len(starts) && trace.Ending != InPanic && trace.Ending != InStep) {
		return fmt.Errorf("the trace has %d start stages, and the system %d", len(trace.Start), len(starts))
	}
	for i, choices := range trace.Start {
		if _, err := r.fire(starts[i], choices); err != nil {
			return fmt.Errorf("start stage %d %w", i+1, err)
		}
	}
	r.states = append(r.states, r.machine.State())
	r.told.Initial = r.narrator.changes(nil, r.states[0])
	rules := map[string]model.Rule{}
	for _, rule := range r.system.Rules() {
		rules[rule.String()] = rule
	}
	for i, step := range trace.Steps {
		rule, known := rules[step.Rule]
		if !known {
			return fmt.Errorf("step %d (%q) is no rule of this system", i+1, step.Rule)
		}
		// The step is listed first, so that it is there if it panics.
		r.told.Steps = append(r.told.Steps, TraceStep{Rule: step.Rule, Choices: step.Choices})
		firing, err := r.fire(rule, step.Choices)
		if err != nil {
			return fmt.Errorf("step %d (%s) %w", i+1, step.Rule, err)
		}
		r.states = append(r.states, r.machine.State())
		r.told.Steps[i] = r.narrator.step(rule, firing, r.states[i], r.states[i+1])
	}
	return nil
}

func (r *replayer) fire(rule model.Rule, choices []int) (*model.Firing, error) {
	r.site = rule.Site()
	firing, enabled := r.machine.Fire(rule.Do, plain.Following(choices))
	if !slices.Equal(firing.Choices, choices) {
		return nil, fmt.Errorf("does not offer the choices %v", choices)
	}
	if !enabled {
		return nil, errors.New("cannot happen in that state")
	}
	r.flags, r.events = slices.Clone(firing.Flags), append(r.events, firing.Events...)
	return firing, nil
}

// confirm checks the ending and returns why the property is raised.
func (r *replayer) confirm(trace *Trace) (string, error) {
	switch trace.Ending {
	case Uneventful:
		return "", nil
	case InPanic:
		for _, p := range r.system.Properties() {
			r.site = p.Site()
			r.machine.Probe(p)
		}
		return "", errNoPanic
	}
	p := r.system.Property(trace.Property)
	if p == nil {
		return "", fmt.Errorf("the system declares no property %q", trace.Property)
	}
	flag, raised := r.machine.Probe(p)
	switch kind := p.Kind(); {
	case trace.Ending == InStep && !plain.IsLiveness(kind):
		at := slices.IndexFunc(r.flags, func(f model.Flag) bool { return f.Property == p.Index() })
		if raised = at >= 0; raised {
			flag = r.flags[at]
		}
	case trace.Ending == InState && !plain.IsLiveness(kind):
		raised = raised && (kind != model.Deadlock || plain.IsDeadlocked(r.system, r.machine))
	case trace.Ending == AtRest && plain.IsLiveness(kind):
		raised = raised && plain.MayRest(r.system, r.machine)
	case trace.Ending == LeavingLegal && kind == model.Convergence && len(r.states) > 1:
		r.machine.Restore(r.states[len(r.states)-2])
		_, before := r.machine.Probe(p)
		raised = raised && !before
	case trace.Ending == InLoop && plain.IsLiveness(kind) && trace.Loop >= 0 && trace.Loop < len(trace.Steps):
		return r.confirmLoop(trace, p)
	default:
		return "", fmt.Errorf("this run cannot show %q by the ending %q", p.Name(), trace.Ending)
	}
	if !raised {
		return "", fmt.Errorf("the run does not end as the trace says: %q is not raised", p.Name())
	}
	return flag.Why, nil
}

func (r *replayer) confirmLoop(trace *Trace, p *model.Property) (string, error) {
	loop := r.states[trace.Loop:]
	if !slices.EqualFunc(loop[0], loop[len(loop)-1], model.SameContent) {
		return "", errors.New("the loop does not lead back to its first state")
	}
	why, misses := "", 0
	for _, state := range loop {
		r.machine.Restore(state)
		if flag, raised := r.machine.Probe(p); raised {
			why, misses = flag.Why, misses+1
		}
	}
	if misses == 0 || (misses < len(loop) && p.Kind() != model.Persistence) {
		return "", fmt.Errorf("the loop meets the goal of %q", p.Name())
	}
	for _, rule := range r.system.Rules() {
		taken := func(step TraceStep) bool { return step.Rule == rule.String() }
		if rule.Fairness == model.Unfair || slices.ContainsFunc(trace.Steps[trace.Loop:], taken) {
			continue
		}
		enabledIn := 0
		for _, state := range loop {
			r.machine.Restore(state)
			if _, enabled := plain.FindChoices(r.machine, rule, func() bool { return true }); enabled {
				enabledIn++
			}
		}
		if enabledIn == len(loop) || (enabledIn > 0 && rule.Fairness == model.StronglyFair) {
			return "", fmt.Errorf("the loop is unfair to the rule %q", rule)
		}
	}
	return why, nil
}

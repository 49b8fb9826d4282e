package proofs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/watchdog"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs/internal/linear"
)

// Method is how evidence was gathered.
type Method string

// The methods.
const (
	BySearch      Method = "search"
	BySimulation  Method = "simulation"
	ByEnumeration Method = "enumeration"
	BySchedule    Method = "stored schedule"
)

// Unreached is the verdict on a milestone that a whole search never met. It has
// no counterexample, so it is not a violation.
const Unreached explore.Verdict = "unreached"

// Evidence is the verdict on one property of one instance, with its bounds.
type Evidence struct {
	explore.Origin
	Property string          `json:"property,omitempty"`
	Method   Method          `json:"method"`
	Verdict  explore.Verdict `json:"verdict"`
	// Bounds are the parameters as the check gives them, or the domain of an enumeration.
	Bounds string `json:"bounds"`
	// Why says how the property is violated, or which budget ran out.
	Why   string   `json:"why,omitempty"`
	Notes []string `json:"notes,omitempty"`
	Scope
	// Weakening is the one change by which a control differs from a check of its claim.
	Weakening string `json:"weakening,omitempty"`

	// A simulation stores no states, and counts its steps as transitions.
	States      int64 `json:"states"`
	Transitions int64 `json:"transitions"`
	Depth       int   `json:"depth,omitempty"`
	// Cases counts the runs of a simulation, the cases of an enumeration or the steps
	// of a certificate, and Cut the runs that reached their limit of steps.
	Cases int64  `json:"cases,omitempty"`
	Cut   int64  `json:"cut,omitempty"`
	Seed  uint64 `json:"seed,omitempty"`

	Environment []string `json:"environment,omitempty"`
	Reductions  []string `json:"reductions,omitempty"`
	MissChance  float64  `json:"missChance,omitempty"`
	// Strategy is [explore.Result.Notes].
	Strategy []string `json:"strategy,omitempty"`
	// Audits is [explore.Result.Audits]. It varies with the workers, so no file keeps it.
	Audits []string `json:"-"`
	// Peaks has the largest value of each gauge, and Unreached the premises that no run met.
	Peaks     map[string]int `json:"peaks,omitempty"`
	Unreached []string       `json:"unreached,omitempty"`
	// Unchecked lists the protocol's other properties, in the result of a single command.
	Unchecked []string       `json:"unchecked,omitempty"`
	Trace     *explore.Trace `json:"trace,omitempty"`
}

// Findings are the result of one search or one set of runs.
type Findings struct {
	// Evidence has an entry for each property asked about, or one if none was.
	Evidence []Evidence `json:"evidence"`
	// Coverage counts how often each line ran.
	Coverage map[string]int `json:"coverage,omitempty"`
	// Situations says of each that a claim names and the system declares whether it was reached.
	Situations map[string]bool `json:"situations,omitempty"`
}

func (in *Instance) evidence(method Method, property string) Evidence {
	return Evidence{
		Origin: in.Origin, Property: property, Method: method, Bounds: strings.Join(in.Origin.Args, " "), Notes: in.Notes,
		Scope: in.scope, Environment: in.System.Environment(), Reductions: in.System.Reductions(),
	}
}

// own marks a trace, or the trace of a panic, as being of this instance.
func (in *Instance) own(trace *explore.Trace, err error) (*explore.Trace, error) {
	if panicked, ok := errors.AsType[*explore.PanicError](err); ok {
		panicked.Trace.Origin = in.Origin
	}
	if trace != nil {
		trace.Origin = in.Origin
	}
	return trace, err
}

// related returns a property followed by its premises and gauges.
func related(p *model.Property) []*model.Property {
	all := []*model.Property{p}
	for i := 0; i < len(all); i++ {
		for _, attachment := range all[i].Attachments() {
			if !slices.Contains(all, attachment) {
				all = append(all, attachment)
			}
		}
	}
	return all
}

// watchSituations attaches the situations to each property, and returns what
// [related] gave for each before that.
func (in *Instance) watchSituations() map[string][]*model.Property {
	own := map[string][]*model.Property{}
	for _, name := range in.Origin.Properties {
		if p := in.System.Property(name); p != nil {
			own[name] = related(p)
		}
	}
	for _, all := range own {
		for _, name := range in.situations {
			if situation := in.System.Property(name); !slices.Contains(all, situation) {
				all[0].With(situation)
			}
		}
	}
	return own
}

// measure records what became of a gauge or a premise.
func (e *Evidence) measure(p *model.Property, reached bool, peak int) {
	if p.Kind() == model.Measure {
		if e.Peaks == nil {
			e.Peaks = map[string]int{}
		}
		e.Peaks[p.Name()] = peak
	} else if p.Name() != e.Property && p.Kind() == model.Reachability && !reached && e.Verdict != explore.Violated {
		e.Unreached = append(e.Unreached, p.Name())
	}
}

// Search searches the instance for its origin's properties, which replace those of options.
func (in *Instance) Search(ctx context.Context, options explore.Options) (*Findings, error) {
	options.Properties = in.Origin.Properties
	search := in.search
	if search == nil {
		search = func(ctx context.Context, options explore.Options) (*explore.Result, error) {
			return explore.Search(ctx, in.System, options)
		}
	}
	attached := in.watchSituations()
	result, err := search(ctx, options)
	if _, err := in.own(nil, err); err != nil {
		return nil, err
	}
	summary := in.evidence(BySearch, "")
	summary.Verdict, summary.Why = result.Verdict, result.Stopped
	summary.States, summary.Transitions, summary.Depth = result.States, result.Transitions, result.Depth
	summary.Strategy = result.Notes
	summary.Reductions, summary.MissChance, summary.Audits = result.Reductions, result.MissChance, result.Audits
	findings := &Findings{Coverage: result.Coverage.ByAddress(), Situations: map[string]bool{}}
	for _, name := range in.situations {
		findings.Situations[name] = result.Outcome(name).Verdict == explore.Holds
	}
	for _, name := range options.Properties {
		e, outcome := summary, result.Outcome(name)
		e.Property, e.Verdict = name, outcome.Verdict
		if e.Trace, _ = in.own(outcome.Trace, nil); e.Verdict != explore.Incomplete {
			e.Why = ""
		}
		if e.Verdict == explore.Violated && e.Trace != nil {
			e.Why = e.Trace.Why
		} else if e.Verdict == explore.Violated {
			e.Verdict, e.Why = Unreached, "no run reaches it"
		}
		for _, p := range attached[name] {
			found := result.Outcome(p.Name())
			e.measure(p, found.Verdict == explore.Holds, found.Peak)
		}
		findings.Evidence = append(findings.Evidence, e)
	}
	if len(findings.Evidence) == 0 {
		findings.Evidence = []Evidence{summary.ofNoProperty()}
	}
	return findings, nil
}

// ofNoProperty keeps the counts of a search or a simulation that judged nothing.
func (e Evidence) ofNoProperty() Evidence {
	if e.Verdict != explore.Incomplete {
		e.Verdict, e.Why = explore.NotCheckable, "no property was selected, so nothing was checked: Protocol.Properties lists those on offer"
	}
	return e
}

// follow replays a stored schedule, which says nothing where it does not replay.
func (in *Instance) follow(schedule string) *Findings {
	e := in.evidence(BySchedule, in.Origin.Properties[0])
	trace, err := in.own(explore.Follow(in.System, e.Property, schedule))
	if err != nil {
		e.Verdict, e.Why = explore.NotCheckable, "the schedule is no counterexample here: "+err.Error()
		return &Findings{Evidence: []Evidence{e}}
	}
	e.Verdict, e.Why, e.Trace, e.Transitions = explore.Violated, trace.Why, trace, int64(len(trace.Steps))
	coverage := map[string]int{}
	for _, step := range trace.Steps {
		for _, line := range step.Lines {
			coverage[line]++
		}
	}
	return &Findings{Evidence: []Evidence{e}, Coverage: coverage}
}

func (r *Registry) enumerate(ctx context.Context, origin explore.Origin, check Check) (*Findings, error) {
	setup, err := r.setup(origin)
	if err != nil {
		return nil, err
	}
	found, ended, err := watchdog.Await(ctx.Done(), func() (_ Enumeration, err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("an enumeration panicked: %s", model.Explain(cause))
			}
		}()
		return check.Enumerate(ctx, setup)
	})
	if !ended {
		e := Evidence{Origin: origin, Property: origin.Properties[0], Method: ByEnumeration, Verdict: explore.Incomplete, Why: explore.Interruption(ctx) + watchdog.Stuck}
		return &Findings{Evidence: []Evidence{e}}, nil
	}
	if err == nil && found.Schedule == "" {
		err = setup.knowsMutant()
	}
	undecided := errors.Is(err, linear.ErrUndecided)
	if err != nil && ctx.Err() == nil && !undecided {
		return nil, err
	}
	e := Evidence{
		Origin: origin, Property: origin.Properties[0], Method: ByEnumeration, Verdict: explore.Holds,
		Bounds: found.Domain, Cases: found.Cases, Peaks: found.Peaks, Why: found.Counterexample,
	}
	e.Repairs, e.Scope, e.Notes = setup.used, setup.scope, setup.notes
	if check.state != nil {
		e.Method, e.Notes = ByProof, append(e.Notes, "of the arithmetic, not of the protocol")
	}
	switch {
	case found.Schedule != "":
		instance, err := r.Build(origin)
		if err != nil {
			return nil, err
		}
		if e.Trace, err = instance.own(explore.Follow(instance.System, e.Property, found.Schedule)); err != nil {
			return nil, fmt.Errorf("an enumeration's counterexample does not replay: %w", err)
		}
		e.Verdict, e.Why, e.Scope, e.Notes = explore.Violated, e.Trace.Why, instance.scope, instance.Notes
	case found.Counterexample != "":
		e.Verdict = explore.Violated
	case ctx.Err() != nil:
		e.Verdict, e.Why = explore.Incomplete, explore.Interruption(ctx)
	case undecided:
		e.Verdict, e.Why = explore.Incomplete, linear.ErrUndecided.Error()
	case found.Cases == 0:
		return nil, fmt.Errorf("the enumeration of %q had no case", found.Domain)
	case found.Sampled:
		e.Verdict = explore.Sampled
	}
	findings := &Findings{Evidence: []Evidence{e}, Coverage: found.Coverage.ByAddress(), Situations: map[string]bool{}}
	for _, name := range found.Situations {
		findings.Situations[name] = true
	}
	return findings, nil
}

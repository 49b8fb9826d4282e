package explore

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Verdict is the answer to a question about a system.
type Verdict string

// The verdicts.
const (
	// Holds means that the whole state space was searched.
	Holds Verdict = "holds"
	// Violated means that there is a counterexample, and that it replays.
	Violated Verdict = "violated"
	// Sampled means that some number of seeded runs found no violation.
	Sampled Verdict = "sampled"
	// Incomplete means that a budget ran out first.
	Incomplete Verdict = "incomplete"
	// NotCheckable means that no finite instance says anything.
	NotCheckable Verdict = "not-checkable"
)

// Combine returns the verdict of several checks of one statement: one
// violation decides, then one unfinished check, then one exhaustive check.
func Combine(verdicts ...Verdict) Verdict {
	for _, verdict := range []Verdict{Violated, Incomplete, Holds, Sampled} {
		if slices.Contains(verdicts, verdict) {
			return verdict
		}
	}
	return NotCheckable
}

// Outcome is what was found about one property. A reachability property holds
// once reached, and is violated if the whole space does not reach it.
type Outcome struct {
	Property string
	Verdict  Verdict
	// Trace is the counterexample or the witness, for a property selected by name.
	Trace *Trace
	// Peak is a gauge's largest value.
	Peak int
}

// Result is the end of a search.
type Result struct {
	// Verdict combines those of the properties selected by name. With none it says
	// only whether every state was reached.
	Verdict Verdict
	// Outcomes has those properties, then their premises and gauges.
	Outcomes            []Outcome
	States, Transitions int64
	// Depth is the number of steps up to which every run was searched.
	Depth int
	// Stopped says which budget ran out and what to try, if one did.
	Stopped string
	// Reductions are the system's, and symmetry if it was used.
	Reductions []string
	// MissChance estimates the chance that two states shared a 64-bit fingerprint,
	// so that one was not searched. It is 0 if states were stored whole.
	MissChance float64
	// Audits says how much of what the system promises was checked.
	Audits []string
	// Notes say why a faster search did not apply, or that a run is not a shortest one.
	Notes []string
	// Coverage counts the distinct local steps that executed each line.
	Coverage model.Coverage
}

// Outcome returns what was found about a property, or the zero outcome.
func (r *Result) Outcome(property string) Outcome {
	for _, outcome := range r.Outcomes {
		if outcome.Property == property {
			return outcome
		}
	}
	return Outcome{}
}

// PanicError is a panic in a system's code, with the run that leads to it.
type PanicError struct {
	Trace *Trace
}

// Error returns the panic's message and its place.
func (e *PanicError) Error() string {
	text := fmt.Sprintf("the specification panicked at step %d: %s", len(e.Trace.Steps), e.Trace.Why)
	if e.Trace.Where != "" {
		text += " (at " + e.Trace.Where + ")"
	}
	return text
}

// judge turns what a search found into verdicts, and replays its runs. compared says how its hints were audited.
func judge(sys *model.System, selected plain.Selection, found *plain.Report, compared string) (*Result, error) {
	if found.Panic != nil {
		trace, err := confirmed(sys, "", found.Panic)
		if err != nil {
			return nil, err
		}
		return nil, &PanicError{trace}
	}
	result := &Result{
		States: found.States, Transitions: found.Transitions, Depth: found.Depth, Stopped: found.Stopped, Coverage: found.Coverage,
		Reductions: reductions(sys, found), Notes: found.Notes, Audits: audits(found.Audited, compared),
		MissChance: math.Ldexp(float64(found.Hashed)*float64(found.Hashed), -65),
	}
	verdicts := []Verdict{Holds}
	if selected.Named == 0 && !found.Exhausted {
		verdicts[0] = Incomplete
	}
	for i, p := range selected.Properties {
		seen := found.Sightings[i]
		outcome := Outcome{Property: p.Name(), Verdict: Holds, Peak: seen.Peak}
		switch {
		case !found.Exhausted && (!seen.Raised || p.Kind() == model.Measure):
			outcome.Verdict = Incomplete
		case seen.Raised && p.Kind().CanFail(), !seen.Raised && p.Kind() == model.Reachability:
			outcome.Verdict = Violated
		}
		if seen.Witness != nil {
			var err error
			if outcome.Trace, err = confirmed(sys, p.Name(), seen.Witness); err != nil {
				return nil, err
			}
		}
		if result.Outcomes = append(result.Outcomes, outcome); i < selected.Named {
			verdicts = append(verdicts, outcome.Verdict)
		}
	}
	result.Verdict = Combine(verdicts...)
	return result, nil
}

func confirmed(sys *model.System, property string, w *plain.Witness) (*Trace, error) {
	trace, err := Replay(sys, outline(sys, property, w))
	if err != nil {
		return nil, fmt.Errorf("search found a run to %s that does not replay, so some step is not pure, or the servers are not symmetric: %w", cmp.Or(property, "a panic"), err)
	}
	return trace, nil
}

func audits(done plain.Audited, compared string) (all []string) {
	if done.Steps > 0 {
		all = append(all, fmt.Sprintf("purity on %s of %s local steps", humanize.Comma(done.Repeated), humanize.Comma(done.Steps)))
	}
	if done.Renamed > 0 {
		all = append(all, fmt.Sprintf("symmetry on %s of %s new steps and on %s states", humanize.Comma(done.Renamed), humanize.Comma(done.Samples), humanize.Comma(done.States)))
	} else if done.States > 0 {
		all = append(all, fmt.Sprintf("symmetry on %s states", humanize.Comma(done.States)))
	}
	if compared != "" {
		all = append(all, compared)
	}
	return all
}

// A search over sets does without some of the system's reductions, and lists those that it keeps.
func reductions(sys *model.System, found *plain.Report) []string {
	if found.OverSets {
		return found.Reductions
	}
	return append(sys.Reductions(), found.Reductions...)
}

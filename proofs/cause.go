package proofs

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// ByReplay is the method of a counterexample that is run again under another reading.
const ByReplay Method = "same run"

// Seeded runs stand in for a stored schedule where a cause must be looked for afresh.
const causeRuns, causeSteps = 1000, 1000

// cure says how to tell that a counterexample as printed is the work of one erratum.
type cure struct {
	erratum Erratum
	// printed is the witness as printed, and cured the same with only the erratum's repair added.
	printed, cured *job
	// arises is cured without the repair, where the witness does not show that its method meets the cause.
	arises *job
	// beneath is the witness with the repairs that the erratum builds on, which must not be the cure.
	beneath *job
}

func (p Paper) typosBesides(erratum Erratum) (typos []string) {
	for _, e := range p.Errata {
		if e.Kind == Typo && e.ID != erratum.ID {
			typos = append(typos, e.ID)
		}
	}
	return typos
}

// addAsPrinted adds one job for both the witness as printed and its cause, since
// the second search is needed only if the first one's run decides nothing.
func (p *Plan) addAsPrinted(paper Paper, erratum Erratum) (*task, error) {
	check, typos := *cmp.Or(erratum.AsPrinted, &erratum.Witness), paper.typosBesides(erratum)
	place := erratum.ID + " as printed"
	t, err := p.draft(check, Printed, typos, place)
	if err != nil {
		return nil, err
	}
	c := &cure{erratum: erratum, printed: t.job}
	before := slices.Concat(typos, erratum.BuildsOn)
	if len(erratum.BuildsOn) > 0 {
		beneath, err := p.draft(check, Printed, before, place)
		if err != nil {
			return nil, err
		}
		c.beneath = beneath.job
	}
	check.Property, check.Corrected = cmp.Or(erratum.Cause, check.Corrected, check.Property), ""
	if erratum.Cause != "" {
		if check.Schedule != "" {
			check.Schedule, check.Runs, check.MaxSteps = "", causeRuns, cmp.Or(check.MaxSteps, causeSteps)
		}
		arises, err := p.draft(check, Printed, before, place)
		if err != nil {
			return nil, err
		}
		if arises.kinds[erratum.Cause] != model.Safety {
			return nil, fmt.Errorf("the cause %q is no safety property", erratum.Cause)
		}
		if t.check.Schedule != "" {
			c.arises = arises.job
		}
	}
	origin := t.job.origin
	if erratum.hasRepair() {
		cured, err := p.draft(check, Printed, append(slices.Clip(before), erratum.ID), place)
		if err != nil {
			return nil, err
		}
		c.cured = cured.job
	}
	if c.cured != nil || erratum.Cause != "" {
		origin.Properties = []string{t.property, check.Property}
	}
	t.job = &job{key: place + " " + t.job.key, origin: origin, check: t.job.check, cure: c}
	p.enlist(&t)
	return &t, nil
}

// showCause returns the witness as printed and then, if there is one, the test of its cause.
func (p *Plan) showCause(ctx context.Context, j *job, options RunOptions) (*Findings, error) {
	findings, err := p.perform(ctx, j.cure.printed, options)
	if err != nil || len(j.origin.Properties) == 1 {
		return findings, err
	}
	printed := findings.Evidence[0]
	cause := Evidence{Origin: printed.Origin, Property: j.origin.Properties[1], Method: ByReplay, Bounds: printed.Bounds, Verdict: explore.NotCheckable}
	if fails(printed) && j.cure.beneath != nil {
		beneath, err := p.perform(ctx, j.cure.beneath, options)
		if err != nil {
			return nil, err
		}
		printed, cause.Why = beneath.Evidence[0], "it does not fail with just the repairs that this one builds on"
		if printed.Verdict == explore.Incomplete {
			cause.Verdict, cause.Why = printed.Verdict, printed.Why
		}
	}
	if fails(printed) {
		cause, err = p.testCause(ctx, j.cure, printed.Trace, cause, options)
	}
	findings.Evidence = append(findings.Evidence, cause)
	return findings, err
}

// testCause completes e, which is not checkable until something shows the cause.
func (p *Plan) testCause(ctx context.Context, c *cure, trace *explore.Trace, e Evidence, options RunOptions) (Evidence, error) {
	named := c.erratum.Cause != ""
	if trace != nil {
		origin := trace.Origin
		origin.Properties, e.Transitions = []string{trace.Property, e.Property}, int64(len(trace.Steps))
		if !named {
			origin.Properties, origin.Repairs = []string{e.Property}, slices.Concat(origin.Repairs, c.erratum.BuildsOn, []string{c.erratum.ID})
			// The repair may move a default, such as the number of servers.
			if c.cured.check.Enumerate == nil && c.cured.check.Vary.String() == "" {
				origin.Args = c.cured.origin.Args
			}
		}
		switch outcome := p.registry.rerun(origin, trace, e.Property); {
		case named && outcome != runFails:
			e.Why = fmt.Sprintf("%q does not fail in the run as printed", e.Property)
			return e, nil
		case named && c.cured == nil:
			e.Verdict, e.Why = explore.Sampled, "the cause arises in the run as printed"
			return e, nil
		case !named && outcome == runPasses:
			e.Origin, e.Verdict, e.Why = origin, explore.Sampled, "the same run passes with only this repair added"
			return e, nil
		}
	}
	if c.cured == nil {
		e.Why = "there is no run in which to look for it"
		return e, nil
	}
	if c.arises != nil {
		found, err := p.perform(ctx, c.arises, options)
		if err != nil {
			return e, err
		}
		if found.Evidence[0].Verdict == explore.Sampled {
			e.Why = fmt.Sprintf("%d runs do not meet %q even without the repair", causeRuns, e.Property)
			return e, nil
		}
	}
	found, err := p.perform(ctx, c.cured, options)
	if err != nil {
		return e, err
	}
	return found.Evidence[0], nil
}

func (e erratumPlan) judgeAsPrinted(result *ErratumResult) {
	found := e.printed.job.findings.Evidence
	result.Printed = new(e.printed.own(found[0]))
	result.Surprises = append(result.Surprises, mustRefute("as printed, with typos mended, the witness", *result.Printed)...)
	if len(found) == 1 || !fails(found[0]) {
		return
	}
	result.Cause = new(e.printed.own(found[1]))
	const unshown = "as printed, the witness is not shown to fail for this cause: "
	switch cause := *result.Cause; {
	case fails(cause):
		result.Surprises = append(result.Surprises, fmt.Sprintf(unshown+"with only this repair added, %v is still violated: %s", cause, cause.Why))
	case cause.Verdict == explore.NotCheckable:
		result.Surprises = append(result.Surprises, unshown+cause.Why)
	case len(cause.Unreached) > 0 && cause.Verdict != explore.Incomplete:
		result.Surprises = append(result.Surprises, fmt.Sprintf(unshown+"with only this repair added, no run of %v reaches %q", cause, cause.Unreached[0]))
	}
}

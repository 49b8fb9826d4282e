package proofs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
)

// breaking returns the errata that make a claim violated under a reading.
func (r *Registry) breaking(claim string, reading Reading) []string {
	ids := []string{}
	for _, e := range r.Errata() {
		if e.breaks(claim, reading) {
			ids = append(ids, e.ID)
		}
	}
	return ids
}

// isPremise reports whether a check only asks that something be reached or measured,
// beside others that can fail.
func (c claimPlan) isPremise(t task, reading Reading) bool {
	canFail := func(t task) bool { return t.kinds[t.property].CanFail() }
	return !canFail(t) && slices.ContainsFunc(c.checks[reading], canFail)
}

func (p *Plan) judge(c claimPlan, reading Reading) ClaimResult {
	result := ClaimResult{
		Claim: c.claim.ID, Reading: reading, Statement: c.claim.Statement, Reason: c.claim.NotCheckable,
		Instances: []Evidence{}, Errata: p.registry.breaking(c.claim.ID, reading),
	}
	if reading == Repaired && c.claim.Corrected != "" {
		result.Statement, result.Corrected = c.claim.Corrected, true
	}
	c.judgeChecks(&result)
	unfinished := false
	for _, control := range c.controls[reading] {
		e := control.evidence()
		if places := slices.Sorted(maps.Keys(control.of)); len(places) > 0 {
			e.Weakening, unfinished = control.of[places[0]], unfinished || e.Verdict == explore.Incomplete
		}
		if result.Controls = append(result.Controls, e); reading == Repaired {
			result.Surprises = append(result.Surprises, mustFail("the control", e)...)
		}
	}
	if result.Verdict == explore.Holds || result.Verdict == explore.Sampled {
		if result.Lacks, result.Caveats = c.lacks(reading); len(result.Lacks) > 0 && unfinished {
			result.Verdict = explore.Incomplete
		} else if len(result.Lacks) > 0 {
			result.Verdict = explore.Sampled
		}
	}
	return result
}

func (c claimPlan) judgeChecks(result *ClaimResult) {
	var verdicts []explore.Verdict
	var wider []string
	for _, t := range c.checks[result.Reading] {
		e, premise := t.evidence(), c.isPremise(t, result.Reading)
		result.Instances = append(result.Instances, e)
		if len(result.Errata) == 0 || ((premise || t.check.Aside) && result.Reading == Repaired) {
			result.Surprises = append(result.Surprises, mustHold(e)...)
		}
		switch {
		case premise && e.Verdict != explore.Incomplete:
		case t.check.Aside && len(result.Errata) > 0:
		case fails(e) && len(e.Wider) > 0:
			wider = append(wider, fmt.Sprintf("; %v does not count (%s)", e, e.Wider[0]))
		case fails(e):
			// A claim that some run exists is refuted by the whole search.
			verdicts = append(verdicts, explore.Violated)
		default:
			verdicts = append(verdicts, e.Verdict)
		}
	}
	switch result.Verdict = explore.Combine(verdicts...); {
	case len(result.Errata) > 0 && result.Verdict != explore.Violated && result.Verdict != explore.Incomplete:
		result.Surprises = append(result.Surprises, "no check is violated, though "+result.Errata[0]+" names this claim"+cmp.Or(wider...))
	case result.Verdict == explore.NotCheckable && result.Reason == "":
		result.Surprises = append(result.Surprises, "no check says anything under this reading")
	}
}

func fails(e Evidence) bool { return e.Verdict == explore.Violated || e.Verdict == Unreached }

func mustHold(e Evidence) []string {
	if e.Verdict == explore.Violated {
		return []string{fmt.Sprintf("%v is violated: %s", e, e.Why)}
	}
	if e.Verdict == Unreached {
		return []string{fmt.Sprintf("%v is not reached by any run", e)}
	}
	// As printed, another defect may keep every run from the premise.
	if len(e.Unreached) > 0 && e.Verdict != explore.Incomplete && e.Reading == string(Repaired) {
		return []string{fmt.Sprintf("%v is vacuous: no run reaches %q", e, e.Unreached[0])}
	}
	return nil
}

func mustFail(role string, e Evidence) []string {
	if fails(e) || e.Verdict == explore.Incomplete {
		return nil
	}
	return []string{strings.TrimSuffix(fmt.Sprintf("%s %v is not violated: %s", role, e, e.Why), ": ")}
}

// mustRefute is mustFail for a failure that is laid at the paper's door.
func mustRefute(role string, e Evidence) []string {
	if fails(e) && len(e.Wider) > 0 {
		return []string{fmt.Sprintf("%s %v does not count (%s)", role, e, e.Wider[0])}
	}
	return mustFail(role, e)
}

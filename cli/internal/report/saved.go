package report

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

// Load reads saved results, and keeps those of some papers, claims and errata, or
// all. Each trace is replayed, so a page never shows a run beside code that cannot make it.
func Load(registry *proofs.Registry, path string, names []string) (*proofs.Results, error) {
	results, err := proofs.LoadResults(path)
	if err != nil {
		return nil, err
	}
	if err := narrow(results, names); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := confirm(registry, results); err != nil {
		return nil, fmt.Errorf("%s does not fit this program, so run the check again: %w", path, err)
	}
	return results, nil
}

func narrow(results *proofs.Results, names []string) error {
	if len(names) == 0 {
		return nil
	}
	var saved []string
	unwanted := func(id string) bool {
		saved = append(saved, paperOf(id), id)
		return !slices.Contains(names, id) && !slices.Contains(names, paperOf(id))
	}
	results.Claims = slices.DeleteFunc(results.Claims, func(c proofs.ClaimResult) bool { return unwanted(c.Claim) })
	results.Errata = slices.DeleteFunc(results.Errata, func(e proofs.ErratumResult) bool { return unwanted(e.ID) })
	results.Plots = slices.DeleteFunc(results.Plots, func(p proofs.PlotResult) bool { return !slices.Contains(names, paperOf(p.ID)) })
	results.Selection.Names = names
	slices.Sort(saved)
	for _, name := range names {
		if !slices.Contains(saved, name) {
			return suggest.Unknown("saved paper, claim or erratum", name, slices.Compact(saved))
		}
	}
	return nil
}

var verdicts = []explore.Verdict{explore.Holds, explore.Violated, explore.Sampled, explore.Incomplete, explore.NotCheckable}

func confirm(registry *proofs.Registry, results *proofs.Results) (err error) {
	for pair := range slices.Chunk(results.Claims, 2) {
		if _, err := registry.Claim(pair[0].Claim); err != nil {
			return err
		}
		if len(pair) < 2 || pair[1].Claim != pair[0].Claim || pair[0].Reading != proofs.Printed || pair[1].Reading != proofs.Repaired ||
			!slices.Contains(verdicts, pair[0].Verdict) || !slices.Contains(verdicts, pair[1].Verdict) {
			return errors.New(pair[0].Claim + " lacks a verdict under one of the two readings")
		}
	}
	for _, e := range results.Errata {
		if _, err := registry.Erratum(e.ID); err != nil {
			return err
		}
	}
	results.EachEvidence(func(name string, e *proofs.Evidence) {
		if e.Trace == nil || err != nil {
			return
		}
		var instance *proofs.Instance
		if instance, err = registry.Build(e.Trace.Origin); err == nil {
			e.Trace, err = explore.Replay(instance.System, e.Trace)
		}
		if err != nil {
			err = fmt.Errorf("the trace %s does not replay: %w", name, err)
		}
	})
	return err
}

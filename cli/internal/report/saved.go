package report

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/cli/internal/retell"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

// Notices are for the traces that the model does not take as they are told.
type Notices map[*explore.Trace]string

// Load reads saved results, and keeps those of some papers, claims and errata, or all. Each
// trace is replayed, so a page never shows a run beside code that cannot make it without saying so.
func Load(registry *proofs.Registry, path string, names []string) (*proofs.Results, Notices, error) {
	results, err := proofs.LoadResults(path)
	if err != nil {
		return nil, nil, err
	}
	if err := narrow(results, names); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := confirm(registry, results); err != nil {
		return nil, nil, fmt.Errorf("%s does not fit this program, so run the check again: %w", path, err)
	}
	notices, err := replayAll(registry, results)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return results, notices, nil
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

func confirm(registry *proofs.Registry, results *proofs.Results) error {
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
		if _, err := registry.Paper(paperOf(e.ID)); err != nil {
			return err
		}
	}
	return nil
}

func replayAll(registry *proofs.Registry, results *proofs.Results) (notices Notices, failure error) {
	notices = Notices{}
	results.EachEvidence(func(name string, e *proofs.Evidence) {
		if e.Trace == nil || failure != nil {
			return
		}
		switch telling, err := retell.Trace(registry, e.Trace); {
		case err != nil:
			failure = fmt.Errorf("%s: %w", name, err)
		case telling.Stored != nil:
			notices[e.Trace] = telling.Notice(e.Trace)
		default:
			e.Trace = telling.Afresh
		}
	})
	return notices, failure
}

// withSaved returns a paper's errata, and those that only the results know.
func withSaved(paper proofs.Paper, results *proofs.Results) []proofs.Erratum {
	all := slices.Clone(paper.Errata)
	for _, saved := range results.Errata {
		if paperOf(saved.ID) == paper.Key && !slices.ContainsFunc(all, func(e proofs.Erratum) bool { return e.ID == saved.ID }) {
			all = append(all, proofs.Erratum{
				ID: saved.ID, Kind: saved.Kind, Title: saved.Title,
				Why:    "This erratum is shown as the saved results have it. This program does not list it.",
				Repair: "The saved results do not describe it.",
			})
		}
	}
	return all
}

// Package prooftest runs a registry's claims and errata as Go subtests.
package prooftest

import (
	"flag"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/garbage"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/proofs"
)

var (
	full     = flag.Bool("full", false, "check the full profile")
	thorough = flag.Bool("audit-every-step", false, "audit every step for purity and symmetry, not a sample")
)

// Full reports whether the tests were given the flag -full.
func Full() bool { return *full }

// Run makes a subtest of each claim and each erratum, named by the part of its id
// after the slash, and one named "xref" for the citations and the coverage of
// lines. Steps are audited as in any search, and every one with the flag
// -audit-every-step, which takes some four times as long. The flag -full picks the full profile.
func Run(t *testing.T, papers ...proofs.Paper) {
	t.Helper()
	defer garbage.CollectLessOften()()
	registry := proofs.NewRegistry(papers...)
	plan, err := registry.Plan(proofs.Selection{Full: *full})
	if err != nil {
		t.Fatal(err)
	}
	options := proofs.RunOptions{Search: explore.Options{CheckPurity: *thorough}}
	var ids []string
	for _, claim := range registry.Claims() {
		ids = append(ids, claim.ID)
	}
	for _, erratum := range registry.Errata() {
		ids = append(ids, erratum.ID)
	}
	for _, id := range ids {
		t.Run(id[strings.IndexByte(id, '/')+1:], func(t *testing.T) {
			results, err := plan.RunOnly(t.Context(), id, options)
			if err != nil {
				t.Fatal(err)
			}
			report(t, results)
		})
	}
	t.Run("xref", func(t *testing.T) {
		results, err := plan.Run(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		for _, problem := range xref.Audit(registry, results.Coverage) {
			t.Error(problem)
		}
	})
}

func report(t *testing.T, results *proofs.Results) {
	t.Helper()
	surprises := strings.Join(results.Surprises(), "\n")
	if surprises != "" {
		t.Error(surprises)
	}
	for _, c := range results.Claims {
		for _, lack := range c.Lacks {
			t.Logf("%s, it is only sampled: %s", c.Reading, lack)
		}
	}
	results.EachEvidence(func(_ string, e *proofs.Evidence) {
		if e.Verdict == explore.Incomplete {
			t.Errorf("%v is incomplete: %s", e, e.Why)
		}
		if e.Trace != nil && strings.Contains(surprises, e.String()+" is violated") {
			if e.Method == proofs.BySimulation {
				t.Logf("seed %d, run %d", e.Seed, e.Cases)
			}
			t.Logf("\n%s\nstate (-first +last):\n%s", story.Text(e.Trace, story.Style{}), stateDiff(e.Trace))
		}
	})
}

func stateDiff(trace *explore.Trace) string {
	first, last := map[string]string{}, map[string]string{}
	for _, field := range trace.Initial {
		first[field.Name], last[field.Name] = field.To, field.To
	}
	for _, step := range trace.Steps {
		for _, change := range step.Changes {
			last[change.Name] = change.To
		}
	}
	return cmp.Diff(first, last)
}

package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

// Bounds names the largest instance searched, and sums up the rest.
func Bounds(result proofs.ClaimResult) string {
	if len(result.Instances) == 0 {
		return result.Reason
	}
	isProof := func(e proofs.Evidence) bool { return e.Method == proofs.ByProof }
	if slices.ContainsFunc(result.Instances, isProof) {
		text := "arithmetic for all values"
		if result.Instances = slices.DeleteFunc(slices.Clone(result.Instances), isProof); len(result.Instances) > 0 {
			text = Bounds(result) + "; " + text
		}
		return text
	}
	var runs int64
	exhaustive := slices.DeleteFunc(slices.Clone(result.Instances), func(e proofs.Evidence) bool {
		if e.Method == proofs.BySimulation {
			runs += e.Cases
		}
		return e.Method == proofs.BySimulation || e.Verdict == explore.NotCheckable
	})
	size := func(a, b proofs.Evidence) int { return cmp.Compare(a.States+a.Cases, b.States+b.Cases) }
	if len(exhaustive) == 0 {
		return fmt.Sprintf("%s runs, as of %s", humanize.Comma(runs), result.Instances[0].Bounds)
	}
	text := slices.MaxFunc(exhaustive, size).Bounds
	if len(exhaustive) > 1 {
		text += fmt.Sprintf(" and %d more", len(exhaustive)-1)
	}
	if runs > 0 {
		text += fmt.Sprintf("; %s runs", humanize.Comma(runs))
	}
	return text
}

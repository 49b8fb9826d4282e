package xref

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/regspec/regspec/proofs"
)

// Audit lists all that is missing or dangling in a registry, given how often its
// checks ran each line.
func Audit(registry *proofs.Registry, coverage map[string]int) []error {
	x, err := New(registry)
	if err != nil {
		return []error{err}
	}
	return slices.Concat(x.auditLines(coverage), x.auditClaims(), x.auditErrata())
}

func (x *Index) auditLines(coverage map[string]int) (problems []error) {
	for _, address := range slices.Sorted(maps.Keys(x.Citations)) {
		if _, err := x.registry.Lines(address); err != nil {
			problems = append(problems, fmt.Errorf("%v: %w", x.Citations[address][0], err))
		}
	}
	for _, paper := range x.registry.Papers {
		for _, figure := range paper.Figures {
			for _, line := range figure.Lines() {
				if line.Passive() {
					continue
				}
				if len(x.Locations(line)) == 0 {
					problems = append(problems, fmt.Errorf("%v has no citation", line))
				}
				if coverage[line.String()] == 0 {
					problems = append(problems, fmt.Errorf("no check executes %v", line))
				}
			}
		}
	}
	return problems
}

func (x *Index) auditClaims() (problems []error) {
	seen := map[string]bool{}
	for _, claim := range x.registry.Claims() {
		if seen[claim.ID] {
			problems = append(problems, fmt.Errorf("%s is declared twice", claim.ID))
		}
		seen[claim.ID] = true
		if _, err := x.registry.Lines(claim.Lines...); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", claim.ID, err))
		}
		if len(claim.Checks) == 0 && claim.NotCheckable == "" {
			problems = append(problems, fmt.Errorf("%s has no check", claim.ID))
		}
		if strings.Contains(claim.ID, "/theorem") && len(claim.Checks) > 0 && len(claim.Controls)+len(claim.Weakenings) == 0 {
			problems = append(problems, fmt.Errorf("%s is a theorem with no control", claim.ID))
		}
	}
	return problems
}

func (x *Index) auditErrata() (problems []error) {
	for _, erratum := range x.registry.Errata() {
		if _, err := x.registry.Lines(erratum.Lines...); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", erratum.ID, err))
		}
		for _, id := range erratum.Claims {
			if _, err := x.registry.Claim(id); err != nil {
				problems = append(problems, fmt.Errorf("%s: %w", erratum.ID, err))
			}
		}
		if !slices.Contains(proofs.Kinds(), erratum.Kind) {
			problems = append(problems, fmt.Errorf("%s has no kind", erratum.ID))
		}
		if erratum.Switch != "" && len(x.Switches(erratum)) == 0 {
			problems = append(problems, fmt.Errorf("%s: no source uses the switch %s", erratum.ID, erratum.Switch))
		}
	}
	return problems
}

// Switches returns where an erratum's switch is tested: in the files that cite
// lines, or else in the rest of the specification, or else in any of the paper's sources.
func (x *Index) Switches(erratum proofs.Erratum) []Location {
	key, _, _ := strings.Cut(erratum.ID, "/")
	paper, err := x.registry.Paper(key)
	if err != nil || erratum.Switch == "" {
		return nil
	}
	citing, specifying := map[string]bool{}, map[string]bool{}
	for _, locations := range x.Citations {
		for _, at := range locations {
			citing[at.File], specifying[path.Dir(at.File)] = true, true
		}
	}
	var found [3][]Location
	for _, file := range slices.Sorted(maps.Keys(x.Files)) {
		if !slices.ContainsFunc(paper.Sources, func(s proofs.Source) bool { return path.Clean(s.Dir) == path.Dir(file) }) {
			continue
		}
		rank := slices.Index([]bool{citing[file], specifying[path.Dir(file)], true}, true)
		for i, line := range x.Files[file] {
			if strings.Contains(line, "."+erratum.Switch) {
				found[rank] = append(found[rank], Location{file, i + 1})
			}
		}
	}
	for _, locations := range found {
		if len(locations) > 0 {
			return locations
		}
	}
	return nil
}

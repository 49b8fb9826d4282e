package report

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

// kinds are in the order of their gravity.
var kinds = proofs.Kinds()

func meaning(kind proofs.Kind) string {
	return map[proofs.Kind]string{
		proofs.Flaw:      "the algorithm fails under every reasonable reading",
		proofs.Ambiguity: "the algorithm fails under one reading and works under another",
		proofs.Typo:      "the intent is plain from the prose",
		proofs.Statement: "the algorithm is fine, and a lemma or a bound says too much",
		proofs.Induced:   "only another of regspec's repairs needs this one, so it does not count against the paper",
		proofs.Withdrawn: "the finding did not stand, and does not count against the paper",
	}[kind]
}

func gravestFirst(all []proofs.Erratum) []proofs.Erratum {
	return slices.SortedStableFunc(slices.Values(all), func(a, b proofs.Erratum) int {
		return slices.Index(kinds, a.Kind) - slices.Index(kinds, b.Kind)
	})
}

// judged is a claim with its verdicts, which are nil if it was not checked.
type judged struct {
	proofs.Claim
	Printed, Repaired *proofs.ClaimResult
	Errata            []proofs.Erratum
}

func (s *site) judge(claim proofs.Claim) judged {
	j := judged{Claim: claim}
	for i, result := range s.results.Claims {
		if result.Claim == claim.ID && result.Reading == proofs.Printed {
			j.Printed = &s.results.Claims[i]
		} else if result.Claim == claim.ID {
			j.Repaired = &s.results.Claims[i]
		}
	}
	j.Errata = gravestFirst(slices.DeleteFunc(s.registry.Errata(), func(e proofs.Erratum) bool { return !e.Kind.Counts() || !slices.Contains(e.Claims, claim.ID) }))
	return j
}

type paperSection struct {
	proofs.Paper
	Judged []judged
	Charts []chart
	// Printed and Repaired count the claims of each verdict.
	Printed, Repaired map[string]int
	// Summary is nil unless the results bear out the whole record of the paper.
	Summary *proofs.Summary
	// Counted is how many errata count against it.
	Counted int
}

func (s *site) addFront(papers []proofs.Paper) error {
	content := struct {
		Papers     []paperSection
		Kinds      []proofs.Kind
		Selection  proofs.Selection
		Surprises  []string
		Incomplete int
		Stored     int
	}{Stored: len(s.notices), Kinds: kinds, Selection: s.results.Selection, Surprises: s.results.Surprises()}
	s.results.EachEvidence(func(_ string, e *proofs.Evidence) {
		if e.Verdict == explore.Incomplete {
			content.Incomplete++
		}
	})
	for _, paper := range papers {
		content.Papers = append(content.Papers, s.section(paper))
	}
	return s.add(frontPage, "front", "Claims and errata", nil, content)
}

func (s *site) section(paper proofs.Paper) paperSection {
	section := paperSection{Paper: paper, Printed: map[string]int{}, Repaired: map[string]int{}}
	section.Errata = gravestFirst(paper.Errata)
	if at := slices.IndexFunc(s.results.Papers, func(sum proofs.Summary) bool { return sum.Paper == paper.Key }); at >= 0 {
		section.Summary = &s.results.Papers[at]
	}
	for _, erratum := range paper.Errata {
		if erratum.Kind.Counts() {
			section.Counted++
		}
	}
	for _, claim := range paper.Claims {
		j := s.judge(claim)
		if j.Printed == nil || j.Repaired == nil {
			continue
		}
		section.Judged = append(section.Judged, j)
		section.Printed[string(j.Printed.Verdict)]++
		section.Repaired[string(j.Repaired.Verdict)]++
	}
	for _, plot := range s.results.Plots {
		if paperOf(plot.ID) == paper.Key {
			section.Charts = append(section.Charts, newChart(plot))
		}
	}
	return section
}

// evidence is a verdict with its bounds, as a row of a table.
type evidence struct {
	proofs.Evidence
	// Role says which side of an erratum it is.
	Role, Size string
	// Remarks are always shown, and Terms on demand.
	Remarks, Terms []string
	Run            link
}

func describe(e proofs.Evidence) evidence {
	d := evidence{Evidence: e, Size: size(e), Remarks: slices.Clone(e.Notes)}
	for _, name := range slices.Sorted(maps.Keys(e.Peaks)) {
		d.Remarks = append(d.Remarks, fmt.Sprint("peak ", name, " = ", e.Peaks[name]))
	}
	for _, premise := range e.Unreached {
		d.Remarks = append(d.Remarks, "not reached: "+premise)
	}
	if e.Weakening != "" {
		d.Remarks = append(d.Remarks, "a check's own instance, but "+e.Weakening)
	}
	if e.Arbitrary {
		d.Remarks = append(d.Remarks, "from an arbitrary start")
	}
	if len(e.Environment) > 0 {
		d.Terms = append(d.Terms, "assuming: "+strings.Join(e.Environment, "; "))
	}
	if len(e.Reductions) > 0 {
		d.Terms = append(d.Terms, "reductions: "+strings.Join(e.Reductions, "; "))
	}
	if e.MissChance > 0 && e.Verdict == explore.Holds {
		d.Terms = append(d.Terms, fmt.Sprintf("chance that fingerprints missed a state: %.0e", e.MissChance))
	}
	if e.Cut > 0 {
		d.Remarks = append(d.Remarks, plural(int(e.Cut), "run")+" cut short")
	}
	return d
}

func size(e proofs.Evidence) string {
	return map[proofs.Method]string{
		proofs.BySearch:      plural(int(e.States), "state"),
		proofs.BySimulation:  fmt.Sprint(plural(int(e.Cases), "run"), " from seed ", e.Seed),
		proofs.BySchedule:    plural(int(e.Transitions), "step"),
		proofs.ByReplay:      plural(int(e.Transitions), "step"),
		proofs.ByEnumeration: plural(int(e.Cases), "case"),
		proofs.ByProof:       "linear integer arithmetic",
	}[e.Method]
}

type evidenceGroup struct {
	Heading   string
	Result    *proofs.ClaimResult
	Instances []evidence
}

func (s *site) addClaim(claim proofs.Claim, trail []link) error {
	content := struct {
		judged
		Groups []evidenceGroup
	}{judged: s.judge(claim)}
	if content.Printed != nil && content.Repaired != nil {
		for _, part := range []struct {
			name, heading string
			result        *proofs.ClaimResult
			instances     []proofs.Evidence
		}{
			{"printed", "As printed", content.Printed, content.Printed.Instances},
			{"printed-control", "Controls, as printed", nil, content.Printed.Controls},
			{"repaired", "Repaired", content.Repaired, content.Repaired.Instances},
			{"control", "Controls", nil, content.Repaired.Controls},
		} {
			group := evidenceGroup{Heading: part.heading, Result: part.result}
			for i, e := range part.instances {
				d := describe(e)
				if e.Trace != nil {
					var err error
					id, heading := fmt.Sprint(claim.ID, "/", part.name, "-", i+1), claim.ID+", "+part.name
					if d.Run, err = s.addRun(id, heading, append(slices.Clip(trail), s.link(claims, claim.ID)), d); err != nil {
						return err
					}
				}
				group.Instances = append(group.Instances, d)
			}
			content.Groups = append(content.Groups, group)
		}
	}
	return s.add(pagePath(claims, claim.ID), "claim", claim.ID, trail, content)
}

func (s *site) addErratum(erratum proofs.Erratum, trail []link) error {
	content := struct {
		proofs.Erratum
		Judged    []judged
		Code      []excerpt
		Run       *run
		Instances []evidence
		Surprises []string
	}{Erratum: erratum, Code: s.switched(erratum)}
	if !erratum.Kind.Counts() {
		content.Claims = nil
	}
	for _, id := range content.Claims {
		claim, err := s.registry.Claim(id)
		if err != nil {
			return fmt.Errorf("%s: %w", erratum.ID, err)
		}
		content.Judged = append(content.Judged, s.judge(claim))
	}
	var failure error
	// The witness's run is on the page itself, and each other has one of its own.
	add := func(role, page string, e *proofs.Evidence) {
		if e == nil || e.Method == "" || failure != nil {
			return
		}
		d := describe(*e)
		if d.Role = role; e.Trace != nil && page != "" {
			d.Run, failure = s.addRun(erratum.ID+"/"+page, erratum.ID+", "+role, trail, d)
		}
		content.Instances = append(content.Instances, d)
	}
	for _, result := range s.results.Errata {
		if result.ID != erratum.ID {
			continue
		}
		content.Run, content.Surprises = s.run(result.Witness.Trace, result.Witness.Verdict == explore.Violated), result.Surprises
		add("without the repair", "", &result.Witness)
		add("with the repair", "repaired", result.Repaired)
		add("as printed, with typos mended", "printed", result.Printed)
		add("the test of its cause", "cause", result.Cause)
		for i := range result.Defended {
			add("the defence", fmt.Sprint("defence-", i+1), &result.Defended[i])
		}
	}
	return errors.Join(failure, s.add(pagePath(errata, erratum.ID), "erratum", erratum.ID, trail, content))
}

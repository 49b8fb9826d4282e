package proofs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/regspec/regspec/explore"
)

// Summary leads with causes: which main theorems of a paper fail, and from how many flaws.
type Summary struct {
	Paper string `json:"paper"`
	// Main are the main theorems. Failing are those that a flaw breaks as printed, and
	// Mendable those that only errata of the lesser kinds do.
	Main     []string `json:"main"`
	Failing  []string `json:"failing,omitempty"`
	Mendable []string `json:"mendable,omitempty"`
	// Causes are the flaws that break a main theorem. They are independent, since
	// each fails with the others repaired.
	Causes []string `json:"causes,omitempty"`
	// Corrected are the main theorems that the repairs meet only in a corrected form,
	// and Unrepaired those that they do not meet.
	Corrected  []string `json:"corrected,omitempty"`
	Unrepaired []string `json:"unrepaired,omitempty"`
	// Others has the rest of the errata, by kind.
	Others map[Kind][]string `json:"others,omitempty"`
}

// Summary sums up the paper's errata as they are recorded. It runs no check.
func (p Paper) Summary() Summary {
	s := Summary{Paper: p.Key, Main: []string{}, Others: map[Kind][]string{}}
	for _, claim := range p.mainClaims() {
		s.Main = append(s.Main, claim.ID)
		broken := func(by func(Erratum) bool) bool {
			return slices.ContainsFunc(p.Errata, func(e Erratum) bool { return e.breaks(claim.ID, Printed) && by(e) })
		}
		if broken(func(e Erratum) bool { return e.Kind == Flaw }) {
			s.Failing = append(s.Failing, claim.ID)
		} else if broken(func(Erratum) bool { return true }) {
			s.Mendable = append(s.Mendable, claim.ID)
		}
		if slices.ContainsFunc(p.Errata, func(e Erratum) bool { return e.breaks(claim.ID, Repaired) }) {
			s.Unrepaired = append(s.Unrepaired, claim.ID)
		} else if claim.Corrected != "" {
			s.Corrected = append(s.Corrected, claim.ID)
		}
	}
	for _, e := range p.Errata {
		if e.Kind == Flaw && slices.ContainsFunc(s.Failing, func(id string) bool { return e.breaks(id, Printed) }) {
			s.Causes = append(s.Causes, e.ID)
		} else {
			s.Others[e.Kind] = append(s.Others[e.Kind], e.ID)
		}
	}
	return s
}

// mainClaims are those marked so, or else the theorems, or else all.
func (p Paper) mainClaims() []Claim {
	for _, isMain := range []func(Claim) bool{
		func(c Claim) bool { return c.Main },
		func(c Claim) bool { return strings.Contains(c.ID, "/theorem") },
	} {
		if main := slices.DeleteFunc(slices.Clone(p.Claims), func(c Claim) bool { return !isMain(c) }); len(main) > 0 {
			return main
		}
	}
	return p.Claims
}

// String gives the summary in a few sentences, without the paper's name.
func (s Summary) String() string {
	var sentences []string
	say := func(ids []string, one, many, rest string) {
		if len(ids) > 0 {
			short := names(ids, func(id string) string { return strings.TrimPrefix(id, s.Paper+"/") })
			sentences = append(sentences, fmt.Sprintf("%s %s %s.", english.WordSeries(short, "and"), english.PluralWord(len(ids), one, many), rest))
		}
	}
	say(s.Failing, "fails", "fail", "as printed, from "+english.Plural(len(s.Causes), "flaw", "independent flaws"))
	if len(s.Failing) == 0 {
		sentences = append(sentences, "No recorded flaw breaks a main theorem.")
	}
	say(s.Mendable, "needs", "need", "only a typo, a reading or a statement put right")
	say(s.Corrected, "is", "are", "checked with the repairs in a corrected form")
	say(s.Unrepaired, "has", "have", "no known repair")
	count := func(opening string, kinds ...Kind) {
		var counts []string
		for _, kind := range kinds {
			if n := len(s.Others[kind]); n > 0 {
				counts = append(counts, english.Plural(n, kindNouns[kind][0], kindNouns[kind][1]))
			}
		}
		if len(counts) > 0 {
			sentences = append(sentences, opening+strings.Join(counts, ", ")+".")
		}
	}
	count("Lesser errata: ", Flaw, Ambiguity, Typo, Statement)
	count("Not the paper's: ", Induced, Withdrawn)
	return strings.Join(sentences, " ")
}

var kindNouns = map[Kind][2]string{
	Flaw:      {"flaw that breaks no main theorem", "flaws that break no main theorem"},
	Ambiguity: {"ambiguity", "ambiguities"},
	Typo:      {"typo", "typos"},
	Statement: {"overstatement", "overstatements"},
	Induced:   {"entry that only our own repair needs", "entries that only our own repairs need"},
	Withdrawn: {"withdrawn", "withdrawn"},
}

// summaries leaves out a paper whose record the results do not bear out.
func (p *Plan) summaries(results *Results) (all []Summary) {
	for _, paper := range p.registry.Papers {
		claims := slices.DeleteFunc(slices.Clone(results.Claims), func(c ClaimResult) bool { return !slices.Contains(names(paper.Claims, claimID), c.Claim) })
		errata := slices.DeleteFunc(slices.Clone(results.Errata), func(e ErratumResult) bool { return !slices.Contains(names(paper.Errata, erratumID), e.ID) })
		part := Results{Claims: claims, Errata: errata}
		borneOut := len(claims) > 0 && len(claims) == 2*len(paper.Claims) && len(errata) == len(paper.Errata) && len(part.Surprises()) == 0
		part.EachEvidence(func(_ string, e *Evidence) { borneOut = borneOut && e.Verdict != explore.Incomplete })
		if borneOut {
			all = append(all, paper.Summary())
		}
	}
	return all
}

package proofs_test

import (
	"slices"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func tankWith(errata ...proofs.Erratum) proofs.Paper {
	paper := tank()
	for _, e := range errata {
		paper.Errata[slices.IndexFunc(paper.Errata, func(known proofs.Erratum) bool { return known.ID == e.ID })] = e
	}
	return paper
}

func flaw(id, args string) proofs.Erratum {
	return proofs.Erratum{ID: id, Kind: proofs.Flaw, Witness: onTank(args), Defence: "none"}
}

func TestAnErratumIsThePapersOwnFault(t *testing.T) {
	with := func(e proofs.Erratum, change func(*proofs.Erratum)) proofs.Erratum {
		change(&e)
		return e
	}
	type erratum = proofs.Erratum
	sound := flaw(valve, "defects=valve")
	printedAs := func(args, cause string) erratum {
		return with(sound, func(e *erratum) { e.AsPrinted, e.Cause = new(onTank(args)), cause })
	}
	defended := func(kind proofs.Kind, args string) erratum {
		return with(sound, func(e *erratum) { e.Kind, e.Defended = kind, []proofs.Check{onTank(args)} })
	}
	for name, c := range map[string]struct {
		erratum erratum
		says    string
	}{
		"a sound flaw":                {sound, ""},
		"the work of another repair":  {flaw(pump, "defects=pump"), "as printed, with typos mended, the witness tank defects=pump (bounded) is not violated"},
		"the same, filed as such":     {with(flaw(pump, "defects=pump"), func(e *erratum) { e.Kind, e.Needs = proofs.Induced, []string{valve} }), ""},
		"another defect, another run": {printedAs("defects=valve+leak", ""), ""},
		"another defect, that run":    {printedAs("defects=valve+same", ""), "with only this repair added"},
		"the same, by its cause":      {printedAs("defects=valve+same", "overrun"), ""},
		"a cause that is not there":   {printedAs("defects=valve+same", "never"), `"never" does not fail in the run as printed`},
		"a cause that stays":          {printedAs("defects=valve+same", "bounded"), "is still violated"},
		"a repair that it builds on":  {with(sound, func(e *erratum) { e.BuildsOn = []string{leak} }), ""},
		"cured by what it builds on": {with(flaw(leak, "defects=valve+leak"), func(e *erratum) {
			e.AsPrinted, e.BuildsOn = new(onTank("defects=valve")), []string{valve}
		}), "does not fail with just the repairs that this one builds on"},
		"the work of a typo":   {printedAs("defects=misprint", ""), "as printed, with typos mended"},
		"a wider system":       {flaw(valve, "defects=valve weather=rain"), "does not count (wider than the paper's system: it rains)"},
		"no defence":           {with(sound, func(e *erratum) { e.Defence = "" }), "best defence is not recorded"},
		"a defence that fails": {defended(proofs.Flaw, "defects=valve size=5"), ""},
		"a defence that works": {defended(proofs.Flaw, "defects=none"), "at most an ambiguity"},
		"a reading that works": {defended(proofs.Ambiguity, "defects=none"), ""},
		"no reading works":     {defended(proofs.Ambiguity, "defects=valve"), "is violated"},
		"a stored run, by its cause": {with(printedAs("defects=valve+same", "overrun"), func(e *erratum) {
			e.AsPrinted.Schedule = "fills; fills; fills; fills"
		}), ""},
	} {
		t.Run(name, func(t *testing.T) {
			typo := erratum{ID: misprint, Kind: proofs.Typo, Witness: onTank("defects=misprint")}
			results := run(t.Context(), t, tankWith(c.erratum, typo), proofs.RunOptions{})
			at := slices.IndexFunc(results.Errata, func(e proofs.ErratumResult) bool { return e.ID == c.erratum.ID })
			wantSaid(t, c.says, results.Surprises(), results.Errata[at].Lacks)
			if summed := len(results.Papers) > 0; summed != (len(results.Surprises()) == 0) {
				t.Errorf("the paper is summed up: %v", summed)
			}
		})
	}
}

func TestAWiderSystemNeverViolatesAClaim(t *testing.T) {
	e := flaw(valve, "defects=valve")
	e.Claims = []string{"tank/theorem-1"}
	paper := tankWith(e)
	paper.Claims[0].Checks = append(paper.Claims[0].Checks, onTank("weather=storm"))
	printed := run(t.Context(), t, paper, proofs.RunOptions{}).Claims[0]
	if wantSaid(t, "does not count", printed.Surprises); printed.Verdict == explore.Violated {
		t.Error("the claim is violated")
	}
}

func TestASummaryCountsOnlyThePapersOwnFlaws(t *testing.T) {
	theorem := []string{"tank/theorem-1"}
	paper := tankWith(
		proofs.Erratum{ID: valve, Kind: proofs.Flaw, Claims: theorem},
		proofs.Erratum{ID: misprint, Kind: proofs.Typo, Claims: theorem},
		proofs.Erratum{ID: pump, Kind: proofs.Induced, Claims: theorem},
		proofs.Erratum{ID: leak, Kind: proofs.Withdrawn, Claims: theorem, Unrepaired: true},
	)
	const rest = "Lesser errata: 1 typo. Not the paper's: 1 entry that only our own repair needs, 1 withdrawn."
	if got, want := paper.Summary().String(), "theorem-1 fails as printed, from 1 flaw. "+rest; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if paper.Errata[0].Kind = proofs.Induced; len(paper.Summary().Failing) > 0 || len(paper.Summary().Mendable) != 1 {
		t.Errorf("with no flaw: %s", paper.Summary())
	}
}

func TestAWithdrawnErratumKeepsItsSwitchAndItsRun(t *testing.T) {
	e := flaw(valve, "defects=valve")
	e.Kind, e.Claims = proofs.Withdrawn, []string{"tank/theorem-1"}
	paper := tankWith(e)
	wantSaid(t, "", run(t.Context(), t, paper, proofs.RunOptions{}).Surprises())
	if witness, err := proofs.NewRegistry(paper).Witness(t.Context(), valve); err != nil || witness.Trace == nil {
		t.Errorf("its witness gives %v, %v", witness.Verdict, err)
	}
	if witness, err := proofs.NewRegistry(paper).Witness(t.Context(), leak); err != nil || witness.Verdict != explore.NotCheckable {
		t.Errorf("a witness that is not there gives %v, %v", witness.Verdict, err)
	}
}

func TestAStoredRunIsTakenAgainWithTheRepair(t *testing.T) {
	e := flaw(valve, "defects=valve")
	e.Witness.Schedule = "fills; fills; fills; fills"
	results := run(t.Context(), t, tankWith(e), proofs.RunOptions{})
	if wantSaid(t, "", results.Surprises()); results.Errata[0].Repaired.Verdict != explore.Sampled {
		t.Errorf("with the repair it is %+v", results.Errata[0].Repaired)
	}
}

func TestAFlawIsTiedToTheTheoremThatItNames(t *testing.T) {
	e := flaw(valve, "defects=valve")
	e.Claims, e.Witness.Property = []string{"tank/theorem-1"}, "overrun"
	paper := tankWith(e)
	aside := onTank("defects=valve")
	aside.Aside = true
	paper.Claims[0].Checks = append(paper.Claims[0].Checks, aside)
	results := run(t.Context(), t, paper, proofs.RunOptions{})
	wantSaid(t, `not checked by its witness's property "overrun"`, results.Errata[0].Lacks)
	wantSaid(t, "no check is violated", results.Claims[0].Surprises)
}

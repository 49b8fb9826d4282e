package proofs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore"
)

// Kind classifies an erratum.
type Kind string

// The kinds of erratum, gravest first.
const (
	// Flaw: the algorithm fails under every reasonable reading.
	Flaw Kind = "flaw"
	// Ambiguity: it fails under one reading and works under another.
	Ambiguity Kind = "ambiguity"
	// Typo: the intent is plain from the prose.
	Typo Kind = "typo"
	// Statement: the algorithm is fine, and a lemma or a bound says too much.
	Statement Kind = "statement"
	// Induced: only another repair of ours needs this one.
	Induced Kind = "induced"
	// Withdrawn: the finding did not stand. The entry keeps its id and its switch.
	Withdrawn Kind = "withdrawn"
)

// Kinds returns every kind, gravest first.
func Kinds() []Kind { return []Kind{Flaw, Ambiguity, Typo, Statement, Induced, Withdrawn} }

// Counts reports whether an erratum of this kind counts against its paper.
func (k Kind) Counts() bool { return k != Induced && k != Withdrawn }

// Erratum is a defect of a paper.
//
// If it counts against the paper, its witness must also be violated as printed, with
// only typos mended, and for its own cause: once just this repair is added, the
// same run passes, or else the same search, or the Cause no longer arises.
type Erratum struct {
	// ID is paper/name, as in "coded/late-prewrite". It names the repair's switch.
	ID    string
	Kind  Kind
	Title string
	// Lines are as in [Claim].
	Lines []string
	// Claims are those that it makes violated under the printed reading.
	Claims []string
	// Why is a paragraph on how it fails, or on why it was withdrawn, and Repair one
	// on the repair or the corrected statement.
	Why, Repair string
	// Switch is the field of the specification that turns the repair on, by which
	// the report finds the lines that change.
	Switch string
	// Unrepaired is set if no repair is known, so that its claims stay violated.
	Unrepaired bool
	// Witness must be violated with only this repair taken out. With the repair
	// in, its Corrected property or else the same one must hold, unless it is Only [Printed].
	// That of a [Withdrawn] erratum is optional, and only replayed on request.
	Witness Check
	// AsPrinted replaces the witness under the printed reading.
	AsPrinted *Check
	// Cause names a safety property that fails just where the defect strikes. It serves
	// where other defects break the witness even with this repair.
	Cause string
	// Needs lists the repairs that make an [Induced] one necessary.
	Needs []string
	// Defence is the best that the authors could say against a [Flaw], and the answer to it.
	Defence string
	// Defended runs the defence with only this repair taken out or, if it is Only
	// [Printed], as printed. That of an [Ambiguity] must work, and any other must fail.
	Defended []Check
}

// breaks reports whether the erratum makes a claim violated under a reading.
func (e Erratum) breaks(claim string, reading Reading) bool {
	if !slices.Contains(e.Claims, claim) {
		return false
	}
	if reading == Printed {
		return e.Kind.Counts()
	}
	return e.Unrepaired && e.Kind != Withdrawn
}

type erratumPlan struct {
	erratum                  Erratum
	witness, repair, printed *task
	defended                 []task
}

func (e erratumPlan) tasks() []task {
	tasks := slices.Clone(e.defended)
	for _, t := range []*task{e.witness, e.repair, e.printed} {
		if t != nil {
			tasks = append(tasks, *t)
		}
	}
	return tasks
}

func (p *Plan) addErratum(paper Paper, erratum Erratum) error {
	planned := erratumPlan{erratum: erratum}
	if erratum.Kind == Induced && len(erratum.Needs) == 0 {
		return errors.New("an induced erratum must say which repairs need it")
	}
	if _, err := p.registry.Repairs(Repaired, erratum.Needs...); err != nil {
		return err
	}
	if erratum.Kind != Withdrawn {
		if err := p.addWitnesses(paper, &planned); err != nil {
			return err
		}
	}
	p.errata = append(p.errata, planned)
	return nil
}

func (p *Plan) addWitnesses(paper Paper, planned *erratumPlan) error {
	erratum := planned.erratum
	witness, err := p.addWithout(erratum, erratum.Witness, " witness")
	if err != nil {
		return err
	}
	if planned.witness = &witness; erratum.hasRepair() {
		repair, err := p.add(erratum.Witness, Repaired, erratum.ID+" repair")
		if err != nil {
			return err
		}
		planned.repair = &repair
	}
	if erratum.Kind.Counts() {
		if planned.printed, err = p.addAsPrinted(paper, erratum); err != nil {
			return err
		}
	}
	for i, check := range erratum.Defended {
		if p.skips(check) {
			continue
		}
		t, err := p.addDefence(paper, erratum, check, fmt.Sprint(" defence ", i))
		if err != nil {
			return err
		}
		planned.defended = append(planned.defended, t)
	}
	return nil
}

func (e Erratum) hasRepair() bool { return !e.Unrepaired && e.Witness.Only != Printed }

// addWithout adds a check of the uncorrected property, with every repair but the erratum's.
func (p *Plan) addWithout(erratum Erratum, check Check, role string) (task, error) {
	check.Without = append(slices.Clip(check.Without), erratum.ID)
	// A search that is meant to fail ends soonest alone.
	check.Corrected, check.Group = "", "fails "+check.Property
	return p.add(check, Repaired, erratum.ID+role)
}

func (p *Plan) addDefence(paper Paper, erratum Erratum, check Check, role string) (task, error) {
	if check.Only != Printed {
		return p.addWithout(erratum, check, role)
	}
	check.Group = "fails " + check.Property
	t, err := p.draft(check, Printed, paper.typosBesides(erratum), erratum.ID+role)
	if err == nil {
		p.enlist(&t)
	}
	return t, err
}

func (e erratumPlan) judge() ErratumResult {
	result := ErratumResult{ID: e.erratum.ID, Kind: e.erratum.Kind, Title: e.erratum.Title}
	if e.witness == nil {
		result.Witness = Evidence{Verdict: explore.NotCheckable, Why: "it is withdrawn"}
		return result
	}
	result.Witness = e.witness.evidence()
	result.Surprises = mustRefute("the witness", result.Witness)
	if e.repair != nil {
		result.Repaired = new(e.repair.evidence())
		result.Surprises = append(result.Surprises, mustHold(*result.Repaired)...)
	}
	if e.printed != nil {
		e.judgeAsPrinted(&result)
	}
	for _, t := range e.defended {
		defence := t.evidence()
		result.Defended = append(result.Defended, defence)
		if e.erratum.Kind == Ambiguity {
			result.Surprises = append(result.Surprises, mustHold(defence)...)
		} else if defence.Verdict == explore.Holds || defence.Verdict == explore.Sampled {
			result.Surprises = append(result.Surprises, fmt.Sprintf("the defence %v works, so this is at most an ambiguity", defence))
		} else {
			result.Surprises = append(result.Surprises, mustRefute("the defence", defence)...)
		}
	}
	if e.erratum.Kind == Flaw && e.erratum.Defence == "" {
		result.Lacks = append(result.Lacks, "the authors' best defence is not recorded")
	}
	return result
}

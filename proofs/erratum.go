package proofs

import (
	"fmt"
	"slices"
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
	// BuildsOn lists repairs without which this one has no effect. The test of its
	// cause adds them too, and the witness must still fail with just those.
	BuildsOn []string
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

// lacks lists what the record of a flaw leaves out.
func (p Paper) lacks(e Erratum) (lacks []string) {
	if e.Kind != Flaw {
		return nil
	}
	if e.Defence == "" {
		lacks = append(lacks, "the authors' best defence is not recorded")
	}
	named := slices.DeleteFunc(slices.Clone(p.mainClaims()), func(c Claim) bool { return !slices.Contains(e.Claims, c.ID) })
	witnessed := func(c Claim) bool {
		return slices.ContainsFunc(c.Checks, func(check Check) bool {
			return !check.Aside && (check.Property == e.Witness.Property || (e.AsPrinted != nil && check.Property == e.AsPrinted.Property))
		})
	}
	if len(named) > 0 && !slices.ContainsFunc(named, witnessed) {
		lacks = append(lacks, fmt.Sprintf("it names %s, which is not checked by its witness's property %q", named[0].ID, e.Witness.Property))
	}
	return lacks
}

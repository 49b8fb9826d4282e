package proofs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore"
)

type erratumPlan struct {
	erratum                  Erratum
	witness, repair, printed *task
	defended                 []task
	lacks                    []string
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
	planned := erratumPlan{erratum: erratum, lacks: paper.lacks(erratum)}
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

func withdrawnWitness() Evidence {
	return Evidence{Verdict: explore.NotCheckable, Why: "it is withdrawn"}
}

// withRepair tells a stored run that passes with the repair from one that the repaired code cannot take.
func (r *Registry) withRepair(repair task, witness *explore.Trace) Evidence {
	e := repair.evidence()
	if e.Method != BySchedule || e.Verdict != explore.NotCheckable || witness == nil {
		return e
	}
	switch r.rerun(e.Origin, witness, e.Property) {
	case runPasses:
		e.Method, e.Verdict, e.Why, e.Transitions = ByReplay, explore.Sampled, "the same run passes", int64(len(witness.Steps))
	case runFails:
		e.Method, e.Verdict, e.Why = ByReplay, explore.Violated, "the same run fails at an earlier step"
	case runDiverges:
	}
	return e
}

func (e erratumPlan) judge(registry *Registry) ErratumResult {
	result := ErratumResult{ID: e.erratum.ID, Kind: e.erratum.Kind, Title: e.erratum.Title, Lacks: e.lacks}
	if e.witness == nil {
		result.Witness = withdrawnWitness()
		return result
	}
	result.Witness = e.witness.evidence()
	result.Surprises = mustRefute("the witness", result.Witness)
	if e.repair != nil {
		result.Repaired = new(registry.withRepair(*e.repair, result.Witness.Trace))
		result.Surprises = append(result.Surprises, mustHold(*result.Repaired)...)
	}
	if e.printed != nil {
		e.judgeAsPrinted(&result)
	}
	for _, t := range e.defended {
		defence := t.evidence()
		result.Defended = append(result.Defended, defence)
		switch {
		case e.erratum.Kind == Ambiguity:
			result.Surprises = append(result.Surprises, mustHold(defence)...)
		case defence.Verdict == explore.Holds || defence.Verdict == explore.Sampled:
			result.Surprises = append(result.Surprises, fmt.Sprintf("the defence %v works, so this is at most an ambiguity", defence))
		default:
			result.Surprises = append(result.Surprises, mustRefute("the defence", defence)...)
		}
	}
	return result
}

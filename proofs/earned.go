package proofs

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// dueLines returns the lines of a claim that do something, less its exceptions.
func (r *Registry) dueLines(paper Paper, claim Claim) (map[Reading][]model.Line, error) {
	lines, err := r.Lines(claim.Lines...)
	if err != nil {
		return nil, err
	}
	for address, why := range claim.Except {
		if why == "" {
			return nil, fmt.Errorf("the exception of %s gives no reason", address)
		}
	}
	excepted, err := r.Lines(slices.Sorted(maps.Keys(claim.Except))...)
	if err != nil {
		return nil, err
	}
	replaced, err := r.Lines(paper.Replaced...)
	lines = slices.DeleteFunc(lines, func(l model.Line) bool { return l.Passive() || slices.Contains(excepted, l) })
	kept := slices.DeleteFunc(slices.Clone(lines), func(l model.Line) bool { return slices.Contains(replaced, l) })
	return map[Reading][]model.Line{Printed: lines, Repaired: kept}, err
}

// watch has the task's search look out for those of the situations that its system declares.
func (t task) watch(situations []string) error {
	for _, name := range situations {
		kind, declared := t.kinds[name]
		if declared && kind != model.Reachability {
			return fmt.Errorf("the situation %q is no milestone", name)
		}
		if declared && t.check.exhaustive() && !slices.Contains(t.job.situations, name) {
			t.job.situations = append(t.job.situations, name)
		}
	}
	return nil
}

// standing is what one searched instance that holds does for its claim.
type standing struct {
	task
	evidence   Evidence
	controlled bool
	// missed are the lines and situations that it could have reached and did not.
	missed []string
}

func (s standing) earns() bool { return s.controlled && len(s.missed) == 0 }

// distance orders instances by how little they lack, and then by how little they leave out.
func (s standing) distance() []int {
	uncontrolled := 1
	if s.controlled {
		uncontrolled = 0
	}
	return []int{min(1, len(s.missed)), uncontrolled, len(s.missed), len(s.evidence.Narrower)}
}

func (s standing) lack() string {
	var lacks []string
	if !s.controlled {
		lacks = append(lacks, "has no control that fails on that same instance")
	}
	if len(s.missed) > 0 {
		lacks = append(lacks, "does not reach "+strings.Join(s.missed, ", "))
	}
	return fmt.Sprintf("%v %s", s.evidence, strings.Join(lacks, ", and "))
}

// unmet lists the lines and situations that are due and were not reached.
func unmet(lines []model.Line, situations []string, ran func(model.Line) bool, met func(string) bool) (missed []string) {
	var figure *model.Figure
	for _, line := range lines {
		if ran(line) {
			continue
		}
		if line.Figure() == figure {
			missed[len(missed)-1] += " " + line.Label()
		} else {
			figure, missed = line.Figure(), append(missed, line.String())
		}
	}
	for _, name := range situations {
		if !met(name) {
			missed = append(missed, strconv.Quote(name))
		}
	}
	return missed
}

func (t task) ran(line model.Line) bool { return t.job.findings.Coverage[line.String()] > 0 }

func (t task) met(situation string) bool { return t.job.findings.Situations[situation] }

// standing asks of an instance the lines and situations of the claim that belong to
// its protocol: those of each figure that some instance of the protocol runs, and
// those that some instance of it declares.
func (c claimPlan) standing(reading Reading, at int) standing {
	t := c.checks[reading][at]
	s := standing{task: t, evidence: t.evidence()}
	s.controlled = slices.ContainsFunc(c.controls[reading], func(weak control) bool { return weak.of[at] != "" && fails(weak.evidence()) })
	akin := slices.DeleteFunc(slices.Clone(c.checks[reading]), func(other task) bool {
		return other.check.Protocol != t.check.Protocol || (other.check.Enumerate == nil) != (t.check.Enumerate == nil)
	})
	ran := func(line model.Line) bool {
		return t.ran(line) || !slices.ContainsFunc(akin, func(other task) bool { return slices.ContainsFunc(line.Figure().Lines(), other.ran) })
	}
	met := func(name string) bool {
		return t.met(name) || !slices.ContainsFunc(akin, func(other task) bool {
			_, declared := other.kinds[name]
			return declared || other.met(name)
		})
	}
	s.missed = unmet(c.lines[reading], c.claim.Situations, ran, met)
	for _, premise := range s.evidence.Unreached {
		if !slices.Contains(s.missed, strconv.Quote(premise)) {
			s.missed = append(s.missed, strconv.Quote(premise))
		}
	}
	return s
}

// lacks says what keeps a claim that no check violates from holding, or else with what caveats it holds.
func (c claimPlan) lacks(reading Reading) (lacks, caveats []string) {
	var properties []string
	standings := map[string][]standing{}
	for at, t := range c.checks[reading] {
		if t.check.Aside || t.check.Schedule != "" || c.isPremise(t, reading) {
			continue
		}
		if !slices.Contains(properties, t.property) {
			properties = append(properties, t.property)
		}
		if t.check.exhaustive() && t.evidence().Verdict == explore.Holds {
			standings[t.property] = append(standings[t.property], c.standing(reading, at))
		}
	}
	if len(properties) == 0 {
		return []string{"every check is an aside"}, nil
	}
	var earning []standing
	for _, property := range properties {
		all := standings[property]
		if len(all) == 0 {
			lacks = append(lacks, fmt.Sprintf("no instance of %q is searched whole", property))
			continue
		}
		best := slices.MinFunc(all, func(a, b standing) int { return slices.Compare(a.distance(), b.distance()) })
		if !best.earns() {
			lacks = append(lacks, best.lack())
		}
		caveats = append(caveats, best.evidence.Narrower...)
		earning = append(earning, slices.DeleteFunc(all, func(s standing) bool { return !s.earns() })...)
	}
	if len(lacks) == 0 {
		lacks = c.lacksTogether(reading, earning)
	}
	if len(lacks) > 0 {
		return lacks, nil
	}
	for address, why := range c.claim.Except {
		caveats = append(caveats, fmt.Sprintf("%s is not run: %s", address, why))
	}
	slices.Sort(caveats)
	return nil, slices.Compact(caveats)
}

// lacksTogether finds what belongs to no protocol that has an instance which counts.
func (c claimPlan) lacksTogether(reading Reading, earning []standing) []string {
	ran := func(line model.Line) bool {
		return slices.ContainsFunc(earning, func(s standing) bool { return s.ran(line) })
	}
	met := func(name string) bool {
		return slices.ContainsFunc(earning, func(s standing) bool { return s.met(name) })
	}
	if missed := unmet(c.lines[reading], c.claim.Situations, ran, met); len(missed) > 0 {
		return []string{"no instance with a control reaches " + strings.Join(missed, ", ")}
	}
	// A paper with no figures has only the premises of its properties to go by.
	cites := func(s standing) bool {
		return s.evidence.Method == BySearch && len(c.claim.Lines)+len(s.job.findings.Coverage) > 0
	}
	if len(c.lines[reading])+len(c.claim.Situations) == 0 && slices.ContainsFunc(earning, cites) {
		return []string{"it names no line and no situation that an instance must reach"}
	}
	return nil
}

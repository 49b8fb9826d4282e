package proofs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/model"
)

// Selection says what to check.
type Selection struct {
	// Names are papers, claims and errata. None means everything.
	Names []string `json:"names,omitempty"`
	// Full adds the larger instances and runs.
	Full bool `json:"full,omitempty"`
	// Plots also measures the plots of whole papers.
	Plots bool `json:"plots,omitempty"`
}

// Plan is the searches and simulations that a selection needs, each listed once.
type Plan struct {
	registry  *Registry
	selection Selection
	jobs      []*job
	byKey     map[string]*job
	claims    []claimPlan
	errata    []erratumPlan
	plots     []plotPlan
}

// task is a check under one reading, and the job that answers it.
type task struct {
	check    Check
	reading  Reading
	property string
	job      *job
	// servers and kinds describe the system, if the check has one.
	servers int
	kinds   map[string]model.PropertyKind
}

type claimPlan struct {
	claim    Claim
	checks   map[Reading][]task
	controls map[Reading][]control
	// lines are those that an instance must run.
	lines map[Reading][]model.Line
}

func (c claimPlan) tasks() []task {
	tasks := slices.Concat(c.checks[Printed], c.checks[Repaired])
	for _, control := range slices.Concat(c.controls[Printed], c.controls[Repaired]) {
		tasks = append(tasks, control.task)
	}
	return tasks
}

type plotPlan struct {
	plot   Plot
	gauges map[*Check]task
}

// Plan works out the jobs of a selection. It reports any check that cannot be built.
func (r *Registry) Plan(selection Selection) (*Plan, error) {
	known := slices.Concat(names(r.Papers, func(p Paper) string { return p.Key }), names(r.Claims(), claimID), names(r.Errata(), erratumID))
	for _, name := range selection.Names {
		if !slices.Contains(known, name) {
			return nil, suggest.Unknown("paper, claim or erratum", name, known)
		}
	}
	p := &Plan{registry: r, selection: selection, byKey: map[string]*job{}}
	for _, paper := range r.Papers {
		if err := p.addPaper(paper); err != nil {
			return nil, err
		}
	}
	if len(p.claims)+len(p.errata) == 0 {
		return nil, fmt.Errorf("there is no claim to check in %s", cmp.Or(strings.Join(selection.Names, ", "), "this registry"))
	}
	return p, nil
}

func (p *Plan) addPaper(paper Paper) error {
	whole := len(p.selection.Names) == 0 || slices.Contains(p.selection.Names, paper.Key)
	for _, claim := range paper.Claims {
		if whole || slices.Contains(p.selection.Names, claim.ID) {
			if err := p.addClaim(paper, claim); err != nil {
				return fmt.Errorf("%s: %w", claim.ID, err)
			}
		}
	}
	for _, erratum := range paper.Errata {
		if whole || slices.Contains(p.selection.Names, erratum.ID) {
			if err := p.addErratum(paper, erratum); err != nil {
				return fmt.Errorf("%s: %w", erratum.ID, err)
			}
		}
	}
	for _, plot := range paper.Plots {
		if whole && p.selection.Plots {
			if err := p.addPlot(plot); err != nil {
				return fmt.Errorf("%s: %w", plot.ID, err)
			}
		}
	}
	return nil
}

func (p *Plan) skips(check Check) bool { return check.Full && !p.selection.Full }

func (p *Plan) addClaim(paper Paper, claim Claim) (err error) {
	planned := claimPlan{claim: claim, checks: map[Reading][]task{}, controls: map[Reading][]control{}}
	if planned.lines, err = p.registry.dueLines(paper, claim); err != nil {
		return err
	}
	for _, reading := range []Reading{Printed, Repaired} {
		for i, check := range claim.Checks {
			if p.skips(check) || !check.appliesTo(reading) {
				continue
			}
			t, err := p.add(check, reading, fmt.Sprint(claim.ID, " check ", i, " ", reading))
			if err != nil {
				return err
			}
			if err := t.watch(claim.Situations); err != nil {
				return err
			}
			planned.checks[reading] = append(planned.checks[reading], t)
		}
	}
	if err := p.addControls(&planned); err != nil {
		return err
	}
	p.claims = append(p.claims, planned)
	return nil
}

func (c Check) appliesTo(reading Reading) bool { return cmp.Or(c.Only, reading) == reading }

func (c Check) propertyUnder(reading Reading) string {
	if reading == Repaired {
		return cmp.Or(c.Corrected, c.Property)
	}
	return c.Property
}

func (p *Plan) addPlot(plot Plot) (err error) {
	planned := plotPlan{plot, map[*Check]task{}}
	for i, series := range plot.Series {
		for j, point := range series.Points {
			if point.Gauge == nil || p.skips(*point.Gauge) {
				continue
			}
			if planned.gauges[point.Gauge], err = p.add(*point.Gauge, Repaired, fmt.Sprint(plot.ID, " series ", i, " point ", j)); err != nil {
				return err
			}
		}
	}
	p.plots = append(p.plots, planned)
	return nil
}

// add finds or makes the job of a check. place names an enumeration, whose code cannot be compared.
func (p *Plan) add(check Check, reading Reading, place string) (task, error) {
	repairs, err := p.registry.Repairs(reading, check.Without...)
	if err != nil {
		return task{}, err
	}
	t, err := p.draft(check, reading, repairs, place)
	if err == nil {
		p.enlist(&t)
	}
	return t, err
}

// draft makes a task with a job of its own, which is not yet part of the plan.
func (p *Plan) draft(check Check, reading Reading, repairs []string, place string) (t task, err error) {
	t = task{check: check, reading: reading, property: check.propertyUnder(reading)}
	if p.selection.Full && check.Runs > 0 {
		check.Runs = max(check.Runs, check.FullRuns)
	}
	t.job = &job{key: place, check: check, origin: explore.Origin{
		Protocol: check.Protocol, Args: strings.Fields(check.Args), Reading: string(reading), Repairs: repairs,
		Properties: []string{t.property}, Arbitrary: check.Arbitrary, Plain: check.Plain, Simulated: check.Simulated,
	}}
	if check.Enumerate != nil {
		return t, nil
	}
	instance, err := p.build(t.job.origin, check)
	if err != nil {
		return t, err
	}
	if instance.System.Property(t.property) == nil {
		return t, fmt.Errorf("%s %s does not declare the property %q", check.Protocol, check.Args, t.property)
	}
	t.servers, t.kinds = len(instance.System.Servers()), map[string]model.PropertyKind{}
	for _, property := range instance.System.Properties() {
		t.kinds[property.Name()] = property.Kind()
	}
	t.job.key = sharingKey(&t.job.origin, instance, check)
	return t, nil
}

// enlist adds a drafted task's job to the plan, or has an equal job answer it too.
func (p *Plan) enlist(t *task) {
	shared := p.byKey[t.job.key]
	if shared == nil {
		p.byKey[t.job.key], p.jobs = t.job, append(p.jobs, t.job)
		return
	}
	if t.job = shared; !slices.Contains(shared.origin.Properties, t.property) {
		shared.origin.Properties = append(shared.origin.Properties, t.property)
	}
}

func (p *Plan) build(origin explore.Origin, check Check) (*Instance, error) {
	if check.Runs == 0 {
		return p.registry.Build(origin)
	}
	s := p.registry.newSampler(origin, Simulation{Vary: check.Vary})
	_, err := s.firstScenario()
	return s.instance, err
}

// sharingKey is equal for checks that one job can answer. It narrows the origin's
// repairs to those that matter, so that a shared job is right for each of its checks.
func sharingKey(origin *explore.Origin, instance *Instance, check Check) string {
	// Parameters that vary may ask about other repairs than the first run's did.
	varied := check.Vary.String()
	if varied == "" {
		*origin = instance.Origin
	}
	if check.Schedule != "" {
		check.Group = origin.Properties[0]
	}
	return fmt.Sprintf("%s %v %v %v %v %v %q %d %d %s %q", origin.Protocol, origin.Args, origin.Repairs,
		origin.Arbitrary, origin.Plain, origin.Simulated, check.Group, check.Runs, check.MaxSteps, varied, check.Schedule)
}

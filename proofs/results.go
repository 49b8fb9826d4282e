package proofs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
)

// ResultsFormat is the version of the JSON form of [Results] that this release writes.
const ResultsFormat = 1

// Results are the verdicts of a plan.
type Results struct {
	Format    int       `json:"format"`
	Selection Selection `json:"selection"`
	// Papers sums up each paper that was checked whole.
	Papers []Summary `json:"papers,omitempty"`
	// Claims has each claim under the printed reading and then under the repaired one.
	Claims []ClaimResult   `json:"results"`
	Errata []ErratumResult `json:"errata"`
	Plots  []PlotResult    `json:"plots,omitempty"`
	// Coverage counts how often each line ran: distinct local steps in a search, steps in a simulation.
	Coverage map[string]int `json:"coverage,omitempty"`
}

// ClaimResult is the verdict on one claim under one reading.
type ClaimResult struct {
	Claim     string  `json:"claim"`
	Reading   Reading `json:"reading"`
	Statement string  `json:"statement"`
	// Corrected is set if the statement is not the paper's.
	Corrected bool            `json:"corrected,omitempty"`
	Verdict   explore.Verdict `json:"verdict"`
	Instances []Evidence      `json:"instances"`
	Controls  []Evidence      `json:"controls,omitempty"`
	// Errata are those that make it violated under this reading.
	Errata []string `json:"errata"`
	// Reason is why it is not checkable.
	Reason string `json:"reason,omitempty"`
	// Lacks says why it is sampled, and does not hold.
	Lacks []string `json:"lacks,omitempty"`
	// Caveats are the lines left out, and where an instance that it holds by is narrower than the paper.
	Caveats []string `json:"caveats,omitempty"`
	// Surprises say how the outcome differs from the recorded one.
	Surprises []string `json:"surprises,omitempty"`
}

// ErratumResult is an erratum's witness, without its repair and with it.
type ErratumResult struct {
	ID       string    `json:"id"`
	Kind     Kind      `json:"kind"`
	Title    string    `json:"title"`
	Witness  Evidence  `json:"witness"`
	Repaired *Evidence `json:"repaired,omitempty"`
	// Printed is the witness as printed, with typos mended. Cause is what became of
	// it once only this repair was added.
	Printed *Evidence `json:"printed,omitempty"`
	Cause   *Evidence `json:"cause,omitempty"`
	// Defended has the runs of the authors' best defence.
	Defended []Evidence `json:"defended,omitempty"`
	// Lacks lists what the record of the erratum leaves out.
	Lacks     []string `json:"lacks,omitempty"`
	Surprises []string `json:"surprises,omitempty"`
}

// PlotResult is a [Plot] with its gauges measured.
type PlotResult struct {
	ID     string         `json:"id"`
	Title  string         `json:"title"`
	XLabel string         `json:"xLabel"`
	YLabel string         `json:"yLabel"`
	Series []SeriesResult `json:"series"`
}

// SeriesResult is one line of a plot.
type SeriesResult struct {
	Name   string        `json:"name"`
	Points []PointResult `json:"points"`
}

// PointResult is a measured point, or one of a bound if it has no evidence.
type PointResult struct {
	X        float64   `json:"x"`
	Y        float64   `json:"y"`
	Evidence *Evidence `json:"evidence,omitempty"`
}

// Surprises lists every outcome that differs from the recorded one.
func (r *Results) Surprises() []string {
	var all []string
	for _, c := range r.Claims {
		for _, surprise := range c.Surprises {
			all = append(all, fmt.Sprintf("%s, %s: %s", c.Claim, c.Reading, surprise))
		}
	}
	for _, e := range r.Errata {
		for _, surprise := range e.Surprises {
			all = append(all, e.ID+": "+surprise)
		}
	}
	return all
}

// EachEvidence visits all evidence, with a name for it that is unique and fit for a file.
func (r *Results) EachEvidence(visit func(name string, e *Evidence)) {
	flat := strings.NewReplacer("/", "-", " ", "-").Replace
	for _, c := range r.Claims {
		for i := range c.Instances {
			visit(flat(fmt.Sprintf("%s %s %d", c.Claim, c.Reading, i+1)), &c.Instances[i])
		}
		for i := range c.Controls {
			role := "control"
			if c.Reading == Printed {
				role = "printed control"
			}
			visit(flat(fmt.Sprintf("%s %s %d", c.Claim, role, i+1)), &c.Controls[i])
		}
	}
	for i := range r.Errata {
		e := &r.Errata[i]
		if visit(flat(e.ID), &e.Witness); e.Repaired != nil {
			visit(flat(e.ID+" repaired"), e.Repaired)
		}
		if e.Printed != nil {
			visit(flat(e.ID+" printed"), e.Printed)
		}
		if e.Cause != nil {
			visit(flat(e.ID+" cause"), e.Cause)
		}
		for j := range e.Defended {
			visit(flat(fmt.Sprintf("%s defence %d", e.ID, j+1)), &e.Defended[j])
		}
	}
	for _, plot := range r.Plots {
		for i, series := range plot.Series {
			for j, point := range series.Points {
				if point.Evidence != nil {
					visit(flat(fmt.Sprintf("%s %d %d", plot.ID, i+1, j+1)), point.Evidence)
				}
			}
		}
	}
}

// String names the instance, as in "multiwriter n=4 f=1 (regular)".
func (e Evidence) String() string {
	name := strings.TrimSpace(e.Protocol + " " + e.Bounds)
	if e.Property != "" {
		name += " (" + e.Property + ")"
	}
	return name
}

// evidence is the task's share of its finished job.
func (t task) evidence() Evidence {
	all := t.job.findings.Evidence
	return t.own(all[slices.IndexFunc(all, func(e Evidence) bool { return e.Property == t.property })])
}

// own words a job's evidence as the task asked for it.
func (t task) own(e Evidence) Evidence {
	e.Reading = string(t.reading)
	if t.check.Enumerate == nil {
		e.Bounds = cmp.Or(strings.TrimSpace(t.check.Args+" "+t.check.Vary.String()), e.Bounds)
	}
	if t.check.Note != "" {
		e.Notes = append([]string{t.check.Note}, e.Notes...)
	}
	if e.Trace != nil {
		trace := *e.Trace
		trace.Origin.Reading = e.Reading
		e.Trace = &trace
	}
	return e
}

func (p *Plan) results() *Results {
	results := &Results{Format: ResultsFormat, Selection: p.selection, Claims: []ClaimResult{}, Errata: []ErratumResult{}, Coverage: map[string]int{}}
	for _, c := range p.claims {
		results.Claims = append(results.Claims, p.judge(c, Printed), p.judge(c, Repaired))
	}
	for _, e := range p.errata {
		results.Errata = append(results.Errata, e.judge(p.registry))
	}
	results.Papers = p.summaries(results)
	for _, plot := range p.plots {
		results.Plots = append(results.Plots, plot.measure())
	}
	for _, j := range p.jobs {
		for line, count := range j.findings.Coverage {
			results.Coverage[line] += count
		}
	}
	return results
}

func (p plotPlan) measure() PlotResult {
	result := PlotResult{ID: p.plot.ID, Title: p.plot.Title, XLabel: p.plot.XLabel, YLabel: p.plot.YLabel}
	for _, series := range p.plot.Series {
		line := SeriesResult{Name: series.Name}
		for _, point := range series.Points {
			if t, measured := p.gauges[point.Gauge]; measured {
				e := t.evidence()
				e.Trace = nil
				line.Points = append(line.Points, PointResult{point.X, float64(e.Peaks[t.property]), &e})
			} else if point.Gauge == nil {
				line.Points = append(line.Points, PointResult{X: point.X, Y: point.Y})
			}
		}
		result.Series = append(result.Series, line)
	}
	return result
}

package conform

import (
	"context"
	"errors"
	"slices"

	"github.com/regspec/regspec/cli/internal/child"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

// Result is what became of an implementation or of a log.
type Result struct {
	// Verdict is sampled if it conforms.
	Verdict  explore.Verdict `json:"verdict"`
	Protocol string          `json:"protocol"`
	Args     []string        `json:"args"`
	// Differs is set if some step is not the specification's, and Breaks if some history is wrong.
	Differs bool `json:"differs"`
	Breaks  bool `json:"breaks"`
	// Errata are those of all the findings.
	Errata    []string  `json:"errata"`
	Findings  []Finding `json:"findings"`
	Witnesses []Witness `json:"witnesses,omitempty"`
	Declined  []Refusal `json:"declined,omitempty"`
	Runs      Runs      `json:"runs,omitzero"`
	// Steps were judged. They ran so many Lines, and not the Unreached ones. The covering runs take so many Paths.
	Steps     int64    `json:"steps"`
	Lines     int      `json:"lines"`
	Unreached []string `json:"unreached,omitempty"`
	Paths     int      `json:"paths,omitempty"`
	// Entries are the lines of a log that were read.
	Entries int64 `json:"entries,omitempty"`
	// Why says what cut the test short.
	Why     string         `json:"why,omitempty"`
	Failure *child.Failure `json:"failure,omitempty"`
}

// Runs counts the runs of each kind.
type Runs struct {
	Errata int `json:"errata"`
	Cover  int `json:"cover"`
	Random int `json:"random"`
}

// Outcome is what became of an erratum's run.
type Outcome string

// The outcomes. An erratum is Hidden if no run was found in which messages show it.
const (
	Passes   Outcome = "passes"
	Differs  Outcome = "differs"
	Hidden   Outcome = "hidden"
	Declined Outcome = "declined"
)

// Witness is an erratum's run.
type Witness struct {
	Erratum string   `json:"erratum"`
	Args    []string `json:"args,omitempty"`
	Outcome Outcome  `json:"outcome"`
}

// Refusal is an instance that a node declined.
type Refusal struct {
	Args []string `json:"args"`
	Why  string   `json:"why"`
}

// Finding is a run that differs from the specification, breaks the register, or both.
type Finding struct {
	// Errata are those without whose repairs the specification does the same.
	Errata []string `json:"errata"`
	// Besides explain the run only up to the Difference.
	Besides    []string    `json:"besides,omitempty"`
	Args       []string    `json:"args"`
	Difference *Difference `json:"difference,omitempty"`
	// Breaks says why the history is not of the Level.
	Level  string         `json:"level,omitempty"`
	Breaks string         `json:"breaks,omitempty"`
	Trace  *explore.Trace `json:"trace,omitempty"`
}

// Difference is a step that the specification does not allow.
type Difference struct {
	// Step is its number in a run. In a log, Line is the first that cannot be explained, and Step that of its input.
	Step    int    `json:"step"`
	Line    int    `json:"line,omitempty"`
	Key     string `json:"key,omitempty"`
	Process string `json:"process"`
	Input   Said   `json:"input"`
	Did     []Said `json:"did"`
	// Why is set if the input itself is impossible.
	Why     string        `json:"why,omitempty"`
	Allowed []Alternative `json:"allowed"`
}

// Said is an event or an act, in words and as a line.
type Said struct {
	Text string `json:"text"`
	Line string `json:"line"`
}

// Alternative is one thing that the specification may do in a step.
type Alternative struct {
	Does  []Said   `json:"does"`
	Lines []string `json:"lines"`
}

func newResult(d *proofs.Deployment) *Result {
	return &Result{Verdict: explore.Sampled, Protocol: d.Origin.Protocol, Args: d.Origin.Args, Errata: []string{}, Findings: []Finding{}}
}

func (r *Result) add(f Finding) {
	r.Verdict, r.Findings = explore.Violated, append(r.Findings, f)
	r.Differs, r.Breaks = r.Differs || f.Difference != nil, r.Breaks || f.Breaks != ""
	for _, id := range f.Errata {
		if !slices.Contains(r.Errata, id) {
			r.Errata = append(r.Errata, id)
		}
	}
}

func (r *Result) cutShort(why error) {
	switch r.Why = why.Error(); {
	case errors.Is(why, context.DeadlineExceeded):
		r.Why = "the time ran out"
	case errors.Is(why, context.Canceled):
		r.Why = "it was interrupted"
	}
	if r.Verdict != explore.Violated {
		r.Verdict = explore.Incomplete
	}
}

// Package proofs binds each claim of a paper to protocols, instances and a
// method, and runs those checks. The command line and go test run the same [Registry].
//
// Every claim is checked under two readings. [Printed] is the paper's text, and
// [Repaired] is the text with the repair of every [Erratum]. No verdict is
// written down: a claim is expected to be violated exactly where an erratum
// names it, and any other outcome is a surprise. A [Claim] holds only on an
// instance where it could have failed, and an erratum must be the paper's own fault.
package proofs

import (
	"context"
	"io/fs"

	"github.com/regspec/regspec/gen"
	"github.com/regspec/regspec/model"
)

// Paper is one paper's protocols, claims and errata.
type Paper struct {
	// Key starts the id of each of its claims, errata and figures.
	Key            string
	Title, Authors string
	Figures        []*model.Figure
	// Replaced are lines or figures that the repaired reading does not run, because a
	// repair takes them out or stands in for them. Only as printed must a claim reach them.
	Replaced []string
	// Sources are the Go files that cite its lines and state its claims.
	Sources   []Source
	Protocols []Protocol
	Claims    []Claim
	Errata    []Erratum
	Plots     []Plot
}

// Source is the embedded Go files of one folder.
type Source struct {
	// Dir is the folder's path in its module, as in "spec/coded".
	Dir   string
	Files fs.FS
}

// Reading is a version of a paper.
type Reading string

// The readings.
const (
	Printed  Reading = "printed"
	Repaired Reading = "repaired"
)

// Claim is a numbered statement of a paper.
//
// It holds if each property of its checks has a searched instance that reaches its
// Lines and Situations, and a control that fails on that same instance. With less
// it is sampled, and [ClaimResult.Lacks] says what is missing.
type Claim struct {
	// ID is paper/claim, as in "space/lemma-6".
	ID string
	// Statement fits a table's column, and Corrected replaces it under the repaired reading.
	Statement, Corrected string
	// Main marks a main theorem. In a paper that marks none, every theorem is one.
	Main bool
	// Lines are the lines that it speaks of, as in "coded/alg3:93" or "coded/alg3:90-93".
	Lines []string
	// Except says of some of those lines why no instance can run them.
	Except map[string]string
	// Situations name the milestones that it speaks of, such as a second write or a wrap-around.
	Situations []string
	Checks     []Check
	// Weakenings derive controls from the checks.
	Weakenings []Weakening
	// Controls break an assumption, and must be violated under the repaired reading.
	// One counts towards holds if it differs from a check as a [Weakening] would.
	Controls []Check
	// NotCheckable says why no finite instance says anything, for a claim with no checks.
	NotCheckable string
}

// Check is one property on one instance. It is a search unless it has Runs, a
// Schedule or Enumerate.
//
// Checks that agree on the instance, the method, the Group and the repairs that
// the protocol asks about share one search or one set of runs.
type Check struct {
	Protocol string
	// Args are the parameters, as in "n=4 f=1 clients=W,R".
	Args string
	// Property is what must hold, and Corrected replaces it under the repaired reading.
	Property, Corrected string
	// Note says what the instance is for, or what a control breaks.
	Note string
	// Arbitrary starts from every configuration, and Plain turns the model's reductions off.
	Arbitrary, Plain bool
	// Without lists errata whose repairs stay off under the repaired reading.
	Without []string
	// Only limits the check to one reading.
	Only Reading
	// Full leaves the check to the full profile.
	Full bool
	// Group keeps a check out of a search that its monitor would make larger.
	Group string
	// Aside marks a check of something next to the claim. It must not be violated,
	// but it needs no control, and shows neither that the claim holds nor that an erratum breaks it.
	Aside bool

	// Runs makes this a simulation of that many seeded runs, or of FullRuns in the
	// full profile. Vary draws parameters, and MaxSteps cuts each run short.
	Runs, FullRuns int
	Vary           gen.Space
	MaxSteps       int

	// Schedule is a stored counterexample, as `replay --format schedule` prints it.
	// Where it does not replay it says nothing. Set Simulated if a simulation found it.
	Schedule  string
	Simulated bool

	// Enumerate checks a finite domain with its own code. It needs no Protocol,
	// and should return when ctx ends.
	Enumerate func(ctx context.Context, setup *Setup) (Enumeration, error)

	// state is set if the enumeration is a [Proof].
	state func(*Setup) Arithmetic
}

// Enumeration is the result of [Check.Enumerate].
type Enumeration struct {
	// Domain says what was enumerated, and Cases how many there were.
	Domain string
	Cases  int64
	// Sampled is set if the cases were drawn, and are not the whole domain.
	Sampled bool
	// Counterexample is empty if the statement held.
	Counterexample string
	// Schedule, if set, is a run of the check's protocol that violates its property.
	Schedule string
	Peaks    map[string]int
	Coverage model.Coverage
	// Situations are those of the claim that some case met.
	Situations []string
}

// Plot is measured quantities beside their bounds.
type Plot struct {
	// ID is paper/name.
	ID                    string
	Title, XLabel, YLabel string
	Series                []Series
}

// Series is one line of a plot.
type Series struct {
	Name   string
	Points []Point
}

// Point is the peak of a gauge under the repaired reading, or, if it has no
// Gauge, the value Y of a bound.
type Point struct {
	X, Y  float64
	Gauge *Check
}

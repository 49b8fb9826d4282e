package proofs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs/internal/linear"
)

// ByProof is the method of an [Arithmetic] statement.
const ByProof Method = "proof"

// Arithmetic says that all whole numbers from 0 up which meet Given also meet Then.
// Its proof is of that arithmetic, and not of the protocol that counts on it.
type Arithmetic struct {
	// Thresholds are the protocol's own, which Given and Then use by name.
	Thresholds []*model.Threshold
	// Given and Then are comparisons of sums (see [model.ParseSum]) with commas
	// between them, as in "n > 3f, 1 <= k <= n-2f".
	Given, Then string
	// Tight lists moves of a threshold that must make the statement false, as in
	// "quorum-1". They are its controls.
	Tight []string
}

// Check returns the check that proves the statement, under the name of a property.
func (a Arithmetic) Check(property string) Check {
	return Proof(property, func(*Setup) Arithmetic { return a })
}

// Proof is [Arithmetic.Check] for a statement that depends on the repairs or on a mutant.
func Proof(property string, state func(*Setup) Arithmetic) Check {
	return Check{Property: property, state: state, Enumerate: func(ctx context.Context, setup *Setup) (Enumeration, error) {
		statement, domain, err := state(setup).parse(setup)
		if err != nil {
			return Enumeration{}, err
		}
		decision, err := statement.Decide(ctx)
		return Enumeration{Domain: domain, Cases: int64(decision.Steps), Counterexample: decision.Counterexample}, err
	}}
}

// parse also returns the statement in words.
func (a Arithmetic) parse(setup *Setup) (linear.Statement, string, error) {
	using, definitions := make([]*model.Threshold, len(a.Thresholds)), ""
	for i, t := range a.Thresholds {
		using[i] = setup.Threshold(t)
		definitions += "; " + using[i].String()
	}
	s, err := linear.Parse(a.Given, a.Then, using...)
	given := a.Given
	if given != "" {
		given = " with " + given
	}
	return s, fmt.Sprintf("all %s ≥ 0%s: %s%s", strings.Join(s.Variables, ", "), given, a.Then, definitions), err
}

var shiftMutant = regexp.MustCompile(`^(.+)([+-]\d{1,3})$`)

// Threshold returns t or, under a mutant such as "quorum-1" that names it, t moved by that much.
func (s *Setup) Threshold(t *model.Threshold) *model.Threshold {
	s.Mutant(t.Name() + "-1")
	if parts := shiftMutant.FindStringSubmatch(s.mutant); parts != nil && parts[1] == t.Name() {
		s.Mutant(s.mutant)
		return t.Plus(must(strconv.Atoi(parts[2])))
	}
	return t
}

// statementOf returns a proof's statement as its job has it.
func (r *Registry) statementOf(j *job) (a Arithmetic, setup *Setup, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("stating %s panicked: %v", j.origin.Properties[0], cause)
		}
	}()
	if setup, err = r.setup(j.origin); err != nil {
		return a, nil, err
	}
	return j.check.state(setup), setup, nil
}

// addTightness adds the controls of each proof among a claim's checks.
func (p *Plan) addTightness(c *claimPlan, reading Reading) error {
	for at, t := range c.checks[reading] {
		if t.check.state == nil {
			continue
		}
		a, _, err := p.registry.statementOf(t.job)
		if err != nil {
			return err
		}
		for _, shift := range a.Tight {
			if err := p.weaken(c, reading, at, Weakening{Mutant: shift}, fmt.Sprint(t.job.key, " ", shift)); err != nil {
				return err
			}
		}
	}
	return nil
}

// WriteSMT writes each arithmetic statement of the plan, controls included, as
// SMT-LIB. Before each, the script echoes the answer that agrees with the verdict
// here: unsat for a statement that is proved, and sat for one that is false.
func (p *Plan) WriteSMT(ctx context.Context, w io.Writer) error {
	var script []byte
	var written []string
	for _, j := range p.jobs {
		if j.check.state == nil {
			continue
		}
		a, setup, err := p.registry.statementOf(j)
		if err != nil {
			return fmt.Errorf("%v: %w", j, err)
		}
		statement, words, err := a.parse(setup)
		if err != nil {
			return fmt.Errorf("%v: %w", j, err)
		}
		if slices.Contains(written, words) {
			continue
		}
		found, err := p.registry.enumerate(ctx, j.origin, j.check)
		if err != nil {
			return fmt.Errorf("%v: %w", j, err)
		}
		answer := map[explore.Verdict]string{explore.Holds: "unsat", explore.Violated: "sat", explore.Incomplete: "unknown"}[found.Evidence[0].Verdict]
		id, _, _ := strings.Cut(j.key, " ")
		name := strings.ReplaceAll(strings.TrimSpace(fmt.Sprint(id, " ", j.origin.Properties[0], " ", setup.mutant)), `"`, `""`)
		script = fmt.Appendf(script, "; %s\n(set-logic ALL)\n(echo \"expect %s: %s\")\n%s(reset)\n\n", strings.Join(strings.Fields(words), " "), answer, name, statement.SMT())
		written = append(written, words)
	}
	if len(written) == 0 {
		return errors.New("no check there is a proof of arithmetic")
	}
	_, err := w.Write(script)
	return err
}

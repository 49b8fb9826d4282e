// Package linear proves statements of linear integer arithmetic. A search that is
// not trusted finds a certificate, and a small checker verifies it.
package linear

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
)

// Statement says that all whole numbers from 0 up which meet Given also meet Then.
type Statement struct {
	Variables   []string
	Given, Then []Inequality
}

// Inequality is Low + Gap ≤ High.
type Inequality struct {
	Low, High model.Sum
	Gap       int
	// Text is the clause that it comes from.
	Text string
}

func (q Inequality) negated() Inequality { return Inequality{q.High, q.Low, 1 - q.Gap, q.Text} }

// Parse reads two lists of comparisons with commas between them, such as "n > 3f, 1 <= k <= n".
func Parse(given, then string, using ...*model.Threshold) (s Statement, err error) {
	if s.Given, err = parseClauses(given, using); err != nil {
		return s, err
	}
	if s.Then, err = parseClauses(then, using); err != nil {
		return s, err
	}
	if len(s.Then) == 0 {
		return s, errors.New("the statement has no conclusion")
	}
	for _, q := range slices.Concat(s.Given, s.Then) {
		s.Variables = slices.Concat(s.Variables, q.Low.Variables(), q.High.Variables())
	}
	slices.Sort(s.Variables)
	s.Variables = slices.Compact(s.Variables)
	return s, nil
}

var relation = regexp.MustCompile(`<=|>=|[<>=≤≥]`)

func parseClauses(text string, using []*model.Threshold) (all []Inequality, err error) {
	depth := 0
	for _, clause := range strings.FieldsFunc(text, func(r rune) bool {
		depth += strings.Count(string(r), "(") - strings.Count(string(r), ")")
		return r == ',' && depth == 0
	}) {
		clause = strings.TrimSpace(clause)
		relations := relation.FindAllString(clause, -1)
		if len(relations) == 0 {
			return nil, fmt.Errorf("%q compares nothing", clause)
		}
		sides := make([]model.Sum, len(relations)+1)
		for i, side := range relation.Split(clause, -1) {
			if sides[i], err = model.ParseSum(strings.TrimSpace(side), using...); err != nil {
				return nil, err
			}
		}
		for i, r := range relations {
			atMost, atLeast := Inequality{sides[i], sides[i+1], 0, clause}, Inequality{sides[i+1], sides[i], 0, clause}
			all = append(all, map[string][]Inequality{
				"<=": {atMost}, "≤": {atMost}, "<": {atLeast.negated()},
				">=": {atLeast}, "≥": {atLeast}, ">": {atMost.negated()}, "=": {atMost, atLeast},
			}[r]...)
		}
	}
	return all, nil
}

// Decision is a proof of Steps steps, or a counterexample.
type Decision struct {
	Steps          int
	Counterexample string
}

// Decide proves or refutes the statement. It is an error if nothing meets Given.
// Each certificate is verified, and each counterexample evaluated as a handler would.
func (s Statement) Decide(ctx context.Context) (d Decision, err error) {
	if example, _, err := s.solve(ctx, s.Given); err != nil {
		return d, err
	} else if example == nil {
		return d, errors.New("no numbers meet the hypotheses, so the statement says nothing")
	}
	for _, goal := range s.Then {
		values, steps, err := s.solve(ctx, append(slices.Clip(s.Given), goal.negated()))
		if err != nil {
			return d, err
		}
		if d.Steps += steps; values == nil {
			continue
		}
		var at []string
		for i, name := range s.Variables {
			at = append(at, fmt.Sprint(name, "=", values[i]))
		}
		return Decision{Counterexample: fmt.Sprintf("%s is false at %s", goal.Text, strings.Join(at, " "))}, nil
	}
	return d, nil
}

// solve returns values that meet the inequalities, or else the length of the proof that none do.
func (s Statement) solve(ctx context.Context, all []Inequality) (values []int, steps int, err error) {
	rows := translate(s.Variables, all)
	point, proof, err := find(ctx, rows)
	if err != nil {
		return nil, 0, err
	}
	if proof != nil {
		if err := verify(rows, proof); err != nil {
			return nil, 0, fmt.Errorf("the certificate is wrong: %w", err)
		}
		return nil, proof.length(), nil
	}
	values = make([]int, len(s.Variables))
	for i := range values {
		values[i] = int(point[i+1])
	}
	for _, q := range all {
		if q.Low.Value(s.Variables, values)+q.Gap > q.High.Value(s.Variables, values) {
			return nil, 0, fmt.Errorf("the solution %v does not meet %s", values, q.Text)
		}
	}
	return values, 0, nil
}

// translator gives a column to the constant, to each variable and to each quotient.
type translator struct {
	columns []string
	rows    []map[int]int64
}

func translate(variables []string, all []Inequality) []row {
	t := translator{columns: slices.Concat([]string{"1"}, variables)}
	for i := range variables {
		t.rows = append(t.rows, map[int]int64{i + 1: 1})
	}
	for _, q := range all {
		t.require(q)
	}
	rows := make([]row, len(t.rows))
	for i, sparse := range t.rows {
		rows[i] = make(row, len(t.columns))
		for column, factor := range sparse {
			rows[i][column] = factor
		}
	}
	return rows
}

func (t *translator) require(q Inequality) {
	r := map[int]int64{0: int64(q.High.Constant - q.Low.Constant - q.Gap)}
	for _, term := range q.High.Terms {
		r[t.column(term)] += int64(term.Factor)
	}
	for _, term := range q.Low.Terms {
		r[t.column(term)] -= int64(term.Factor)
	}
	t.rows = append(t.rows, r)
}

// column defines q = floor(x/d), when it is first met, by d·q ≤ x ≤ d·q + d-1.
func (t *translator) column(term model.Summand) int {
	name := smtOperand(term)
	if term.Variable != "" {
		name = term.Variable
	}
	if at := slices.Index(t.columns, name); at >= 0 {
		return at
	}
	t.columns = append(t.columns, name)
	term.Factor = term.Divisor
	multiple := model.Sum{Terms: []model.Summand{term}}
	t.require(Inequality{Low: multiple, High: term.Dividend})
	t.require(Inequality{Low: term.Dividend, High: multiple, Gap: 1 - term.Divisor})
	return slices.Index(t.columns, name)
}

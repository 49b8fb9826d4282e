package model

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Threshold is a count that a protocol waits for, written once: handlers evaluate
// it, and a proof of its arithmetic reads it.
type Threshold struct {
	name, text string
	params     []string
	sum        Sum
}

var thresholdHead = regexp.MustCompile(`^\s*(\pL[\pL\d_]*)\s*\(([^)]*)\)\s*=\s*(.*\S)\s*$`)

// NewThreshold declares one, as in "quorum(N, k, e) = ceil((N+k+2e)/2)". Its right
// side is as for [ParseSum], and may use other thresholds. It panics on a bad definition.
func NewThreshold(definition string, using ...*Threshold) *Threshold {
	parts := thresholdHead.FindStringSubmatch(definition)
	if parts == nil {
		panic(fmt.Sprintf("the threshold %q is not of the form name(a, b) = expression", definition))
	}
	sum, err := ParseSum(parts[3], using...)
	if err != nil {
		panic(fmt.Sprintf("the threshold %s: %v", parts[1], err))
	}
	t := &Threshold{name: parts[1], text: parts[3], params: strings.Fields(strings.ReplaceAll(parts[2], ",", " ")), sum: sum}
	for _, variable := range sum.Variables() {
		if !slices.Contains(t.params, variable) {
			panic(fmt.Sprintf("the threshold %s uses %s, which is not among its parameters", t.name, variable))
		}
	}
	return t
}

// Of evaluates the threshold, given its parameters in order. It does not allocate.
func (t *Threshold) Of(values ...int) int {
	if len(values) != len(t.params) {
		panic(fmt.Sprintf("%v was given %d values", t, len(values)))
	}
	return t.sum.Value(t.params, values)
}

// Name returns the name by which a statement refers to the threshold.
func (t *Threshold) Name() string { return t.name }

// Plus returns the threshold moved by a constant, for a control.
func (t *Threshold) Plus(shift int) *Threshold {
	moved := *t
	moved.text, moved.sum.Constant = fmt.Sprintf("%s %+d", t.text, shift), t.sum.Constant+shift
	return &moved
}

// String returns the definition.
func (t *Threshold) String() string {
	return fmt.Sprintf("%s(%s) = %s", t.name, strings.Join(t.params, ", "), t.text)
}

// Sum is an expression of linear integer arithmetic: a constant plus terms.
type Sum struct {
	Constant int
	Terms    []Summand
}

// Summand is Factor times a Variable or, if it has none, times floor(Dividend/Divisor).
type Summand struct {
	Factor   int
	Variable string
	Dividend Sum
	Divisor  int
}

// Value evaluates the sum. The names must include all its variables.
func (s Sum) Value(names []string, values []int) int {
	total := s.Constant
	for i := range s.Terms {
		term := &s.Terms[i]
		if term.Variable != "" {
			total += term.Factor * values[slices.Index(names, term.Variable)]
			continue
		}
		dividend := term.Dividend.Value(names, values)
		quotient := dividend / term.Divisor
		if dividend%term.Divisor < 0 {
			quotient--
		}
		total += term.Factor * quotient
	}
	return total
}

// Variables lists the sum's variables in the order of their first use.
func (s Sum) Variables() (names []string) {
	for _, term := range s.Terms {
		for _, name := range append(term.Dividend.Variables(), term.Variable) {
			if name != "" {
				names = appendOnce(names, name)
			}
		}
	}
	return names
}

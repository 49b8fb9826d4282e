package linear

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func decide(t *testing.T, given, then string) (Decision, error) {
	t.Helper()
	s, err := Parse(given, then)
	if err != nil {
		return Decision{}, err
	}
	return s.Decide(t.Context())
}

func TestStatements(t *testing.T) {
	for _, c := range []struct{ given, then, says string }{
		{"n > 3f", "2(n-f) - n >= f+1", ""},
		{"n >= 3f", "2(n-f) - n >= f+1", "is false at f=0 n=0"},
		{"1 <= k <= N-2f-2e", "2ceil((N+k+2e)/2) - N ≥ k+2e, ceil((N+k+2e)/2) ≤ N-f", ""},
		{"1 <= k <= N-2f", "2floor((N+k)/2) - N >= k", "is false at N=2 f=0 k=1"},
		{"", "floor(n/2) + ceil(n/2) = n", ""},
		{"", "floor(n/3) + floor((n+1)/3) + floor((n+2)/3) = n", ""},
		{"", "floor(floor(n/2)/3) = floor(n/6)", ""},
		{"", "floor((0-n)/2) = 0 - ceil(n/2)", ""},
		{"n > 0", "n < 30000", "is false at n=30000"},
		{"2n = 2f+1", "n > 0", "no numbers meet"},
		{"n", "n > 0", "compares nothing"},
		{"n > 0", "", "no conclusion"},
		{"n > 0", "n/2 > 0", `"/" is out of place`},
		{"n > 0", "n >", "before the end"},
	} {
		d, err := decide(t, c.given, c.then)
		if got := d.Counterexample + strings.TrimPrefix(fmt.Sprint(err), "<nil>"); !strings.Contains(got, c.says) || (c.says == "") != (got == "" && d.Steps > 0) {
			t.Errorf("%s ⇒ %s: got %q in %d steps, want %q", c.given, c.then, got, d.Steps, c.says)
		}
	}
}

func TestBoundedStatementsAgreeWithEnumeration(t *testing.T) {
	random, proved, refuted := rand.New(rand.NewPCG(1, 2)), 0, 0
	side := func() string {
		n := random.IntN
		return fmt.Sprintf("%da + %db + %dfloor((%da - %dc + %d)/%d) + %d", n(4), n(4), n(3), n(4), n(4), n(5), 1+n(4), n(9))
	}
	for range 600 {
		s, err := Parse("a <= 6, b <= 6, c <= 6, "+side()+" = "+side(), side()+" <= "+side())
		if err != nil {
			t.Fatal(err)
		}
		possible, holds := false, true
		for i := range 7 * 7 * 7 {
			meets := func(all []Inequality) bool {
				ok, values := true, []int{i % 7, i / 7 % 7, i / 49}
				for _, q := range all {
					ok = ok && q.Low.Value(s.Variables, values)+q.Gap <= q.High.Value(s.Variables, values)
				}
				return ok
			}
			possible, holds = possible || meets(s.Given), holds && (!meets(s.Given) || meets(s.Then))
		}
		switch d, err := s.Decide(t.Context()); {
		case errors.Is(err, ErrUndecided):
		case (err == nil) != possible || (possible && (d.Counterexample == "") != holds):
			t.Fatalf("%s ⇒ %s: got %+v, %v", s.Given[3].Text, s.Then[0].Text, d, err)
		case possible && holds:
			proved++
		case possible:
			refuted++
		}
	}
	if proved < 100 || refuted < 100 {
		t.Errorf("only %d were proved and %d refuted", proved, refuted)
	}
}

func TestTheCheckerRefusesForgeries(t *testing.T) {
	// 0 ≤ x ≤ 1 has solutions, and so has 3x+2y ≥ 1 beside y ≤ 0 and x ≤ 1.
	rows := []row{{0, 1, 0}, {1, -1, 0}, {-1, 3, 2}, {0, 0, -1}}
	above := &certificate{cuts: []cut{{[2]int{1, 4}, [2]int64{1, 1}, 1}}}
	for says, forged := range map[string]*certificate{
		"not absurd":      {cuts: []cut{{[2]int{0, 1}, [2]int64{1, 1}, 1}}},
		"negative factor": {cuts: []cut{{[2]int{0, 1}, [2]int64{-1, -1}, 1}}},
		"no divisor":      {cuts: []cut{{[2]int{0, 1}, [2]int64{1, 1}, -1}}},
		"does not divide": {cuts: []cut{{[2]int{2, 2}, [2]int64{1, 0}, 4}}},
		"not there":       {cuts: []cut{{[2]int{0, 4}, [2]int64{1, 1}, 1}}},
		"a case ends":     {column: 1, bound: 1, below: above, above: above},
		"left open":       {column: 1, bound: -1, below: &certificate{cuts: []cut{{[2]int{0, 4}, [2]int64{1, 1}, 1}}}},
		"on no variable":  {column: 0, bound: 0, below: above, above: above},
	} {
		if err := verify(rows, forged); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error that says %q, got %v", says, err)
		}
	}
}

package proofs_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func TestHoldsNeedsAnInstanceThatCouldHaveFailed(t *testing.T) {
	type claim = proofs.Claim
	const holds, sampled, uncontrolled = explore.Holds, explore.Sampled, "has no control that fails on that same instance"
	written := func(control proofs.Check) func(*claim) {
		return func(c *claim) { c.Weakenings, c.Controls = nil, []proofs.Check{control} }
	}
	also := func(check proofs.Check) func(*claim) {
		return func(c *claim) { c.Checks, c.Weakenings[0].On = append(c.Checks, check), "bounded" }
	}
	for name, c := range map[string]struct {
		change func(*claim)
		want   explore.Verdict
		says   string
	}{
		"all is there":          {func(*claim) {}, holds, ""},
		"no control":            {func(c *claim) { c.Weakenings = nil }, sampled, uncontrolled},
		"a control that holds":  {func(c *claim) { c.Weakenings = []proofs.Weakening{{Args: "size=4"}} }, sampled, uncontrolled},
		"one server fewer":      {written(onTank("n=2")), holds, ""},
		"two servers fewer":     {written(onTank("n=1")), sampled, uncontrolled},
		"two changes":           {written(onTank("n=2 size=4")), sampled, uncontrolled},
		"other clients":         {written(onTank("n=2 clients=WW")), sampled, uncontrolled},
		"another property":      {written(proofs.Check{Protocol: "tank", Args: "n=2", Property: "overrun"}), sampled, uncontrolled},
		"a simulated control":   {written(proofs.Check{Protocol: "tank", Args: "n=2", Property: "bounded", Runs: 50}), sampled, uncontrolled},
		"a line is not run":     {func(c *claim) { c.Lines = []string{"tank/fig1"} }, sampled, "does not reach tank/fig1:3"},
		"a line is excepted":    {func(c *claim) { c.Lines, c.Except = []string{"tank/fig1"}, map[string]string{"tank/fig1:3": "dead"} }, holds, "fig1:3 is not run: dead"},
		"a situation is missed": {func(c *claim) { c.Lines, c.Checks[0].Args = nil, "size=2" }, sampled, `does not reach "it is drained"`},
		"an unknown situation":  {func(c *claim) { c.Situations = []string{"it boils"} }, sampled, `no instance with a control reaches "it boils"`},
		"nothing is named":      {func(c *claim) { c.Lines, c.Situations = nil, nil }, sampled, "names no line and no situation"},
		"the control is on the instance that misses": {
			func(c *claim) { c.Checks = []proofs.Check{onTank("size=2"), onTank("size=3")} }, sampled, "size=3 (bounded) " + uncontrolled,
		},
		"On picks the instance": {func(c *claim) {
			c.Checks, c.Weakenings[0].On = []proofs.Check{onTank("size=2"), onTank("size=3")}, "size=3"
		}, holds, ""},
		"a second property":        {also(proofs.Check{Protocol: "tank", Property: "never"}), sampled, "(never) " + uncontrolled},
		"a sampled property":       {also(proofs.Check{Protocol: "tank", Property: "never", Runs: 5}), sampled, `no instance of "never" is searched`},
		"an aside":                 {also(proofs.Check{Protocol: "tank", Property: "never", Aside: true}), holds, ""},
		"a premise is not reached": {also(proofs.Check{Protocol: "tank", Args: "size=2", Property: drained}), holds, "is not reached by any run"},
		"a wider instance":         {func(c *claim) { c.Checks[0].Args = "weather=rain" }, holds, ""},
		"a narrower instance":      {func(c *claim) { c.Checks[0].Args = "weather=drought" }, holds, "it never rains"},
	} {
		t.Run(name, func(t *testing.T) {
			paper := tank()
			c.change(&paper.Claims[0])
			for _, got := range run(t.Context(), t, paper, proofs.RunOptions{}).Claims {
				if wantSaid(t, c.says, got.Lacks, got.Caveats, got.Surprises); got.Verdict != c.want {
					t.Errorf("%s, it is %s, want %s", got.Reading, got.Verdict, c.want)
				}
			}
		})
	}
}

func TestAReplacedLineIsDueOnlyAsPrinted(t *testing.T) {
	paper := tank()
	paper.Claims[0].Lines, paper.Replaced = []string{"tank/fig1"}, []string{"tank/fig1:3"}
	if got := run(t.Context(), t, paper, proofs.RunOptions{}).Claims; got[0].Verdict != explore.Sampled || got[1].Verdict != explore.Holds {
		t.Errorf("it is %s as printed and %s repaired", got[0].Verdict, got[1].Verdict)
	}
}

func TestAnEnumerationNeedsAControlOfItsOwnCode(t *testing.T) {
	squares := proofs.Check{Property: "squares", Enumerate: enumerateSquares}
	other := proofs.Check{Property: "squares", Enumerate: failAlways}
	for want, claim := range map[explore.Verdict]proofs.Claim{
		explore.Holds:   {Weakenings: []proofs.Weakening{{Mutant: "strict"}}},
		explore.Sampled: {Controls: []proofs.Check{other}},
	} {
		claim.ID, claim.Checks = "toy/lemma-1", []proofs.Check{squares}
		if got := run(t.Context(), t, proofs.Paper{Key: "toy", Claims: []proofs.Claim{claim}}, proofs.RunOptions{}).Claims[1]; got.Verdict != want {
			t.Errorf("it is %s, want %s: %q", got.Verdict, want, got.Lacks)
		}
	}
}

func TestABadWeakeningIsRefused(t *testing.T) {
	for says, w := range map[string]proofs.Weakening{
		"this makes 0":        {Args: "n=3"},
		"this makes 2":        {Args: "n=2", Mutant: "loose"},
		"one fewer":           {Args: "n=1"},
		"the same clients":    {Args: "clients=WW"},
		"picks no search":     {On: "size=7", Mutant: "loose"},
		`mutant "lose"`:       {Mutant: "lose"},
		`has no line "9"`:     {Mutant: "mute:tank/fig1:9"},
		"is not one word":     {Mutant: "very loose"},
		`erratum "tank/none"`: {Without: "tank/none"},
	} {
		paper := tank()
		paper.Claims[0].Weakenings = []proofs.Weakening{w}
		if _, err := proofs.NewRegistry(paper).Plan(proofs.Selection{}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error that says %q, got %v", says, err)
		}
	}
}

func enumerateSquares(_ context.Context, setup *proofs.Setup) (proofs.Enumeration, error) {
	found, strict := proofs.Enumeration{Domain: "n < 9"}, setup.Mutant("strict")
	for n := range 9 {
		if found.Cases++; n*n < n || (strict && n*n == n) {
			found.Counterexample = strconv.Itoa(n)
		}
	}
	return found, nil
}

func failAlways(context.Context, *proofs.Setup) (proofs.Enumeration, error) {
	return proofs.Enumeration{Domain: "n < 9", Counterexample: "any"}, nil
}

package proofs_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

func majorities() proofs.Arithmetic {
	return proofs.Arithmetic{
		Thresholds: []*model.Threshold{model.NewThreshold("quorum(n) = floor(n/2)+1")},
		Given:      "n > 2f", Then: "2quorum > n, quorum <= n-f", Tight: []string{"quorum-1", "quorum+1"},
	}
}

func paperOf(checks ...proofs.Check) proofs.Paper {
	return proofs.Paper{Key: "toy", Claims: []proofs.Claim{{ID: "toy/lemma-1", Checks: checks}}}
}

func ExampleArithmetic() {
	plan, err := proofs.NewRegistry(paperOf(majorities().Check("quorums-meet"))).Plan(proofs.Selection{})
	if err != nil {
		panic(err)
	}
	results, err := plan.Run(context.Background(), proofs.RunOptions{})
	if err != nil {
		panic(err)
	}
	claim := results.Claims[1]
	fmt.Println(claim.Verdict, "by", claim.Instances[0].Method, "for", claim.Instances[0].Bounds)
	for _, control := range claim.Controls {
		fmt.Println(control.Weakening+":", control.Why)
	}
	// Output:
	// holds by proof for all f, n ≥ 0 with n > 2f: 2quorum > n, quorum <= n-f; quorum(n) = floor(n/2)+1
	// mutant=quorum-1: 2quorum > n is false at f=0 n=1
	// mutant=quorum+1: quorum <= n-f is false at f=0 n=1
}

func TestAProofEarnsItsVerdict(t *testing.T) {
	for says, c := range map[string]struct {
		spoil func(*proofs.Arithmetic)
		want  explore.Verdict
	}{
		"is false at f=0 n=0": {func(a *proofs.Arithmetic) { a.Given = "n >= 2f" }, explore.Violated},
		"has no control":      {func(a *proofs.Arithmetic) { a.Tight = nil }, explore.Sampled},
		"is not violated":     {func(a *proofs.Arithmetic) { a.Then = "2quorum > n" }, explore.Holds},
	} {
		a := majorities()
		c.spoil(&a)
		got := run(t.Context(), t, paperOf(a.Check("quorums-meet")), proofs.RunOptions{}).Claims[1]
		if said := fmt.Sprint(got.Surprises, got.Lacks); got.Verdict != c.want || !strings.Contains(said, says) {
			t.Errorf("want %s and %q, got %s and %s", c.want, says, got.Verdict, said)
		}
	}
}

func TestSMTHasEachStatementOnceWithItsAnswer(t *testing.T) {
	plan, err := proofs.NewRegistry(paperOf(majorities().Check("quorums-meet"))).Plan(proofs.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	var script strings.Builder
	if err := plan.WriteSMT(t.Context(), &script); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]int{"(check-sat)": 3, "expect unsat: toy/lemma-1 quorums-meet": 1, "expect sat": 2, "(< |$n| (+ (* 2 (div |$n| 2)) 2))": 1} {
		if got := strings.Count(script.String(), text); got != want {
			t.Errorf("%q comes %d times, want %d, in\n%s", text, got, want, &script)
		}
	}
}

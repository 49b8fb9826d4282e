package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/model"
)

func ExampleThreshold() {
	quorum := model.NewThreshold("quorum(N, k, e) = ceil((N+k+2e)/2)")
	shared := model.NewThreshold("shared(n) = 2quorum(n, 1, 0) - n", quorum)
	fmt.Println(quorum.Of(6, 1, 1), quorum.Plus(-1).Of(6, 1, 1), shared.Of(4))
	// Output: 5 4 2
}

func TestAThresholdRoundsAsPrintedAndDoesNotAllocate(t *testing.T) {
	down, up := model.NewThreshold("down(x) = floor(x/3)"), model.NewThreshold("up(x) = ceil(x/3)")
	for x, want := range map[int][2]int{-4: {-2, -1}, -3: {-1, -1}, -1: {-1, 0}, 0: {0, 0}, 1: {0, 1}, 3: {1, 1}, 4: {1, 2}} {
		if got := [2]int{down.Of(x), up.Of(x)}; got != want {
			t.Errorf("%d/3 rounds to %v, want %v", x, got, want)
		}
	}
	if allocations := testing.AllocsPerRun(10, func() { up.Of(7) }); allocations > 0 {
		t.Errorf("Of makes %v allocations", allocations)
	}
}

func TestABadThresholdIsRefusedByItsCause(t *testing.T) {
	for definition, says := range map[string]string{
		"2t+1":                   "not of the form",
		"q(t) = 2f+1":            "not among its parameters",
		"q(n, k) = n(k+1)":       "cannot be multiplied",
		"q(n, k) = n*k":          `"*" is out of place`,
		"q(n, k) = ceil(n+k/2)":  `"/" is missing`,
		"q(n, k) = floor(n/k)":   "positive constant",
		"q(n) = floor(n/0)":      "positive constant",
		"q(n) = (n+1":            `")" is missing`,
		"q(n) = 30000(30000n+1)": "too large",
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, says) {
					t.Errorf("%s: got %q, want %q", definition, got, says)
				}
			}()
			model.NewThreshold(definition)
		}()
	}
}

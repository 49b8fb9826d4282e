package proofs_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// counter is a paper whose counter, as printed, passes its limit by one.
func counter() proofs.Paper {
	protocol := proofs.Protocol{
		Name: "toy", Params: []proofs.Param{proofs.Int("limit", "the highest count", 3, 0, 100_000)}, Properties: []string{"bounded"},
		Build: func(setup *proofs.Setup) (*model.System, error) {
			limit, strict := setup.Int("limit"), setup.Repaired("toy/off-by-one")
			sys := model.NewSystem(0)
			count := model.NewVar(sys, "count", 0)
			sys.Add(model.Rule{Name: "counts", Do: func(step *model.Step) {
				if n := count.Get(step); n < limit || n == limit && !strict {
					count.Set(step, n+1)
				}
			}})
			sys.Always("bounded", func(step *model.Step) error {
				if count.Get(step) > limit {
					return errors.New("the count is past its limit")
				}
				return nil
			}).With(sys.Sometimes("it counts", func(step *model.Step) bool { return count.Get(step) > 0 }))
			return sys, nil
		},
	}
	check := proofs.Check{Protocol: "toy", Args: "limit=3", Property: "bounded"}
	return proofs.Paper{
		Key: "toy", Protocols: []proofs.Protocol{protocol},
		Claims: []proofs.Claim{{
			ID: "toy/lemma-1", Statement: "the count stays within its limit", Checks: []proofs.Check{check},
			// The control: without it, the claim would be only sampled.
			Weakenings: []proofs.Weakening{{Without: "toy/off-by-one"}},
		}},
		Errata: []proofs.Erratum{{ID: "toy/off-by-one", Kind: proofs.Typo, Claims: []string{"toy/lemma-1"}, Witness: check}},
	}
}

func Example() {
	plan, err := proofs.NewRegistry(counter()).Plan(proofs.Selection{})
	if err != nil {
		panic(err)
	}
	results, err := plan.Run(context.Background(), proofs.RunOptions{})
	if err != nil {
		panic(err)
	}
	for _, result := range results.Claims {
		fmt.Println(result.Claim, result.Reading, result.Verdict, result.Errata)
	}
	fmt.Println(len(results.Surprises()), "surprises")
	// Output:
	// toy/lemma-1 printed violated [toy/off-by-one]
	// toy/lemma-1 repaired holds []
	// 0 surprises
}

package coded

import (
	"fmt"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
)

const quorumsMeet = "quorums"

// quorumLemma is Lemma 2 for the size that the protocol waits for. Two quorums
// have a and b servers, of which they share both. Lemma 1 is the case e=0.
func quorumLemma(given string) proofs.Arithmetic {
	return proofs.Arithmetic{
		Thresholds: []*model.Threshold{spec.QuorumSize},
		Given:      given + ", a >= quorum, b >= quorum, a+b-both <= N",
		Then:       "both >= k+2e, quorum <= N-f",
		Tight:      []string{"quorum-1", "quorum+1"},
	}
}

// quorumSubsets is a second opinion, which counts in the sets themselves.
func quorumSubsets(corrupters int) proofs.Check {
	const largest = 12
	domain := fmt.Sprintf("every n ≤ %d, f and k, and e ≤ %d, by trying all subsets", largest, corrupters)
	check := enumeration(quorumsMeet, domain, func(_ *proofs.Setup, found *proofs.Enumeration) error {
		for n := 1; n <= largest; n++ {
			for f := 0; 2*f < n; f++ {
				for e := range corrupters + 1 {
					for k := 1; k <= n-2*(f+e); k++ {
						q, err := invariants.EnumerateQuorums(n, spec.QuorumSize.Of(n, k, e), f)
						if err != nil {
							return err
						}
						if found.Cases++; q.Overlap < k+2*e || !q.Available {
							found.Counterexample = fmt.Sprintf("with n=%d f=%d e=%d k=%d, quorums share too few servers, or none survives", n, f, e, k)
							return nil
						}
					}
				}
			}
		}
		return nil
	})
	check.Aside = true
	return check
}

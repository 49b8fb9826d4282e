package coded

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/coded"
	"github.com/regspec/regspec/spec/erasure"
)

// enumeration makes a check of code that counts its cases and returns its first counterexample.
func enumeration(property, domain string, run func(setup *proofs.Setup, found *proofs.Enumeration) error) proofs.Check {
	return proofs.Check{Property: property, Enumerate: func(_ context.Context, setup *proofs.Setup) (proofs.Enumeration, error) {
		found := proofs.Enumeration{Domain: domain}
		err := run(setup, &found)
		return found, err
	}}
}

// enoughToDecode is the end of Definition 10: the shares that a read is promised decode, though one is wrong.
func enoughToDecode(k, n int) proofs.Check {
	const e, secret = 1, "s"
	domain := fmt.Sprintf("n=%d k=%d e=1: every smallest set of shares, with every error in one byte", n, k)
	return enumeration(decodes, domain, func(setup *proofs.Setup, found *proofs.Enumeration) error {
		size := k
		if setup.Repaired(shareCount) {
			size = k + 2*e
		}
		sharing, err := erasure.NewSharing(k, n)
		if err != nil {
			return err
		}
		shares, err := sharing.Split(secret, "randomness"[:k-1])
		if err != nil {
			return err
		}
		for subset := range uint(1) << n {
			for wrong := range n {
				if bits.OnesCount(subset) != size || subset>>wrong&1 == 0 {
					continue
				}
				for flip := 1; flip < 256; flip++ {
					received := make([]string, n)
					for j := range received {
						if subset>>j&1 == 1 {
							received[j] = shares[j]
						}
					}
					received[wrong] = string([]byte{shares[wrong][0] ^ byte(flip)})
					found.Cases++
					if got, _ := sharing.Recover(received, (size-k)/2); got != secret {
						found.Counterexample = fmt.Sprintf("of %d shares of %q, one is wrong, and they decode to %q", size, secret, got)
						return nil
					}
				}
			}
		}
		return nil
	})
}

// everySmallStore visits each store over the tags of n writers with numbers up to z.
func everySmallStore(n, z int, visit func(spec.Store) bool) {
	var extend func(records spec.Store, next int) bool
	extend = func(records spec.Store, next int) bool {
		if next == n*z {
			return visit(records)
		}
		tag, going := spec.Tag{Z: 1 + next/n, Writer: model.Client(next % n)}, extend(records, next+1)
		for phase := spec.Pre; phase <= spec.FIN && going; phase++ {
			going = extend(append(records, spec.Record{Tag: tag, Phase: phase}), next+1)
		}
		return going
	}
	extend(make(spec.Store, 0, n*z), 0)
}

// stores checks a statement about one store, and measures the largest relevant(S).
func stores(property string, n, delta int, check func(*proofs.Setup, *spec.Config, spec.Store) error) proofs.Check {
	const z = 3
	domain := fmt.Sprintf("n=%d delta=%d: every store with tag numbers up to %d", n, delta, z)
	return enumeration(property, domain, func(setup *proofs.Setup, found *proofs.Enumeration) error {
		config, most := &spec.Config{N: n, Delta: delta, Repairs: spec.Repairs{KeepsAnchor: setup.Repaired(lostAnchor)}}, 0
		everySmallStore(n, z, func(records spec.Store) bool {
			if found.Cases++; len(records) > most {
				most = max(most, len(config.Relevant(records)))
			}
			if err := check(setup, config, records); err != nil {
				found.Counterexample = fmt.Sprintf("a server stores %v: %v", records, err)
			}
			return found.Counterexample == ""
		})
		found.Peaks = map[string]int{recordsHeld: most}
		return nil
	})
}

func fewAreRelevant(setup *proofs.Setup, config *spec.Config, records spec.Store) error {
	bound := config.N + config.Delta + 3
	if setup.Mutant(oneLess) {
		bound--
	}
	if len(records) > bound && len(config.Relevant(records)) > bound {
		return fmt.Errorf("more than %d records are relevant", bound)
	}
	return nil
}

func gossipedAreRelevant(_ *proofs.Setup, config *spec.Config, records spec.Store) error {
	return checkGossipIsRelevant(config, records)
}

// orderedHistories is Corollary 3. An order that meets its conditions (2) and (3)
// puts the writes in a row and each read after one of them, and ordering reads
// among themselves only adds to condition (1). So ranks stand for all orders.
func orderedHistories(operations int) proofs.Check {
	domain := fmt.Sprintf("every history of %d operations, with every order", operations)
	return enumeration(atomic, domain, func(setup *proofs.Setup, found *proofs.Enumeration) error {
		respectsTime := !setup.Mutant(ignoresTime)
		var odometer model.Odometer
		for more := true; more && found.Counterexample == ""; more = odometer.Next() {
			history := drawHistory(operations, odometer.Choose)
			if respectsTime && contradictsTime(history) {
				continue
			}
			found.Cases++
			if err := history.Check(invariants.Atomic); err != nil {
				found.Counterexample = err.Error()
			}
		}
		return nil
	})
}

// drawHistory has the i-th write of the order write i.
func drawHistory(operations int, choose func(int) int) invariants.History[int] {
	writes := choose(operations + 1)
	history := invariants.History[int]{Ops: make([]invariants.Operation[int], operations)}
	times := make([]int64, 2*operations)
	for i := range times {
		times[i] = int64(i)
	}
	take := func(at int) int64 {
		time := times[at]
		times = append(times[:at], times[at+1:]...)
		return time
	}
	for i := range history.Ops {
		op := invariants.Operation[int]{Client: model.Client(i).String(), Kind: invariants.Write, Value: i + 1}
		if i >= writes {
			op.Kind, op.Value = invariants.Read, choose(writes+1)
		}
		first := choose(len(times) - 1)
		op.Call = take(first)
		op.Return = take(first + choose(len(times)-first))
		history.Ops[i] = op
	}
	return history
}

// contradictsTime reports whether condition (1) fails.
func contradictsTime(history invariants.History[int]) bool {
	for _, first := range history.Ops {
		for _, second := range history.Ops {
			precedes := second.Value < first.Value || (second.Value == first.Value && second.Kind == invariants.Write)
			if first.Return < second.Call && precedes {
				return true
			}
		}
	}
	return false
}

package space

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/spec/erasure"
	spec "github.com/regspec/regspec/spec/space"
)

type enumeration = func(context.Context, *proofs.Setup) (proofs.Enumeration, error)

// grid checks a claim that some run of Ad reaches a goal, by making that run in every cell.
func grid(property string, percent int, fs, ks, cs []int) enumeration {
	return func(ctx context.Context, _ *proofs.Setup) (proofs.Enumeration, error) {
		found := proofs.Enumeration{Domain: fmt.Sprintf("adaptive and coded, f∈%v k∈%v c∈%v l=%d", fs, ks, cs, percent)}
		for cell := range 2 * len(fs) * len(ks) * len(cs) {
			register, rest := []string{"adaptive", "coded"}[cell%2], cell/2
			f, k, c := fs[rest%len(fs)], ks[rest/len(fs)%len(ks)], cs[rest/len(fs)/len(ks)]
			missed, err := misses(againstAd(spec.Config{N: 2*f + k, F: f, K: k}, register, c, percent, false), property, uint64(cell), model.Coverage{})
			if err != nil || ctx.Err() != nil {
				return found, err
			}
			if found.Cases++; missed != nil {
				found.Counterexample = fmt.Sprintf("Ad misses its goal with register=%s f=%d k=%d c=%d", register, f, k, c)
				break
			}
		}
		return found, nil
	}
}

// misses makes one run to its end, counts its lines, and returns it if it violates the property.
func misses(sys *model.System, property string, seed uint64, lines model.Coverage) (*explore.Trace, error) {
	simulator, err := explore.NewSimulator(sys, property)
	if err != nil {
		return nil, err
	}
	run, err := simulator.Run(model.Adversary{Seed: seed})
	switch lines.Merge(simulator.Coverage); {
	case err != nil:
		return nil, err
	case run.Raised(sys.Property(property)):
		return simulator.Trace(run)
	case !run.Rested:
		return nil, errors.New("a run of Ad does not end")
	}
	return nil, nil
}

// oneRun is a run of the check's own instance, which is all that a claim about some run
// needs. Unlike a simulation it is not shrunk, which takes long where every step is needed.
func oneRun(property string) enumeration {
	return func(_ context.Context, setup *proofs.Setup) (proofs.Enumeration, error) {
		found := proofs.Enumeration{Cases: 1, Coverage: model.Coverage{}}
		for _, param := range []string{"register", "f", "k", "c", "l"} {
			found.Domain = strings.TrimSpace(found.Domain + " " + param + "=" + setup.Text(param))
		}
		sys, err := adversaryProtocol().Build(setup)
		if err != nil {
			return found, err
		}
		missed, err := misses(sys, property, 1, found.Coverage)
		if missed != nil {
			found.Schedule = missed.Schedule()
		}
		return found, err
	}
}

// pigeonhole checks Claim 1 on the 2-of-4 Reed-Solomon code over all 16-bit values.
// The blocks are bits: one whole piece and the first bits of another, for each
// total below D. The worst U takes all but one value from each class
// of values that collide, so a pair is left if that is at least half of all values.
func pigeonhole() enumeration {
	const n, k, d = 4, 2, 16
	return func(_ context.Context, setup *proofs.Setup) (proofs.Enumeration, error) {
		least, most := 0, d-1
		if setup.Mutant(allBits) {
			least, most = d, d
		}
		found := proofs.Enumeration{Domain: fmt.Sprintf("%d-of-%d code, D=%d, %d to %d bits stored, every U", k, n, d, least, most)}
		code, err := erasure.NewCode(k, n)
		if err != nil {
			return found, err
		}
		words := make([][]string, 1<<d)
		for v := range words {
			if words[v], err = code.Encode(string([]byte{byte(v >> 8), byte(v)})); err != nil {
				return found, err
			}
		}
		for pair := range n * n {
			i, j := pair/n, pair%n
			for stored := least; stored <= most && i != j; stored++ {
				seen, colliding := make([]bool, 1<<d), 0
				for _, pieces := range words {
					class := (int(pieces[i][0])<<8 | int(pieces[j][0])) >> (d - stored)
					if seen[class] {
						colliding++
					}
					seen[class] = true
				}
				if found.Cases++; colliding < 1<<(d-1) {
					found.Counterexample = fmt.Sprintf("%d bits of pieces %d and %d tell all values apart but %d", stored, i+1, j+1, colliding)
					return found, nil
				}
			}
		}
		return found, nil
	}
}

package stabilizing

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

const (
	claimC            = "claim-c"
	claimCUndisturbed = "claim-c-undisturbed"
	lemma8            = "lemma-8"
	lemma8Tight       = "lemma-8-plus-one"
	lemma9            = "lemma-9"
	lemma9Undisturbed = "lemma-9-undisturbed"
	numbersGrow       = "lemma-11"
)

var countingProperties = []string{claimC, claimCUndisturbed, lemma8, lemma8Tight, lemma9, lemma9Undisturbed}

// count says how many correct servers hold a write's value, and one helping value, when it ends.
type count struct {
	name              string
	lastVal, helpings int
	// undisturbed excuses the helping values if a READ(true) reached a server during the write.
	undisturbed bool
}

// watchCounts declares Claim C, which appendix A restates for synchronous links, and Lemmas 8 and 9.
func watchCounts(setup *proofs.Setup, in *spec.Instance, config spec.Config) {
	n, t := config.N, config.T
	reached, helpers := n-2*t, 3*t+1
	if config.Sync {
		reached, helpers = n-t, t+1
	}
	if setup.Wants(countingProperties...) && setup.Mutant("one-more") {
		reached, helpers = reached+1, helpers+1
	}
	var counts []count
	var properties []*model.Property
	ends := in.System.Milestone("a write ends")
	for _, c := range []count{
		{claimC, reached, helpers, false}, {claimCUndisturbed, reached, helpers, true},
		{lemma8, reached, 0, false}, {lemma8Tight, reached + 1, 0, false},
		{lemma9, 0, helpers + t, false}, {lemma9Undisturbed, 0, helpers + t, true},
	} {
		if setup.Wants(c.name) {
			counts, properties = append(counts, c), append(properties, in.System.Assertion(c.name).With(ends))
		}
	}
	if len(counts) == 0 {
		return
	}
	disturbed := model.NewQuietVar(in.System, "disturbed", false)
	if setup.Wants(claimCUndisturbed, lemma9Undisturbed) {
		model.On(in.System, func(step *model.Step, _ spec.Reset) {
			_, writing := in.Sessions[0].Running(step)
			disturbed.Set(step, writing)
		})
	}
	model.On(in.System, func(step *model.Step, r model.Returned) {
		if r.Kind != model.Write {
			return
		}
		ends.Reach(step)
		holding, helping := census(step, in.Servers, r.Value)
		for i, c := range counts {
			if holding < c.lastVal {
				properties[i].Fail(step, fmt.Sprintf("write(%v) ends with its value at %d correct servers, not %d", r.Value, holding, c.lastVal))
			} else if helping < c.helpings && (!c.undisturbed || !disturbed.Get(step)) {
				properties[i].Fail(step, fmt.Sprintf("write(%v) ends with the same helping value at %d correct servers, not %d", r.Value, helping, c.helpings))
			}
		}
		disturbed.Set(step, false)
	})
}

// census counts the servers whose last value is v, and the most that share a helping value.
func census(step *model.Step, servers []model.Var[spec.Server[model.Value]], v model.Value) (holding, helping int) {
	lasts, helps := map[spec.Pair[model.Value]]int{}, map[spec.Pair[model.Value]]int{}
	for _, server := range servers {
		s := server.Get(step)
		if s.LastVal.V == v {
			lasts[s.LastVal]++
			holding = max(holding, lasts[s.LastVal])
		}
		if s.HelpingVal.Present {
			helps[s.HelpingVal.Value]++
			helping = max(helping, helps[s.HelpingVal.Value])
		}
	}
	return holding, helping
}

// watchNumbers declares Lemma 11.
func watchNumbers(sys *model.System, modulus int) {
	wraps := sys.Milestone("a sequence number wraps around")
	grows, last := sys.Assertion(numbersGrow).With(wraps), model.NewQuietVar(sys, "last number", model.Maybe[int]{})
	model.On(sys, func(step *model.Step, e spec.Numbered) {
		if before := last.Get(step); before.Present {
			if !spec.After(e.WSN, before.Value, modulus) || spec.After(before.Value, e.WSN, modulus) {
				grows.Fail(step, fmt.Sprintf("%v, which does not come after %d", e, before.Value))
			}
			if e.WSN < before.Value {
				wraps.Reach(step)
			}
		}
		last.Set(step, model.Some(e.WSN))
	})
}

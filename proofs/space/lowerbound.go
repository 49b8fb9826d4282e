package space

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/space"
)

const (
	adversary = "space/adversary"

	returnsNeedData   = "lemma-1"
	contributionsCost = "observation-1"
	staysFrozen       = "observation-2"
	tooFewBits        = "lemma-2"
	noWriteReturns    = "corollary-1"
	drivenToGoal      = "lemma-3"
	lowerBound        = "theorem-1"
	growsWithC        = "corollary-2"

	pieceCopied  = "a client reads a piece of another's write"
	oneAlgorithm = "the lower bound is about every black-box algorithm, and an instance runs one"
)

// watchAnyRun declares the two steps of the lower bound that speak of every scheduler.
func watchAnyRun[O spec.Holder](setup *proofs.Setup, sys *model.System, storage spec.Storage[O]) {
	d := storage.K * spec.PieceBits
	premise := sys.Sometimes("a write is in C⁺", func(step *model.Step) bool { return len(storage.Heavy(step, d)) > 0 })
	sys.Always(contributionsCost, func(step *model.Step) error {
		stored := storage.In(step, storage.Objects...) * spec.PieceBits
		// C⁺ is the same for a piece's worth of ℓ, and the bound is highest at the least of them.
		for ell := 1; ell <= d; ell += spec.PieceBits {
			if heavy := len(storage.Heavy(step, ell)); stored < heavy*(d-ell+1) {
				return fmt.Errorf("with ℓ=%d of D=%d bits, %d writes are in C⁺ and only %d bits are stored", ell, d, heavy, stored)
			}
		}
		return nil
	}).With(premise)
	if setup.Wants(returnsNeedData) {
		if !setup.Simulated {
			setup.Narrower(oneAlgorithm)
		}
		watchLemma1(sys, storage, storage.Objects[:len(storage.Objects)-setup.Int("f")])
	}
}

// watchLemma1 fixes one set S of n-f objects, since all such sets are alike.
func watchLemma1[O spec.Holder](sys *model.System, storage spec.Storage[O], s []model.ID) {
	if len(sys.SymmetricServers()) > 0 {
		sys.Symmetric(s...)
	}
	premise := sys.Milestone("a write returns")
	lemma := sys.Assertion(returnsNeedData).With(premise)
	filled := model.NewVar(sys, "filled", false)
	look := model.NewTask(sys, func(step *model.Step, write model.Value) {
		filled.Set(step, filled.Get(step) || storage.Contributed(step, write, s) == storage.K)
	})
	storage.Memory.Watch(func(step *model.Step, _, after O) {
		for _, piece := range after.Pieces(step.Self()) {
			if piece.Source != model.Initial {
				look.Later(step, piece.Source)
			}
		}
	})
	model.On(sys, func(step *model.Step, e model.Returned) {
		if e.Kind != model.Write {
			return
		}
		if premise.Reach(step); !filled.Get(step) {
			lemma.Fail(step, fmt.Sprintf("%v, though %v never held D bits of any one write", e, s))
		}
	})
}

func adversaryProtocol() proofs.Protocol {
	return proofs.Protocol{
		Name: adversary, Summary: "the lower bound's adversary Ad against c writes to a register",
		Params: append(sizes(3),
			proofs.Int("c", "concurrent writes", 2, 1, 16),
			proofs.Choice("register", "coded is adaptive without replicas; adaptive with k=1 is replication", "adaptive", "coded", "safe"),
			proofs.Int("l", "ℓ, in percent of D", 50, 1, 100)),
		Properties: []string{drivenToGoal, lowerBound, growsWithC, noWriteReturns, tooFewBits, staysFrozen, percentOfD},
		Build: func(setup *proofs.Setup) (*model.System, error) {
			config, err := sized(setup)
			if err != nil {
				return nil, err
			}
			setup.Narrower(oneAlgorithm)
			if setup.Text("register") == "safe" {
				setup.Outside("that the register is regular")
			}
			return againstAd(config, setup.Text("register"), setup.Int("c"), setup.Int("l"), setup.Mutant(blindAd)), nil
		},
	}
}

// concurrentWrites makes an instance one of c single writes under a scheduler of the caller's.
func concurrentWrites(config spec.Config, register string, c int) spec.Config {
	config.Scheduled, config.PurelyCoded = true, register == "coded"
	config.Clients, _ = model.ParseWorkload(strings.Repeat(",W", c)[1:])
	return config
}

func againstAd(config spec.Config, register string, c, percent int, blind bool) *model.System {
	config = concurrentWrites(config, register, c)
	ell := max(1, config.K*spec.PieceBits*percent/100)
	if register == "safe" {
		sys, memory := spec.NewSafe(config)
		return watchAd(sys, memory, config, ell, blind)
	}
	sys, memory := spec.NewAdaptive(config)
	return watchAd(sys, memory, config, ell, blind)
}

// watchLemma2 counts the pieces that clients have read too, as Definition 6 does:
// such a copy stays outside F when its object goes in.
func watchLemma2[O spec.Holder](sys *model.System, storage spec.Storage[O], ell int) *model.Property {
	with := func(set model.Set[spec.Chunk], pieces []spec.Piece) model.Set[spec.Chunk] {
		for _, piece := range pieces {
			if piece.Source != model.Initial {
				set = set.With(spec.Chunk{Val: piece})
			}
		}
		return set
	}
	copies := model.NewVar(sys, "copies", model.NewSet[spec.Chunk]())
	model.On(sys, func(step *model.Step, e model.Received) {
		if response, ok := e.Message.(spec.Holder); ok && e.From.IsServer() {
			copies.Set(step, with(copies.Get(step), response.Pieces(e.From)))
		}
	})
	sys.Sometimes(pieceCopied, func(step *model.Step) bool { return len(copies.Get(step)) > 0 })
	return sys.Always(tooFewBits, func(step *model.Step) error {
		outside, inF := copies.Get(step), storage.Frozen(step, ell)
		for _, bo := range storage.Objects {
			if !slices.Contains(inF, bo) {
				outside = with(outside, storage.Memory.Object(step, bo).Pieces(bo))
			}
		}
		pieces := map[model.Value]int{}
		for _, chunk := range outside {
			write := chunk.Val.Source
			if pieces[write]++; chunk.Val.IsReplica() || pieces[write] == storage.K {
				return fmt.Errorf("write(%v) has D bits outside F", write)
			}
		}
		return nil
	})
}

// watchAd counts the objects alone, which is less than Definition 2 counts and so
// the stronger check of a lower bound.
func watchAd[O spec.Holder](sys *model.System, memory *model.Memory[O], config spec.Config, ell int, blind bool) *model.System {
	storage := spec.Storage[O]{Memory: memory, Objects: sys.Servers(), K: config.K}
	if blind {
		addBlindAd(sys, memory)
	} else {
		spec.AddAdversary(sys, storage, ell)
	}
	c, f, objects := len(config.Clients), config.F, objectsAlone(sys, storage)
	sys.Gauge(percentOfD, func(step *model.Step) int { return 100 * objects.pieces(step) / config.K })
	served := sys.Milestone("Ad lets a write store a piece")
	frozen := sys.Assertion(staysFrozen).With(sys.Sometimes("an object is in F", func(step *model.Step) bool { return len(storage.Frozen(step, ell)) > 0 }))
	memory.Watch(func(step *model.Step, before, after O) {
		bo := step.Self()
		if !slices.Equal(before.Pieces(bo), after.Pieces(bo)) {
			served.Reach(step)
		}
		if storage.Size(before.Pieces(bo))*spec.PieceBits >= ell && storage.Size(after.Pieces(bo))*spec.PieceBits < ell {
			frozen.Fail(step, fmt.Sprintf("%v leaves F", bo))
		}
	})

	watchLemma2(sys, storage, ell).With(served)
	blocked := sys.Assertion(noWriteReturns).With(served)
	model.On(sys, func(step *model.Step, e model.Returned) {
		if inF := storage.Frozen(step, ell); len(inF) <= f {
			blocked.Fail(step, fmt.Sprintf("%v, with only %d objects in F", e, len(inF)))
		}
	})

	// These say that some run gets there. They are checked of every fair one.
	sys.Eventually(drivenToGoal, func(step *model.Step) error {
		if heavy, inF := len(storage.Heavy(step, ell)), len(storage.Frozen(step, ell)); heavy < c && inF <= f {
			return fmt.Errorf("only %d of %d writes are in C⁺, and %d objects in F", heavy, c, inF)
		}
		return nil
	})
	sys.Eventually(lowerBound, func(step *model.Step) error {
		if pieces := objects.pieces(step); 2*pieces < min(f+1, c)*config.K {
			return fmt.Errorf("the objects hold %d pieces, which is less than min(f+1, c)·D/2", pieces)
		}
		return nil
	}).With(objects.gauge)
	sys.Eventually(growsWithC, func(step *model.Step) error {
		if pieces, whole := objects.pieces(step), len(storage.Frozen(step, config.K*spec.PieceBits)); pieces < c && whole <= f {
			return fmt.Errorf("%d writes leave only %d pieces, and %d objects hold D bits", c, pieces, whole)
		}
		return nil
	}).With(objects.gauge)
	return sys
}

package space

import (
	"math"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/space"
)

// The deliberate faults of the controls.
const (
	// Line 39 assigns storedTS, without the maximum.
	noMaximum = "no-maximum"
	// Lines 39 and 45 leave storedTS as it is.
	noStoredTS = "no-stored-ts"
	// Line 36, or line 12 of Algorithm 5, stores the whole value.
	wholeValue = "whole-value"
	// Line 11 of Algorithm 5 lets every update pass.
	noComparison = "no-comparison"
	// Ad holds no RMW back.
	blindAd = "blind-ad"
	// A bound allows one piece fewer.
	oneLess = "one-less"
	// Claim 1 lets D bits be stored.
	allBits = "all-bits"
)

// stamper is the RMW of a write's second round, in either register.
type stamper interface {
	spec.Holder
	Stamps() (ts, storedTS spec.Timestamp)
}

func mutateAdaptive(setup *proofs.Setup, memory *model.Memory[spec.Object]) {
	type rmw = model.RMW[spec.Object]
	switch {
	case setup.Mutant(noMaximum):
		memory.Tamper(func(_ *model.Step, r rmw, before, after spec.Object) spec.Object {
			if update, is := r.(stamper); is {
				if ts, storedTS := update.Stamps(); before.StoredTS.Less(ts) {
					after.StoredTS = storedTS
				}
			}
			return after
		})
	case setup.Mutant(noStoredTS):
		memory.Tamper(func(_ *model.Step, _ rmw, before, after spec.Object) spec.Object {
			after.StoredTS = before.StoredTS
			return after
		})
	case setup.Mutant(wholeValue):
		memory.Tamper(func(_ *model.Step, _ rmw, before, after spec.Object) spec.Object {
			for _, added := range after.Vp.Filter(func(c spec.Chunk) bool { return !before.Vp.Has(c) }) {
				after.Vp = after.Vp.Without(added).With(asReplica(added))
			}
			return after
		})
	}
}

func mutateSafe(setup *proofs.Setup, memory *model.Memory[spec.Chunk]) {
	type rmw = model.RMW[spec.Chunk]
	switch {
	case setup.Mutant(noComparison):
		memory.Tamper(func(step *model.Step, r rmw, _, after spec.Chunk) spec.Chunk {
			if update, is := r.(stamper); is {
				after.TS, _ = update.Stamps()
				after.Val = update.Pieces(step.Self())[0]
			}
			return after
		})
	case setup.Mutant(wholeValue):
		memory.Tamper(func(_ *model.Step, _ rmw, _, after spec.Chunk) spec.Chunk { return asReplica(after) })
	}
}

func asReplica(c spec.Chunk) spec.Chunk {
	c.Val.I = model.Nobody
	return c
}

// addBlindAd gives Ad a measure by which no write is ever in C⁺, and no object in F.
func addBlindAd[O spec.Holder](sys *model.System, memory *model.Memory[O]) {
	const pieces = math.MaxInt16
	spec.AddAdversary(sys, spec.Storage[O]{Memory: memory, K: pieces}, pieces*spec.PieceBits)
}

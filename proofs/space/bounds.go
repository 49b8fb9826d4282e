package space

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/space"
)

const (
	theorem2       = "theorem-2"
	theorem2FromK  = "theorem-2-from-k"
	corollary3     = "corollary-3"
	corollary3Each = "corollary-3-times-n"
	lemma6         = "lemma-6"
	lemma7         = "lemma-7"
	storageBound   = "storage-bound"
	costBound      = "cost-bound"
	onePieceEach   = "lemma-17"

	settles           = "lemma-8"
	settlesRegardless = "settles-despite-crashes"

	inObjects = "pieces in objects"
)

// A bound gives the pieces allowed in a run with at most c concurrent writes.
type bound struct {
	name    string
	allowed func(n, k, c int) int
}

// twoCases is a bound of few pieces if the condition holds, and else that of Lemma 7.
func twoCases(condition bool, few, n, k int) int {
	if condition {
		return few
	}
	return 2 * n * k
}

// lemmas6And7 is what the paper proves.
func lemmas6And7(n, k, c int) int { return twoCases(c < k-1, n*(c+1), n, k) }

var bounds = []bound{
	{theorem2, func(n, k, c int) int { return min(n*(c+1), 2*n*k) }},
	// The part of Theorem 2 that Corollary 3 does not share.
	{theorem2FromK, func(n, k, c int) int { return twoCases(c >= k, min(n*(c+1), 2*n*k), n, k) }},
	{corollary3, func(n, k, c int) int { return twoCases(c < k, c+1, n, k) }},
	{corollary3Each, func(n, k, c int) int { return twoCases(c < k, n*(c+1), n, k) }},
	{lemma7, func(n, k, _ int) int { return 2 * n * k }},
	{storageBound, lemmas6And7},
}

func boundNames() []string {
	names := []string{lemma6}
	for _, b := range bounds {
		names = append(names, b.name)
	}
	return names
}

// measure is one way to count storage, and the gauge of its peak.
type measure struct {
	pieces func(*model.Step) int
	gauge  *model.Property
}

func newMeasure(sys *model.System, name string, pieces func(*model.Step) int) measure {
	if gauge := sys.Property(name); gauge != nil {
		return measure{pieces, gauge}
	}
	return measure{pieces, sys.Gauge(name, pieces)}
}

func objectsAlone[O spec.Holder](sys *model.System, storage spec.Storage[O]) measure {
	return newMeasure(sys, inObjects, func(step *model.Step) int { return storage.In(step, storage.Objects...) })
}

func byDefinition2[O spec.Holder](sys *model.System, storage spec.Storage[O]) measure {
	return newMeasure(sys, "pieces by Definition 2", storage.Cost)
}

// limit declares an upper bound, with the peaks of both sides.
func limit(sys *model.System, name string, m measure, allowed func(*model.Step) int) *model.Property {
	return sys.Always(name, func(step *model.Step) error {
		if pieces, most := m.pieces(step), allowed(step); pieces > most {
			return fmt.Errorf("there are %d %s, where the bound allows %d", pieces, m.gauge.Name(), most)
		}
		return nil
	}).With(m.gauge, sys.Gauge("allowed by "+name, allowed))
}

// watchBounds takes c from the run so far, since that is a run too.
func watchBounds(setup *proofs.Setup, sys *model.System, storage spec.Storage[spec.Object]) {
	if !setup.Wants(append(boundNames(), costBound)...) {
		return
	}
	n, k, objects := len(storage.Objects), storage.K, objectsAlone(sys, storage)
	c := model.NewVar(sys, "concurrency", 0)
	model.On(sys, func(step *model.Step, e model.Invoked) {
		if e.Kind == model.Write {
			c.Set(step, max(c.Get(step), len(storage.Outstanding(step))))
		}
	})
	// The control's bound is lower only once a write has begun, so that a run has to reach it.
	less := 0
	if setup.Mutant(oneLess) {
		less = 1
	}
	for _, b := range bounds {
		limit(sys, b.name, objects, func(step *model.Step) int { return b.allowed(n, k, c.Get(step)) - less*min(1, c.Get(step)) })
	}
	limit(sys, costBound, byDefinition2(sys, storage), func(step *model.Step) int { return lemmas6And7(n, k, c.Get(step)) })

	// Lemma 6 says nothing of a run with more writes at once.
	applies := func(step *model.Step) bool { return c.Get(step) < k-1 }
	few := newMeasure(sys, inObjects+" while c < k-1", func(step *model.Step) int {
		if applies(step) {
			return objects.pieces(step)
		}
		return 0
	})
	premise := sys.Sometimes("a write runs and c < k-1", func(step *model.Step) bool { return c.Get(step) > 0 && applies(step) })
	limit(sys, lemma6, few, func(step *model.Step) int {
		return n*(min(c.Get(step), max(0, k-2))+1) - less*min(1, c.Get(step))
	}).With(premise)
}

// watchSettling declares Lemmas 8 and 17. A crashed object can delete nothing, so
// Lemma 8 is read as speaking of the others.
func watchSettling[O spec.Holder](sys *model.System, storage spec.Storage[O]) {
	objects, memory := objectsAlone(sys, storage), storage.Memory
	sys.Always(onePieceEach, func(step *model.Step) error {
		if pieces := objects.pieces(step); pieces != len(storage.Objects) {
			return fmt.Errorf("the %d objects hold %d pieces", len(storage.Objects), pieces)
		}
		return nil
	}).With(objects.gauge)

	minimal := func(step *model.Step) error {
		live := slices.DeleteFunc(slices.Clone(storage.Objects), func(object model.ID) bool { return memory.IsCrashed(step, object) })
		if pieces := storage.In(step, live...); pieces > len(live) {
			return fmt.Errorf("the %d live objects keep %d pieces for good", len(live), pieces)
		}
		return nil
	}
	premise := sys.Sometimes("an object holds more than one piece", func(step *model.Step) bool { return minimal(step) != nil })
	sys.Stabilizes(settlesRegardless, minimal)
	sys.Stabilizes(settles, func(step *model.Step) error {
		for _, session := range memory.Sessions() {
			if op, running := session.Running(step); running && op.Kind == model.Write && memory.IsCrashed(step, session.Client()) {
				return nil
			}
		}
		return minimal(step)
	}).With(premise)
}

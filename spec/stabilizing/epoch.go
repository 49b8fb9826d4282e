package stabilizing

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
)

// Epoch is a bounded label (s, A): an element of X = {1, …, k²+1} and k of them.
type Epoch struct {
	s int
	a elements
}

// elements is a subset of X, with a bit for each.
type elements uint64

func (set elements) has(x int) bool { return set>>x&1 == 1 }

// Succeeds is the paper's e ≻ other. It is not transitive, and may be false both ways.
func (e Epoch) Succeeds(other Epoch) bool { return e.a.has(other.s) && !other.a.has(e.s) }

// String shows the label, as in "(1,{2 3})".
func (e Epoch) String() string {
	var members []string
	for x := range bits.Len64(uint64(e.a)) {
		if e.a.has(x) {
			members = append(members, fmt.Sprint(x))
		}
	}
	return fmt.Sprintf("(%d,{%s})", e.s, strings.Join(members, " "))
}

// labels is the scheme for k epochs at a time.
type labels struct {
	k int
	// any makes every open choice, where otherwise the least elements are taken.
	any bool
}

// outside returns an element of X that is not in set.
func (l labels) outside(step *model.Step, set elements) int {
	var free []int
	for x := 1; x <= l.k*l.k+1; x++ {
		if !set.has(x) {
			free = append(free, x)
		}
	}
	if !l.any {
		return free[0]
	}
	return model.Pick(step, free)
}

func (l labels) padded(step *model.Step, set elements) elements {
	for bits.OnesCount64(uint64(set)) < l.k {
		set |= 1 << l.outside(step, set)
	}
	return set
}

func (l labels) nextEpoch(step *model.Step, reg []triple) Epoch {
	var stings, union elements
	for _, t := range reg {
		stings, union = stings|1<<t.epoch.s, union|t.epoch.a
	}
	return Epoch{l.outside(step, union), l.padded(step, stings)}
}

// maxEpoch is max_epoch: the epoch that equals or succeeds every other, if there is one.
func maxEpoch(reg []triple) (Epoch, bool) {
	for _, t := range reg {
		if !slices.ContainsFunc(reg, func(other triple) bool { return other.epoch != t.epoch && !t.epoch.Succeeds(other.epoch) }) {
			return t.epoch, true
		}
	}
	return Epoch{}, false
}

// leadingEpoch is the least of the labels that the fewest others succeed, so that
// equal views agree. It is max_epoch where there is one.
func leadingEpoch(reg []triple) Epoch {
	beaten := func(e Epoch) (count int) {
		for _, other := range reg {
			if other.epoch.Succeeds(e) {
				count++
			}
		}
		return count
	}
	return slices.MinFunc(reg, func(x, y triple) int {
		return cmp.Or(beaten(x.epoch)-beaten(y.epoch), x.epoch.s-y.epoch.s, cmp.Compare(x.epoch.a, y.epoch.a))
	}).epoch
}

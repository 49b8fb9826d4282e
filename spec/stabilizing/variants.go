package stabilizing

import (
	"cmp"
	"slices"

	"github.com/regspec/regspec/model"
)

// This file has the experiments, which are neither printed nor repairs.

// Ties is a way to choose where the paper does not say how.
type Ties uint8

// The ways.
const (
	Either Ties = iota
	Newest
	Oldest
)

// sameLastVal is lastVals, unless [Config.Agree] gives another threshold.
func (c *client[V]) sameLastVal(replies acks[V], least int) []Pair[V] {
	return lastVals(replies, cmp.Or(c.config.Agree, least))
}

// oneOf is any of the values, unless [Config.Ties] says which.
func (c *client[V]) oneOf(step *model.Step, values []Pair[V]) Pair[V] {
	if c.config.Ties == Either {
		return model.Pick(step, values)
	}
	best := values[0]
	for _, p := range values[1:] {
		if After(p.WSN, best.WSN, c.config.Modulus) == (c.config.Ties == Newest) {
			best = p
		}
	}
	return best
}

// ownValue is reg_i[i].v, unless [Config.RenewNewest] asks for what a read would return.
func (p *mwmr) ownValue(reg []triple) model.Value {
	if !p.config.RenewNewest {
		return reg[p.i].v
	}
	return slices.MaxFunc(inEpoch(reg, leadingEpoch(reg)), func(a, b triple) int { return a.seq - b.seq }).v
}

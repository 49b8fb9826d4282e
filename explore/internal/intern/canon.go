package intern

import (
	"math"

	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/model"
)

// Canonizer hashes what a state says about pairs of servers, so that the hash is
// the same exactly when one state is a renaming of the other. This is canonical
// labelling of a small coloured graph: refine colours, and branch on ties.
type Canonizer struct {
	N int
	// Slots has each server's own hash, then the matrix of pairs.
	Slots   []uint64
	colours [][]uint64 // by depth of branching
	next    []uint64
}

// NewCanonizer returns one worker's canonizer for n servers.
func NewCanonizer(n int) Canonizer {
	c := Canonizer{N: n, Slots: limits.Padded[uint64](n + n*n), next: limits.Padded[uint64](n)}
	for range n + 1 {
		c.colours = append(c.colours, limits.Padded[uint64](n))
	}
	return c
}

func (c *Canonizer) pair(i, j int) uint64 { return c.Slots[c.N+i*c.N+j] }

// Pairs returns 0 for an empty matrix, so fingerprints taken before the first
// pair was seen stay valid.
func (c *Canonizer) Pairs() uint64 {
	copy(c.colours[0], c.Slots)
	return c.label(0)
}

func (c *Canonizer) label(depth int) uint64 {
	colours := c.colours[depth]
	if _, tied := c.tiedColour(colours); !tied {
		return c.hash(colours)
	}
	c.refine(colours)
	colour, tied := c.tiedColour(colours)
	if !tied {
		return c.hash(colours)
	}
	least := uint64(math.MaxUint64)
	for i := range colours {
		if colours[i] == colour && !c.hasEarlierTwin(colours, i) {
			copy(c.colours[depth+1], colours)
			c.colours[depth+1][i] = model.Mix(colour, uint64(depth))
			least = min(least, c.label(depth+1))
		}
	}
	return least
}

func (c *Canonizer) refine(colours []uint64) {
	copy(c.next, colours)
	for i := range colours {
		for j := range colours {
			if pair := c.pair(i, j); pair != 0 {
				c.next[i] += model.Mix(colours[j], pair)
				c.next[j] += model.Mix(^colours[i], pair)
			}
		}
	}
	copy(colours, c.next)
}

// tiedColour returns the least colour shared by servers that cannot simply be swapped.
func (c *Canonizer) tiedColour(colours []uint64) (least uint64, tied bool) {
	for i, colour := range colours {
		for j := range i {
			if colours[j] == colour {
				if (!tied || colour < least) && !c.twins(i, j) {
					least, tied = colour, true
				}
				break
			}
		}
	}
	return least, tied
}

func (c *Canonizer) hasEarlierTwin(colours []uint64, i int) bool {
	for j := range i {
		if colours[j] == colours[i] && c.twins(i, j) {
			return true
		}
	}
	return false
}

// twins reports whether swapping two servers leaves the matrix as it is.
func (c *Canonizer) twins(i, j int) bool {
	for k := range c.N {
		if k != i && k != j && (c.pair(i, k) != c.pair(j, k) || c.pair(k, i) != c.pair(k, j)) {
			return false
		}
	}
	return c.pair(i, j) == c.pair(j, i)
}

func (c *Canonizer) hash(colours []uint64) uint64 {
	var sum uint64
	for i := range colours {
		for j := range colours {
			if pair := c.pair(i, j); pair != 0 {
				sum += model.Mix(colours[i], colours[j]*0x2545f4914f6cdd1d+pair)
			}
		}
	}
	return sum
}

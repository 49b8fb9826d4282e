package star

import (
	"cmp"
	"slices"
)

// A node whose sets all lie inside those of another with the same centre stands for
// no new state. That is common: a client that hears from more servers than it
// needs to only learns more about them.

// outline is a node as subsumption sees it.
type outline struct {
	// centre is the same for nodes whose centres are renamings of each other.
	centre uint64
	// leaves are sorted by colour.
	leaves []coloured
	size   int
}

// coloured is a set with what the centre says of its server. Servers of one colour are interchangeable.
type coloured struct {
	colour uint64
	*set
}

// outlineOf follows a sum of the whole centre, which came to global.
func (w *worker) outlineOf(n *node, global uint64) outline {
	o := outline{centre: w.seal(uint64(n.turn), global), leaves: make([]coloured, 0, len(n.sets))}
	for at, s := range n.sets {
		colour := ^uint64(at)
		if slot := w.leaves[at].slot; slot != none {
			colour = w.slots[slot]
		}
		o.leaves, o.size = append(o.leaves, coloured{colour, s}), o.size+len(s.members)
	}
	// The largest sets fit the fewest places, so they are matched first.
	slices.SortFunc(o.leaves, func(a, b coloured) int { return cmp.Or(cmp.Compare(a.colour, b.colour), len(b.members)-len(a.members)) })
	return o
}

func (s *set) within(other *set) bool {
	if s.hash == other.hash {
		return true
	}
	if len(s.members) >= len(other.members) || s.sketch&^other.sketch != 0 {
		return false
	}
	rest := other.members
	for _, m := range s.members {
		for len(rest) > 0 && rest[0].hash < m.hash {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0].hash != m.hash {
			return false
		}
	}
	return true
}

// within reports whether some renaming puts each set inside one of another outline with the same centre.
func (o *outline) within(other *outline) bool {
	if o.size >= other.size {
		return false
	}
	for i, leaf := range o.leaves {
		if len(leaf.members) > len(other.leaves[i].members) {
			return false
		}
	}
	var room [16]int
	holders := append(room[:0], make([]int, len(o.leaves))...)
	for i := range o.leaves {
		var tried uint64
		if !o.place(i, other, holders, &tried) {
			return false
		}
	}
	return true
}

// place finds the i-th set a place, and moves others if it must. holders has, for each place, one more than the set there.
func (o *outline) place(i int, other *outline, holders []int, tried *uint64) bool {
	for j, candidate := range other.leaves {
		if *tried&(1<<j) != 0 || candidate.colour != o.leaves[i].colour || !o.leaves[i].within(candidate.set) {
			continue
		}
		if *tried |= 1 << j; holders[j] == 0 || o.place(holders[j]-1, other, holders, tried) {
			holders[j] = i + 1
			return true
		}
	}
	return false
}

// shelf has the outlines of one centre that no other subsumes, and the nodes that a level would add.
type shelf struct {
	kept []*outline
	new  []*node
}

// sift returns those of a level's nodes that neither another of them nor an earlier one subsumes.
func (p *pass) sift(all map[uint64]*shelf, level []*node) (kept []*node) {
	if !Use.Subsumption {
		return level
	}
	var shelves []*shelf
	for _, n := range level {
		s := all[n.outline.centre]
		if s == nil {
			s = &shelf{}
			all[n.outline.centre] = s
		}
		if s.new = append(s.new, n); len(s.new) == 1 {
			shelves = append(shelves, s)
		}
	}
	p.share(len(shelves), 1, func(_ *worker, i int) { shelves[i].sift(p) })
	for _, s := range shelves {
		kept, s.new = append(kept, s.new...), nil
	}
	return kept
}

func (s *shelf) sift(p *pass) {
	slices.SortFunc(s.new, func(a, b *node) int { return b.outline.size - a.outline.size })
	all, earlier := slices.Clone(s.kept), len(s.kept)
	for _, n := range s.new {
		all = append(all, &n.outline)
	}
	sieve, rooms := newSieve(all), make([]tally, earlier, len(all))
	for i, o := range s.kept {
		_, rooms[i] = sieve.tallies(o)
	}
	isSubsumed := func(o *outline, own *tally, from int) bool {
		for i := len(rooms) - 1; i >= from; i-- {
			if own.within(&rooms[i]) && o.within(s.kept[i]) {
				return true
			}
		}
		return p.budget.Halted()
	}
	s.new = slices.DeleteFunc(s.new, func(n *node) bool {
		own, room := sieve.tallies(&n.outline)
		if isSubsumed(&n.outline, &own, 0) {
			return true
		}
		s.kept, rooms = append(s.kept, &n.outline), append(rooms, room)
		return false
	})
	// Whatever an earlier one would subsume, its better does too.
	still := slices.DeleteFunc(all[:earlier], func(o *outline) bool {
		own, _ := sieve.tallies(o)
		return isSubsumed(o, &own, earlier)
	})
	s.kept = append(still, s.kept[earlier:]...)
}

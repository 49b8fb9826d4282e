package star

// A sieve rules out most pairs of a shelf's outlines before their sets are matched.
// It numbers the coloured sets that occur, and finds once which lie inside which.
type sieve struct {
	numbers map[[2]uint64]int
	// inside has, for each number, those of the sets that lie inside it.
	inside []numbers
}

// numbers is a set of them, in which several share a bit once there are many.
type numbers [3]uint64

func only(number int) (n numbers) {
	n[number/64%len(n)] = 1 << (number % 64)
	return n
}

// tally has the numbers that were added at least once, and twice.
type tally struct{ once, twice numbers }

func (t *tally) add(n numbers) {
	for i, word := range n {
		t.twice[i] |= t.once[i] & word
		t.once[i] |= word
	}
}

func (t *tally) within(other *tally) bool {
	return t.once[0]&^other.once[0]|t.once[1]&^other.once[1]|t.once[2]&^other.once[2] == 0 &&
		t.twice[0]&^other.twice[0]|t.twice[1]&^other.twice[1]|t.twice[2]&^other.twice[2] == 0
}

// A smaller shelf is not worth a sieve.
const leastSieved = 24

// newSieve returns nil, which rules nothing out, for a small shelf.
func newSieve(outlines []*outline) *sieve {
	if len(outlines) < leastSieved {
		return nil
	}
	s := &sieve{numbers: map[[2]uint64]int{}}
	var sets []coloured
	for _, o := range outlines {
		for _, leaf := range o.leaves {
			if _, known := s.numbers[leaf.identity()]; !known {
				s.numbers[leaf.identity()], sets = len(sets), append(sets, leaf)
			}
		}
	}
	if len(sets) > len(outlines) {
		return nil
	}
	for _, outer := range sets {
		var inside tally
		for i, inner := range sets {
			if inner.colour == outer.colour && inner.within(outer.set) {
				inside.add(only(i))
			}
		}
		s.inside = append(s.inside, inside.once)
	}
	return s
}

func (c coloured) identity() [2]uint64 { return [2]uint64{c.colour, c.hash} }

// tallies returns an outline's own sets, and those for which it has room.
// If it lies within another, then so do its own sets within the other's room.
func (s *sieve) tallies(o *outline) (own, room tally) {
	for i := 0; s != nil && i < len(o.leaves); i++ {
		number := s.numbers[o.leaves[i].identity()]
		own.add(only(number))
		room.add(s.inside[number])
	}
	return own, room
}

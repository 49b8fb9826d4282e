package invariants

import (
	"fmt"
	"slices"
)

// Once each read is matched with a write, every level asks for an order of the
// writes. Give each write two times:
//
//   - settled, when it ended or, for Atomic, when a read of it first ended;
//   - current, the latest start of the write or of a read that returned it.
//
// Write u must come before write w exactly if settled(u) < current(w). In a
// cycle of this relation, the write that settled first and its predecessor
// form a cycle of their own, so it is enough to look for such a pair.

// conflict is a read that no order of the writes explains.
type conflict struct {
	read observation
	// When the read has no fault of its own, its source and a rival write must
	// each come before the other. The rest are the operations that say so.
	rival                                     index
	rivalSettled, rivalCurrent, sourceSettled index
}

// firstConflict returns the conflict whose read returns first, among the reads
// for which counts is true, or nil. It takes O(n log n) time.
func (h History[V]) firstConflict(s sources, level Level, counts func(observation) bool) *conflict {
	if level == WeaklyRegular {
		for _, r := range s.reads {
			if r.fault != noFault && counts(r) {
				return &conflict{read: r}
			}
		}
		return nil
	}

	n := len(s.writes)
	settled, settledBy := make([]int64, n), make([]index, n)
	current, currentBy := make([]int64, n), make([]index, n)
	for w, write := range s.writes {
		current[w], settled[w] = h.interval(write)
		currentBy[w], settledBy[w] = write, write
	}
	if level == Atomic {
		for _, r := range s.reads {
			if ret := h.Ops[r.op].Return; r.fault == noFault && ret < settled[r.source] && counts(r) {
				settled[r.source], settledBy[r.source] = ret, r.op
			}
		}
	}
	tree, earlier := newRivalTree(settled, current), 0
	for _, r := range s.reads {
		if !counts(r) || level == Safe && !r.quiet {
			continue
		}
		if r.fault != noFault {
			return &conflict{read: r}
		}
		w, call := r.source, h.Ops[r.op].Call
		earlier = tree.order.before(call, earlier)
		if u := tree.latestOther(earlier, w); u != none && settled[w] < current[u] {
			return &conflict{r, u, settledBy[u], currentBy[u], settledBy[w]}
		}
		if call > current[w] {
			current[w], currentBy[w] = call, r.op
			tree.raise(w)
		}
	}
	return nil
}

// rivalTree is a Fenwick tree over the writes in the order they settled. Each
// node holds the two of its writes that were current last.
type rivalTree struct {
	order   timeline
	rank    []index
	current []int64
	nodes   []topTwo
}

func newRivalTree(settled, current []int64) rivalTree {
	n := len(settled)
	t := rivalTree{newTimeline(settled), make([]index, n), current, make([]topTwo, n+1)}
	for i, w := range t.order.items {
		t.rank[w] = index(i + 1)
		t.nodes[i+1] = topTwo{w, none}
	}
	for i := 1; i <= n; i++ {
		for _, w := range t.nodes[i] {
			if parent := i + i&-i; parent <= n && w != none {
				t.nodes[parent].offer(w, current)
			}
		}
	}
	return t
}

// raise records that current[w] has grown.
func (t rivalTree) raise(w index) {
	for i := int(t.rank[w]); i < len(t.nodes); i += i & -i {
		t.nodes[i].offer(w, t.current)
	}
}

// latestOther returns the write, other than w, that was current last among
// the first n to settle.
func (t rivalTree) latestOther(n int, w index) index {
	best := index(none)
	for i := n; i > 0; i -= i & -i {
		u := t.nodes[i][0]
		if u == w {
			u = t.nodes[i][1]
		}
		if u != none && (best == none || t.current[u] > t.current[best]) {
			best = u
		}
	}
	return best
}

// explain puts a conflict into words.
func (h History[V]) explain(s sources, c *conflict) Result {
	r := c.read
	read := h.Ops[r.op]
	if r.fault == notYetWritten {
		for _, w := range s.writes[1:] {
			if write := h.Ops[w]; write.Value == read.seen() {
				return violation(fmt.Sprintf("%s, but ended before %v began", read.outcome(), write), r.op, w)
			}
		}
		return violation(read.outcome()+", which was never written", r.op)
	}

	source := s.writes[r.source]
	if r.fault == overwritten {
		newer := s.writes[r.newest]
		c = &conflict{r, r.newest, newer, newer, source}
	}
	rival := s.writes[c.rival]
	if source == none {
		return violation(fmt.Sprintf("%s, the initial value, although %v ended before it began",
			read.outcome(), h.Ops[c.rivalSettled]), r.op, c.rivalSettled, rival)
	}
	reason := fmt.Sprintf("%s, although %v ended before it began, and %v is newer: %v ended before %v began",
		read.outcome(), h.Ops[c.rivalSettled], h.Ops[rival].Value, h.Ops[c.sourceSettled], h.Ops[c.rivalCurrent])
	if c.rivalSettled == c.rivalCurrent {
		reason = fmt.Sprintf("%s, although %v came wholly between %v and it",
			read.outcome(), h.Ops[c.rivalSettled], h.Ops[c.sourceSettled])
	}
	return violation(reason, r.op, source, c.sourceSettled, rival, c.rivalSettled, c.rivalCurrent)
}

func violation(reason string, ops ...index) Result {
	result := Result{Verdict: Violated, Reason: reason}
	for _, op := range ops {
		if !slices.Contains(result.Ops, int(op)) {
			result.Ops = append(result.Ops, int(op))
		}
	}
	return result
}

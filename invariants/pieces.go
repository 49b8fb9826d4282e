package invariants

import (
	"cmp"
	"slices"
)

// shortestPiece is a variable so that tests can cut histories small enough for
// brute force. Starting Porcupine costs more than a few operations do.
var shortestPiece = 64

// piece is a stretch of a history at whose end no operation is open. All that
// it passes on to the next is the register's value.
type piece[V comparable] struct {
	history      History[V]
	ops          []index // by call
	upToEnd      []index // the same, after those of the earlier pieces
	possibleEnds []V     // has every value that it can end with, and perhaps more
	from         int64
	budget       budget
}

// excused returns an operation as it counts when reads called before from do not.
func (h History[V]) excused(i index, from int64) Operation[V] {
	op := h.Ops[i]
	if op.Kind == CompareAndSet && op.observes() && op.Call < from {
		op.Kind = Write
	}
	return op
}

// cut splits the operations that matter into pieces.
func (h History[V]) cut(from int64, b budget) []piece[V] {
	ops, uses := h.relevant(from)
	var pieces []piece[V]
	start, busyUntil := 0, beginning
	for i, at := range ops {
		op := h.Ops[at]
		if op.Return == Unfinished {
			op.Return = uses[op.Value].last
		}
		busyUntil = max(busyUntil, op.Return)
		if i == len(ops)-1 || i+1-start >= shortestPiece && busyUntil < h.Ops[ops[i+1]].Call {
			own := ops[start : i+1]
			pieces, start = append(pieces, piece[V]{h, own, ops[:i+1], h.possibleEnds(own), from, b}), i+1
		}
	}
	return pieces
}

// use says how long a value is needed, and by how many operations.
type use struct {
	last      int64 // when the last operation that may depend on it returns
	observers int
}

// relevant lists by call the operations that a linearization may need, and the
// use of each value that an unfinished update writes.
//
// An unfinished update is needed only just before an operation that sees its
// value. So it is left out if all of those had returned when it was called, or if
// each of them can have an earlier unfinished write of the same value.
func (h History[V]) relevant(from int64) ([]index, map[V]use) {
	var ops, swaps []index
	uses := map[V]use{}
	for i, op := range h.Ops {
		if op.Kind != Read || op.Return != Unfinished && op.Call >= from {
			ops = append(ops, index(i))
		}
		if op.Kind != Read && op.Return == Unfinished {
			uses[op.Value] = use{last: beginning}
		}
	}
	slices.SortStableFunc(ops, func(a, b index) int { return cmp.Compare(h.Ops[a].Call, h.Ops[b].Call) })
	for _, i := range ops {
		op := h.excused(i, from)
		u, wanted := uses[op.seen()]
		if !wanted || op.Kind == Write {
			continue
		}
		if u.observers++; op.Return == Unfinished {
			swaps = append(swaps, i)
		} else {
			u.last = max(u.last, op.Return)
		}
		uses[op.seen()] = u
	}
	// An unfinished compare-and-set needs its expected value while its own is needed.
	for changed := true; changed; {
		changed = false
		for _, i := range slices.Backward(swaps) {
			op := h.Ops[i]
			if own, expected := uses[op.Value], uses[op.Expected]; own.last >= op.Call && own.last > expected.last {
				uses[op.Expected], changed = use{own.last, expected.observers}, true
			}
		}
	}
	kept := map[V]int{}
	return slices.DeleteFunc(ops, func(i index) bool {
		op := h.Ops[i]
		if op.Return != Unfinished {
			return false
		}
		if op.Kind == Write {
			kept[op.Value]++
		}
		return uses[op.Value].last < op.Call || kept[op.Value] > uses[op.Value].observers
	}), uses
}

// possibleEnds returns the values of the operations that can come last: those
// that returned no sooner than the last finished one was called.
func (h History[V]) possibleEnds(ops []index) []V {
	lastCall := beginning
	for _, i := range ops {
		if op := h.Ops[i]; op.Return != Unfinished {
			lastCall = op.Call
		}
	}
	var ends []V
	listed := map[V]bool{}
	for _, i := range ops {
		if op := h.Ops[i]; op.Return >= lastCall && !listed[op.Value] {
			ends, listed[op.Value] = append(ends, op.Value), true
		}
	}
	return ends
}

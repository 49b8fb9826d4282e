package invariants

import (
	"cmp"
	"fmt"
	"runtime/metrics"
	"slices"
	"sort"
	"time"

	"github.com/anishathalye/porcupine"
)

// budget is what the general search may spend.
type budget struct {
	deadline time.Time // zero for none
	memory   int64
}

// linearize decides atomicity with Porcupine, without the reads that were
// called before from. A finished compare-and-set called before then is a write.
//
// Porcupine's memory grows with the square of the length of what it is given,
// and its time doubles with each open update, so it gets the pieces of the
// history one at a time.
func (h History[V]) linearize(from int64, b budget) Result {
	pieces := h.cut(from, b)
	result, value, first := Result{Verdict: Holds}, h.Initial, 0
	for i := range pieces {
		// After a piece with one possible end, the rest stands alone.
		if i < len(pieces)-1 && len(pieces[i].possibleEnds) > 1 {
			continue
		}
		switch r := chain(pieces[first:i+1], value); r.Verdict {
		case Violated:
			return r
		case Incomplete:
			result = r
		}
		value, first = pieces[i].possibleEnds[0], i+1
	}
	return result
}

// chain linearizes each piece from the value that the one before left. When one
// fails, it asks the one before for an end that has not been tried.
func chain[V comparable](pieces []piece[V], initial V) Result {
	// starts[i] are the values that piece i has been given, the current one last.
	starts := make([][]V, len(pieces)+1)
	starts[0] = []V{initial}
	furthest := 0
	for i := 0; i < len(pieces); {
		furthest = max(furthest, i)
		end, result := pieces[i].search(starts[i][len(starts[i])-1], Unfinished, starts[i+1])
		switch {
		case result.Verdict == Incomplete:
			return result
		case result.Verdict == Holds:
			i++
			starts[i] = append(starts[i], end)
		case i == 0 || len(starts[i]) == len(pieces[i-1].possibleEnds):
			return pieces[furthest].explain(starts[furthest])
		default:
			i--
		}
	}
	return Result{Verdict: Holds}
}

// search linearizes the piece as it stood at the given time, so that it ends
// with none of the values to avoid, and returns the value that it ends with.
func (p piece[V]) search(initial V, until int64, avoid []V) (end V, result Result) {
	var ops []porcupine.Operation
	last := beginning
	for _, i := range p.ops {
		op := p.history.excused(i, p.from)
		if op.Return > until {
			op.Return = Unfinished
		}
		if op.Call <= until && (op.Kind != Read || op.Return != Unfinished) {
			ops = append(ops, porcupine.Operation{Input: &op, Call: op.Call, Return: op.Return})
			if last = max(last, op.Call); op.Return != Unfinished {
				last = max(last, op.Return)
			}
		}
	}
	// A last operation, with no input, looks at the end.
	ops = append(ops, porcupine.Operation{Call: last + 1, Return: last + 1})

	// Porcupine has no memory limit. Once the budget is spent, the model refuses
	// every step, which unwinds the search.
	spent, steps, heapBefore := "", 0, heapBytes()
	register := porcupine.Model{
		Init: func() any { return initial },
		Step: func(state, input, _ any) (bool, any) {
			if steps++; steps%1024 == 1 && spent == "" {
				spent = p.budget.exceeded(heapBefore)
			}
			op, _ := input.(*Operation[V])
			value, _ := state.(V) // fails only for the nil of an interface type, which is its zero
			switch {
			case spent != "":
				return false, state
			case op == nil:
				end = value
				return !slices.Contains(avoid, value), state
			case op.Kind == Read:
				return value == op.Value, state
			case op.Kind == Write || value == op.Expected:
				return true, op.Value
			}
			return op.Return == Unfinished, state
		},
	}
	switch {
	case porcupine.CheckOperations(register, ops):
		return end, Result{Verdict: Holds}
	case spent != "":
		return end, Result{Verdict: Incomplete, Reason: "the search for a linearization ran out of " + spent}
	}
	return end, Result{Verdict: Violated}
}

// exceeded names the resource that has run out, if any has.
func (b budget) exceeded(heapBefore int64) string {
	switch {
	case !b.deadline.IsZero() && time.Now().After(b.deadline):
		return "time"
	case heapBytes()-heapBefore > b.memory:
		return "memory"
	}
	return ""
}

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64()) //nolint:gosec // no heap reaches 2^63 bytes
}

// explain finds the operation at whose return a piece stops being linearizable
// from any of its starts, and shows it with the finished updates nearest to it.
func (p piece[V]) explain(starts []V) Result {
	ops := p.history.Ops
	observers := slices.DeleteFunc(slices.Clone(p.ops), func(i index) bool { return !ops[i].observes() || ops[i].Call < p.from })
	slices.SortStableFunc(observers, func(a, b index) int { return cmp.Compare(ops[a].Return, ops[b].Return) })
	exact := true
	at := sort.Search(len(observers)-1, func(k int) bool {
		return !slices.ContainsFunc(starts, func(start V) bool {
			_, result := p.search(start, ops[observers[k]].Return, nil)
			exact = exact && result.Verdict != Incomplete
			return result.Verdict != Violated
		})
	})
	culprit := ops[observers[at]]
	if !exact {
		return violation(fmt.Sprintf("no order explains the operations up to the end of %v; the limits left no room to narrow this down", culprit), observers[at])
	}

	// The last operations to show the value that it saw, and another value.
	shown := []index{observers[at]}
	for _, same := range []bool{true, false} {
		latest := index(none)
		for _, i := range p.upToEnd {
			if op := ops[i]; op.Return < culprit.Call && (op.Value == culprit.seen()) == same {
				latest = i
			}
		}
		if latest != none {
			shown = append(shown, latest)
		}
	}
	const fewOperations = 8
	for _, i := range slices.Backward(p.ops) {
		op := ops[i]
		overlaps := op.Call <= culprit.Return && op.Return >= culprit.Call
		if overlaps && len(shown) < fewOperations && (op.Return != Unfinished || op.Value == culprit.seen()) {
			shown = append(shown, i)
		}
	}
	return violation(culprit.outcome()+", which no order of the operations up to its end allows", shown...)
}

package conform

import (
	"slices"
	"time"

	"github.com/regspec/regspec/model"
)

// Shrinking ends after so many moves, or so long with an implementation that is slow to start.
const (
	shrinkMoves = 100_000
	shrinkTime  = 10 * time.Second
)

// shrink offers try ever fewer of a run's moves. try plays them, and returns their run if it still shows what is wanted.
func shrink(r *run, try func([]move) *run) {
	budget, deadline := shrinkMoves, time.Now().Add(shrinkTime)
	spent := func() bool { return budget <= 0 || time.Now().After(deadline) }
	keep := func(kept func(i int) bool) bool {
		var moves []move
		for i, s := range r.steps {
			if kept(i) {
				moves = append(moves, s.move)
			}
		}
		if spent() || len(moves) == len(r.steps) {
			return false
		}
		budget -= len(moves)
		shorter := try(moves)
		if shorter != nil {
			r = shorter
		}
		return shorter != nil
	}
	for size := len(r.steps) / 2; size > 0; size /= 2 {
		for keep(func(i int) bool { return i < len(r.steps)-size }) {
			continue
		}
	}
	for before := len(r.steps) + 1; len(r.steps) < before && !spent(); {
		before = len(r.steps)
		past := causes(r.steps)
		keep(func(i int) bool { return past[i] })
		for i := len(r.steps) - 1; i >= 0 && !spent(); i = min(i, len(r.steps)) - 1 {
			if r.steps[i].Input.Kind != model.Receive {
				gone := effects(r.steps, i)
				keep(func(j int) bool { return !gone[j] })
			}
		}
		for size := max(1, len(r.steps)/2); size > 0; size /= 2 {
			for end := len(r.steps); end > 0 && !spent(); end = min(end-size, len(r.steps)) {
				keep(func(i int) bool { return i < end-size || i >= end })
			}
		}
	}
}

// causes marks the steps that the last one depends on.
func causes(steps []step) []bool {
	marked, involved := make([]bool, len(steps)), map[model.ID]bool{}
	for i, s := range slices.Backward(steps) {
		if marked[i] = marked[i] || involved[s.At] || i == len(steps)-1; !marked[i] {
			continue
		}
		if involved[s.At] = true; s.cause >= 0 {
			marked[s.cause] = true
		}
	}
	return marked
}

// effects marks a step, the receipts of what it sent, and so on.
func effects(steps []step, origin int) []bool {
	marked := make([]bool, len(steps))
	for i, s := range steps {
		marked[i] = i == origin || s.cause >= 0 && marked[s.cause]
	}
	return marked
}

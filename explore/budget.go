package explore

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// budget is the limits of one search, and the news that it must end. All its workers share it.
type budget struct {
	maxStates, maxMemory int64
	halt                 atomic.Pointer[halt]
	// Every worker writes states and only reads the rest, so it has a cache line of its own.
	_      [128]byte
	states atomic.Int64
	depth  atomic.Int64
	_      [128]byte
}

// halt is why a search ends early: an error, or a limit that was reached.
type halt struct {
	err   error
	limit string
}

// newBudget takes zero for no limit on states, and for most of the available memory.
func newBudget(maxStates, maxMemory int64) *budget {
	if maxMemory <= 0 {
		maxMemory = defaultMemory()
	}
	return &budget{maxStates: maxStates, maxMemory: maxMemory}
}

// part returns the budget of a small search on the side, whose states are not this one's.
func (b *budget) part(maxStates int64) *budget { return newBudget(maxStates, b.maxMemory) }

func (b *budget) halted() bool { return b.halt.Load() != nil }

// fail ends the search with an error, unless that is nil.
func (b *budget) fail(err error) {
	if err != nil {
		b.halt.CompareAndSwap(nil, &halt{err: err})
	}
}

// exhaust ends the search as incomplete.
func (b *budget) exhaust(limit string) { b.halt.CompareAndSwap(nil, &halt{limit: limit}) }

// why returns the limit that was reached or the error that was met, if any.
func (b *budget) why() (limit string, err error) {
	if h := b.halt.Load(); h != nil {
		return h.limit, h.err
	}
	return "", nil
}

const advice = "raise it, try a smaller instance, or simulate"

// count adds to the states found.
func (b *budget) count(fresh int) {
	if states := b.states.Add(int64(fresh)); b.maxStates > 0 && states > b.maxStates {
		b.exhaust(fmt.Sprintf("the limit of %d states was reached: %s", b.maxStates, advice))
	}
}

// interruption says why a context ended.
func interruption(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "the time limit was reached: raise it or try a smaller instance"
	}
	return "interrupted"
}

const (
	watchInterval    = 20 * time.Millisecond
	watchesPerReport = 10
)

// watch halts the search and closes expired when ctx ends or memory runs out,
// until stop is called. progress may be nil.
func (b *budget) watch(ctx context.Context, progress func(states int64, depth int)) (expired <-chan struct{}, stop func()) {
	if ctx.Err() != nil {
		b.exhaust(interruption(ctx))
	}
	done, over := make(chan struct{}), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		defer close(over)
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		for tick := 1; tick == 1 || b.afford(0); tick++ {
			select {
			case <-done:
				return
			case <-ctx.Done():
				b.exhaust(interruption(ctx))
				return
			case <-ticker.C:
			}
			if tick%watchesPerReport == 0 && progress != nil {
				progress(b.states.Load(), int(b.depth.Load()))
			}
		}
		b.outOfMemory()
	})
	return over, func() {
		close(done)
		watcher.Wait()
	}
}

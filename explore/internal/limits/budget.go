// Package limits ends a search before its time, its states or its memory run out.
package limits

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// Budget is the limits of one search, and the news that it must end. All its workers share it.
type Budget struct {
	maxStates, maxMemory int64
	halt                 atomic.Pointer[halt]
	part                 atomic.Pointer[Budget]
	// Every worker writes states and only reads the rest, so it has a cache line of its own.
	_      [128]byte
	States atomic.Int64
	Depth  atomic.Int64
	_      [128]byte
}

// halt is why a search ends early: an error, or a limit that was reached.
type halt struct {
	err   error
	limit string
}

// New takes zero for no limit on states, and for most of the available memory.
func New(maxStates, maxMemory int64) *Budget {
	if maxMemory <= 0 {
		maxMemory = DefaultMemory()
	}
	return &Budget{maxStates: maxStates, maxMemory: maxMemory}
}

// Part returns the budget of one of several searches in a row. It ends when this
// one does, but not the other way round. Its count of states starts afresh, and
// its limit on them is the lower of this one's and maxStates, if that is positive.
func (b *Budget) Part(maxStates int64) *Budget {
	if maxStates <= 0 || b.maxStates > 0 && b.maxStates < maxStates {
		maxStates = b.maxStates
	}
	part := New(maxStates, b.maxMemory)
	if b.part.Store(part); b.Halted() {
		part.end(b.halt.Load())
	}
	return part
}

func (b *Budget) end(why *halt) {
	b.halt.CompareAndSwap(nil, why)
	if part := b.part.Load(); part != nil {
		part.end(why)
	}
}

// Reached returns how far the search in hand has come.
func (b *Budget) Reached() (states int64, depth int) {
	if part := b.part.Load(); part != nil {
		return part.Reached()
	}
	return b.States.Load(), int(b.Depth.Load())
}

func (b *Budget) Halted() bool { return b.halt.Load() != nil }

// Fail ends the search with an error, unless that is nil.
func (b *Budget) Fail(err error) {
	if err != nil {
		b.end(&halt{err: err})
	}
}

// Exhaust ends the search as incomplete.
func (b *Budget) Exhaust(limit string) { b.end(&halt{limit: limit}) }

// Why returns the limit that was reached or the error that was met, if any.
func (b *Budget) Why() (limit string, err error) {
	if h := b.halt.Load(); h != nil {
		return h.limit, h.err
	}
	return "", nil
}

const advice = "raise it, try a smaller instance, or simulate"

// Count adds to the states found.
func (b *Budget) Count(fresh int) {
	if b.Exceeds(b.States.Add(int64(fresh))) {
		b.Exhaust(fmt.Sprintf("the limit of %d states was reached: %s", b.maxStates, advice))
	}
}

// Exceeds reports whether so many states are more than the whole search may have.
func (b *Budget) Exceeds(states int64) bool { return b.maxStates > 0 && states > b.maxStates }

// Interruption says why a context ended.
func Interruption(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "the time limit was reached: raise it or try a smaller instance"
	}
	return "interrupted"
}

const (
	watchInterval    = 20 * time.Millisecond
	watchesPerReport = 10
)

// Watch halts the search and closes expired when ctx ends or memory runs out,
// until stop is called. progress may be nil.
func (b *Budget) Watch(ctx context.Context, progress func(states int64, depth int)) (expired <-chan struct{}, stop func()) {
	if ctx.Err() != nil {
		b.Exhaust(Interruption(ctx))
	}
	done, over := make(chan struct{}), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		defer close(over)
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		for tick := 1; tick == 1 || b.Afford(0); tick++ {
			select {
			case <-done:
				return
			case <-ctx.Done():
				b.Exhaust(Interruption(ctx))
				return
			case <-ticker.C:
			}
			if tick%watchesPerReport == 0 && progress != nil {
				progress(b.Reached())
			}
		}
		b.OutOfMemory()
	})
	return over, func() {
		close(done)
		watcher.Wait()
	}
}

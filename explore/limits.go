package explore

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// offHeap counts the bytes that all searches hold outside the Go heap.
var offHeap atomic.Int64

// limits ends a search before the system does.
type limits struct {
	states, memory int64
}

func newLimits(options Options) *limits {
	l := &limits{states: options.MaxStates, memory: options.MaxMemory}
	if l.memory <= 0 {
		l.memory = defaultMemory()
	}
	return l
}

// defaultMemory leaves a margin for what is allocated between two looks.
var defaultMemory = sync.OnceValue(func() int64 {
	available := int64(4 << 30)
	if total, err := memlimit.FromSystem(); err == nil {
		available = int64(total)
	}
	if info, err := os.ReadFile("/proc/meminfo"); err == nil {
		var kilobytes int64
		if _, rest, ok := strings.Cut(string(info), "MemAvailable:"); ok {
			if _, err := fmt.Sscan(rest, &kilobytes); err == nil {
				available = kilobytes << 10
			}
		}
	}
	if container, err := memlimit.FromCgroup(); err == nil && container < uint64(available) {
		available = int64(container)
	}
	return available / 4 * 3
})

func memoryInUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) + offHeap.Load()
}

// afford reports whether that many more bytes fit. It collects garbage before it
// says no, and then wants some room to spare, or it would collect all the time.
func (l *limits) afford(bytes int64) bool {
	if memoryInUse()+bytes <= l.memory {
		return true
	}
	debug.FreeOSMemory()
	return memoryInUse()+bytes <= l.memory/10*9
}

func (l *limits) outOfMemory() string {
	return fmt.Sprintf("the memory limit of %d MB was reached: raise it, try a smaller instance, or simulate", l.memory>>20)
}

func (l *limits) count(sp *space, fresh int) {
	if states := sp.states.Add(int64(fresh)); l.states > 0 && states > l.states {
		sp.exhaust(fmt.Sprintf("the limit of %d states was reached: raise it, try a smaller instance, or simulate", l.states))
	}
}

// Interruption says why a context ended, in the words of [Result.Stopped].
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

// watch halts the search when ctx ends or memory runs out, until stop is called.
func (l *limits) watch(ctx context.Context, sp *space, report func()) (stop func()) {
	if ctx.Err() != nil {
		sp.exhaust(Interruption(ctx))
	}
	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		for tick := 1; ; tick++ {
			select {
			case <-done:
				return
			case <-ctx.Done():
				sp.exhaust(Interruption(ctx))
				return
			case <-ticker.C:
			}
			if !l.afford(0) {
				sp.exhaust(l.outOfMemory())
				return
			}
			if tick%watchesPerReport == 0 {
				report()
			}
		}
	})
	return func() {
		close(done)
		watcher.Wait()
	}
}

// DefaultMemory returns the bytes that a search may use when [Options] sets no
// limit: three quarters of what the machine or the container has available.
func DefaultMemory() int64 { return defaultMemory() }

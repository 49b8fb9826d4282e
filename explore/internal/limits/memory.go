package limits

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// OffHeap counts the bytes that all searches hold outside the Go heap.
var OffHeap atomic.Int64

// DefaultMemory leaves a margin for what is allocated between two looks.
var DefaultMemory = sync.OnceValue(func() int64 {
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
	return int64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) + OffHeap.Load()
}

// Afford reports whether that many more bytes fit. It collects garbage before it
// says no, and then wants a little room to spare, or it would collect all the time.
func (b *Budget) Afford(bytes int64) bool {
	if memoryInUse()+bytes <= b.maxMemory {
		return true
	}
	collection.Lock()
	defer collection.Unlock()
	collecting.Store(true)
	defer collecting.Store(false)
	debug.FreeOSMemory()
	return memoryInUse()+bytes <= b.maxMemory/50*49
}

// collection is held, and collecting set, while memory is over some limit and garbage is collected.
var (
	collection sync.RWMutex
	collecting atomic.Bool
)

// AwaitCollection is for a worker that allocates in many small steps. In the time
// that a collection takes, it could otherwise double the heap.
func AwaitCollection() {
	if collecting.Load() {
		collection.RLock()
		defer collection.RUnlock()
	}
}

// OutOfMemory ends the search for want of it.
func (b *Budget) OutOfMemory() {
	b.Exhaust(fmt.Sprintf("the memory limit of %d MB was reached: %s", b.maxMemory>>20, advice))
}

// Padded returns a slice that shares no cache line with another worker's.
func Padded[T any](length int) []T {
	const padding = 128
	return make([]T, length+2*padding)[padding:][:length]
}

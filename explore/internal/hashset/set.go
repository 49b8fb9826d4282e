// Package hashset is the set of the fingerprints that a search has seen.
package hashset

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/stepper"
)

// Set is the set of fingerprints seen: one open-addressed table that all
// workers insert into. A fingerprint's place grows with its value, so that
// growing the table is one pass from front to back.
type Set struct {
	// mu is held for reading during a batch of inserts, and for writing while the table grows.
	mu       sync.RWMutex
	Slots    []uint64
	reserved atomic.Int64
	workers  int
}

const (
	firstCapacity = 1 << 12
	// The table grows to 5/3 of its size when it is 3/4 full, so a state takes 11 to 18 bytes.
	loadNumerator, loadDenominator     = 3, 4
	growthNumerator, growthDenominator = 5, 3
)

// New returns an empty set, which so many workers help to grow.
func New(workers int) *Set {
	return &Set{Slots: make([]uint64, firstCapacity), workers: workers}
}

func home(fingerprint uint64, capacity int) int {
	high, _ := bits.Mul64(fingerprint, uint64(capacity))
	return int(high)
}

// stored keeps zero free to mean an empty slot.
func stored(fingerprint uint64) uint64 { return max(fingerprint, 1) }

// InsertAll adds the successors' fingerprints and appends the indices of the new
// ones to fresh, which is empty. It reports false if the table had to grow and afford said no.
func (v *Set) InsertAll(successors []stepper.Successor, fresh []int32, near *Location, afford func(bytes int64) bool) ([]int32, bool) {
	count := int64(len(successors))
	needed := v.reserved.Add(count)
	v.mu.RLock()
	for needed*loadDenominator > int64(len(v.Slots))*loadNumerator {
		v.mu.RUnlock()
		if !v.grow(needed, afford) {
			return fresh, false
		}
		v.mu.RLock()
	}
	slots := v.Slots
	*near = Location{uintptr(unsafe.Pointer(&slots[0])), len(slots)}
	fresh = slices.Grow(fresh, len(successors))[:len(successors)]
	kept := 0
	for _, i := range fresh[:unfamiliar(slots, successors, fresh)] {
		if insert(slots, stored(successors[i].Fingerprint)) {
			fresh[kept] = i
			kept++
		}
	}
	v.mu.RUnlock()
	v.reserved.Add(int64(kept) - count)
	return fresh[:kept], true
}

// window is how many slots, from its home on, are likely to have a fingerprint that was seen.
const window = 4

// unfamiliar lists the successors that are not in their window, and counts them.
// Most were seen before, and this sorts them out without a branch to mispredict.
func unfamiliar(slots []uint64, successors []stepper.Successor, list []int32) int {
	count := 0
	for i := range successors {
		fingerprint := stored(successors[i].Fingerprint)
		w := (*[window]uint64)(slots[min(home(fingerprint, len(slots)), len(slots)-window):])
		difference := min(atomic.LoadUint64(&w[0])^fingerprint, atomic.LoadUint64(&w[1])^fingerprint,
			atomic.LoadUint64(&w[2])^fingerprint, atomic.LoadUint64(&w[3])^fingerprint)
		list[count] = int32(i)
		count += int((difference | -difference) >> 63)
	}
	return count
}

// Location is where a worker last saw the table, for its prefetches.
type Location struct {
	address  uintptr
	capacity int
}

func insert(slots []uint64, fingerprint uint64) bool {
	for at := home(fingerprint, len(slots)); ; {
		switch atomic.LoadUint64(&slots[at]) {
		case fingerprint:
			return false
		case 0:
			if atomic.CompareAndSwapUint64(&slots[at], 0, fingerprint) {
				return true
			}
		default:
			if at++; at == len(slots) {
				at = 0
			}
		}
	}
}

// Place returns the slot of a fingerprint that is in the set. No insert may be running.
func (v *Set) Place(fingerprint uint64) int {
	fingerprint = stored(fingerprint)
	at := home(fingerprint, len(v.Slots))
	for v.Slots[at] != fingerprint && v.Slots[at] != 0 {
		if at++; at == len(v.Slots) {
			at = 0
		}
	}
	return at
}

func (v *Set) grow(needed int64, afford func(bytes int64) bool) bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	old := v.Slots
	if needed*loadDenominator <= int64(len(old))*loadNumerator {
		return true
	}
	// Near the limit a smaller step may still see the search through.
	more := len(old)*growthNumerator/growthDenominator - len(old)
	for ; !afford(int64(more) * 8); more /= 2 {
		if more < len(old)/16 {
			return false
		}
	}
	grown := allocateWords(len(old) + more)
	// The new table is touched only as fast as the old one is given back.
	limits.OffHeap.Add(mappedBytes(grown) - mappedBytes(old))
	// The other workers wait for the lock, so their cores can help.
	var next atomic.Int64
	var movers sync.WaitGroup
	for range min(v.workers, 1+len(old)/wordsPerRelease) {
		movers.Go(func() {
			for from := int(next.Add(wordsPerRelease)) - wordsPerRelease; from < len(old); from = int(next.Add(wordsPerRelease)) - wordsPerRelease {
				part := old[from:min(from+wordsPerRelease, len(old))]
				rehome(part, grown)
				discardWords(old, part)
			}
		})
	}
	movers.Wait()
	freeWords(old)
	v.Slots = grown
	return true
}

// rehome moves the fingerprints of a part of the old table, which it spoils.
func rehome(part, grown []uint64) {
	count := 0
	for _, fingerprint := range part {
		part[count] = fingerprint
		count += int((fingerprint | -fingerprint) >> 63)
	}
	for _, fingerprint := range part[:count] {
		insert(grown, fingerprint)
	}
}

func (v *Set) Free() {
	limits.OffHeap.Add(-mappedBytes(v.Slots))
	freeWords(v.Slots)
	v.Slots = nil
}

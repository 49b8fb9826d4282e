package hashset

import (
	"sync"
	"syscall"
	"unsafe"
)

// Large tables live outside the Go heap. There they get huge pages, which
// random probes need, and do not count towards the collector's headroom.

const (
	wordsPerRelease = 1 << 18
	mappedWords     = 1 << 17
)

// mappings has each mapped table by its first word.
var mappings = struct {
	sync.Mutex
	byStart map[*uint64][]byte
}{byStart: map[*uint64][]byte{}}

func allocateWords(count int) []uint64 {
	if count < mappedWords {
		return make([]uint64, count)
	}
	raw, err := syscall.Mmap(-1, 0, count*8, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return make([]uint64, count)
	}
	_ = syscall.Madvise(raw, syscall.MADV_HUGEPAGE) // only advice
	words := unsafe.Slice((*uint64)(unsafe.Pointer(&raw[0])), count)
	mappings.Lock()
	defer mappings.Unlock()
	mappings.byStart[&words[0]] = raw
	return words
}

// mappedBytes is the size of a table that lies outside the Go heap, and otherwise 0.
func mappedBytes(table []uint64) int64 {
	mappings.Lock()
	defer mappings.Unlock()
	return int64(len(mappings.byStart[&table[0]]))
}

// discardWords gives back the memory of a part of a table that will not be read again.
func discardWords(table, part []uint64) {
	mappings.Lock()
	defer mappings.Unlock()
	if mappings.byStart[&table[0]] != nil {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&part[0])), len(part)*8), syscall.MADV_DONTNEED) // only advice
	}
}

func freeWords(table []uint64) {
	mappings.Lock()
	defer mappings.Unlock()
	if raw := mappings.byStart[&table[0]]; raw != nil {
		delete(mappings.byStart, &table[0])
		_ = syscall.Munmap(raw) // fails only for a range that is not mapped
	}
}

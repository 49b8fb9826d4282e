//go:build amd64

package hashset

import (
	"unsafe"

	"github.com/regspec/regspec/explore/internal/stepper"
)

// Prefetch starts loading each successor's home slot. The processor ignores a
// hint about memory that is gone, so the table may have moved.
func (l Location) Prefetch(successors []stepper.Successor) {
	if len(successors) > 0 {
		prefetchHomes(l.address, l.capacity, &successors[0].Fingerprint, unsafe.Sizeof(successors[0]), len(successors))
	}
}

//go:noescape
func prefetchHomes(table uintptr, capacity int, first *uint64, stride uintptr, count int)

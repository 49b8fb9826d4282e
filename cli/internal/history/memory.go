package history

import (
	"errors"
	"fmt"
	"runtime/debug"
	"runtime/metrics"

	"github.com/dustin/go-humanize"
)

// memoryLimit is how many bytes the process may hold, or 0 for any number.
type memoryLimit int64

const (
	// What each stage adds for an operation. Judging may take more, in a search.
	sortBytes, callBytes, operationBytes, judgeBytes = 16, 36, 48, 56

	// manyOperations is where garbage is worth collecting between the stages.
	manyOperations = 1 << 19
)

var errNoRoom = errors.New("the history does not fit in the memory limit")

func memoryInUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// afford fails unless that many more bytes fit. It collects garbage before it
// says no, and then wants some room to spare, or it would collect all the time.
func (m memoryLimit) afford(bytes int64) error {
	if m == 0 || memoryInUse()+bytes <= int64(m) {
		return nil
	}
	if debug.FreeOSMemory(); memoryInUse()+bytes <= int64(m)/20*19 {
		return nil
	}
	return fmt.Errorf("%w of %s: raise --max-memory, or split the file by key", errNoRoom, humanize.IBytes(uint64(m)))
}

// glance is for the ith turn of a loop that keeps a little each time.
func (m memoryLimit) glance(i uint32) error {
	const every = 1 << 15
	if i%every != every-1 {
		return nil
	}
	return m.afford(0)
}

// nextStage gives back what the last stage has let go of, and makes sure of
// room for so many bytes for each operation.
func (m memoryLimit) nextStage(operations uint32, bytes int64) error {
	if operations >= manyOperations {
		debug.FreeOSMemory()
	}
	return m.afford(int64(operations) * bytes)
}

package history

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"

	"github.com/dustin/go-humanize"
)

// memoryLimit is how many bytes the process may hold, or 0 for any number.
type memoryLimit int64

const (
	// judgeBytes is what judging an operation takes at most, short of a search.
	judgeBytes = 72
	// manyOperations is where garbage is worth collecting between the stages.
	manyOperations = 1 << 19
)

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
	return fmt.Errorf("the history does not fit in the memory limit of %s: raise --max-memory, or split the file by key", humanize.IBytes(uint64(m)))
}

// nextStage gives back what the last stage has let go of, and makes sure of
// room for so many bytes for each operation.
func (m memoryLimit) nextStage(operations uint32, bytes int64) error {
	if operations >= manyOperations {
		debug.FreeOSMemory()
	}
	return m.afford(int64(operations) * bytes)
}

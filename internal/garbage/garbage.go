// Package garbage tunes the collector for searches.
package garbage

import (
	"os"
	"runtime/debug"
)

// CollectLessOften trades memory for time until undo is called, unless GOGC is set.
// Handlers make much garbage, and most searches keep a small heap.
func CollectLessOften() (undo func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	before := debug.SetGCPercent(300)
	return func() { debug.SetGCPercent(before) }
}

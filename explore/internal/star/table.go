package star

import (
	"iter"
	"sync"
)

// table is a map from hashes that all workers share. Its entries never change.
type table[T any] struct {
	shards [64]struct {
		mu      sync.Mutex
		entries map[uint64]T
		_       [48]byte
	}
}

func (t *table[T]) get(key uint64) (T, bool) {
	shard := &t.shards[key>>58]
	shard.mu.Lock()
	entry, known := shard.entries[key]
	shard.mu.Unlock()
	return entry, known
}

// put returns the entry that the key then has, and whether that is the given one.
func (t *table[T]) put(key uint64, entry T) (T, bool) {
	shard := &t.shards[key>>58]
	shard.mu.Lock()
	defer shard.mu.Unlock()
	if earlier, known := shard.entries[key]; known {
		return earlier, false
	}
	if shard.entries == nil {
		shard.entries = map[uint64]T{}
	}
	shard.entries[key] = entry
	return entry, true
}

// all and size are for when no worker runs.
func (t *table[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := range t.shards {
			for _, entry := range t.shards[i].entries {
				if !yield(entry) {
					return
				}
			}
		}
	}
}

func (t *table[T]) size() (count int64) {
	for i := range t.shards {
		count += int64(len(t.shards[i].entries))
	}
	return count
}

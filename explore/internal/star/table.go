package star

import (
	"iter"
	"sync"
	"sync/atomic"
)

// table is a map from hashes that all workers share. Its entries never change, so reading takes no lock.
type table[T any] struct {
	shards [16]shard[T]
}

type shard[T any] struct {
	cells atomic.Pointer[[]cell[T]]
	_     [56]byte
	mu    sync.Mutex
	count int
	_     [48]byte
}

// cell is empty while its key is 0, which is stored last.
type cell[T any] struct {
	entry T
	key   atomic.Uint64
}

// find returns the cell with a key, or the empty one where it belongs.
func find[T any](cells []cell[T], key uint64) (*cell[T], bool) {
	for at := key; ; at++ {
		c := &cells[at&uint64(len(cells)-1)]
		if stored := c.key.Load(); stored == key || stored == 0 {
			return c, stored == key
		}
	}
}

func (t *table[T]) get(key uint64) (entry T, known bool) {
	if cells := t.shards[key>>60].cells.Load(); cells != nil {
		if c, known := find(*cells, max(key, 1)); known {
			return c.entry, true
		}
	}
	return entry, false
}

// put returns the entry that the key then has, and whether that is the given one.
func (t *table[T]) put(key uint64, entry T) (T, bool) {
	if earlier, known := t.get(key); known {
		return earlier, false
	}
	s := &t.shards[key>>60]
	s.mu.Lock()
	defer s.mu.Unlock()
	c, known := find(s.withRoom(), max(key, 1))
	if !known {
		c.entry, s.count = entry, s.count+1
		c.key.Store(max(key, 1))
	}
	return c.entry, !known
}

func (s *shard[T]) withRoom() []cell[T] {
	var cells []cell[T]
	if old := s.cells.Load(); old != nil {
		cells = *old
	}
	if 3*s.count < 2*len(cells) {
		return cells
	}
	larger := make([]cell[T], max(8, 2*len(cells)))
	for i := range cells {
		if key := cells[i].key.Load(); key != 0 {
			c, _ := find(larger, key)
			c.entry = cells[i].entry
			c.key.Store(key)
		}
	}
	s.cells.Store(&larger)
	return larger
}

// all and size are for when no worker runs.
func (t *table[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := range t.shards {
			cells := t.shards[i].cells.Load()
			for at := 0; cells != nil && at < len(*cells); at++ {
				if c := &(*cells)[at]; c.key.Load() != 0 && !yield(c.entry) {
					return
				}
			}
		}
	}
}

func (t *table[T]) size() (count int64) {
	for i := range t.shards {
		count += int64(t.shards[i].count)
	}
	return count
}

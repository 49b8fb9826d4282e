package history

import "slices"

const chunkBits = 14

// column is a long list in chunks. It grows without being copied, so a history
// never needs twice its size, and a stretch that was never set takes no memory.
type column[T comparable] struct {
	chunks [][]T
	len    uint32
}

func (c *column[T]) get(i uint32) (value T) {
	if chunk := int(i >> chunkBits); chunk < len(c.chunks) && c.chunks[chunk] != nil {
		return c.chunks[chunk][i&(1<<chunkBits-1)]
	}
	return value
}

// at returns the place of an element, and makes it if need be.
func (c *column[T]) at(i uint32) *T {
	chunk, offset := int(i>>chunkBits), int(i&(1<<chunkBits-1))
	for chunk >= len(c.chunks) {
		c.chunks = append(c.chunks, nil)
	}
	if c.chunks[chunk] == nil {
		c.chunks[chunk] = make([]T, 1<<chunkBits)
	}
	return &c.chunks[chunk][offset]
}

func (c *column[T]) set(i uint32, value T) {
	if value != c.get(i) {
		*c.at(i) = value
	}
}

func (c *column[T]) add(value T) uint32 {
	*c.at(c.len) = value
	c.len++
	return c.len - 1
}

func (c *column[T]) clone() *column[T] {
	copied := &column[T]{len: c.len}
	for _, chunk := range c.chunks {
		copied.chunks = append(copied.chunks, slices.Clone(chunk))
	}
	return copied
}

// Package levels stores the states of a breadth-first search, how each was reached, and where properties were raised.
package levels

import (
	"encoding/binary"
	"slices"
	"sort"
	"sync"
)

// Block is a run of states of one level, numbered from first. A state's vector
// is kept only until it is expanded, unless liveness needs it later.
type Block struct {
	First int64
	Count int
	// Vectors has each state's value numbers as varints.
	Vectors []byte
	// origins has, for each state, its parent's number as a difference from the
	// previous parent and its ordinal among the parent's transitions. It takes
	// about two bytes a state and is all that a trace needs.
	origins []byte
	Graph   *BlockGraph
}

// BlockGraph is what a liveness search keeps of a block's states.
type BlockGraph struct {
	Fingerprints []uint64
	// Pending has a bit for each liveness property whose goal the state misses.
	Pending []uint64
	Degrees []uint32
	Edges   []uint64
}

const blockBytes = 8 << 10

// Buffers recycles the vectors of expanded blocks, which would otherwise be
// garbage as large as the frontier.
type Buffers struct {
	mu   sync.Mutex
	free [][]byte
}

func (b *Buffers) get(atLeast int) []byte {
	b.mu.Lock()
	defer b.mu.Unlock()
	if last := len(b.free) - 1; last >= 0 {
		buffer := b.free[last]
		b.free = b.free[:last]
		return buffer[:0]
	}
	return make([]byte, 0, max(blockBytes, atLeast))
}

func (b *Buffers) Put(buffer []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.free = append(b.free, buffer)
}

// BlockWriter gathers one worker's new states into blocks.
type BlockWriter struct {
	Buffers   *Buffers
	KeepGraph bool
	// Limit is small while levels are, so that slow steps are still shared among workers.
	Limit int

	count        int
	vectors      []byte
	origins      []byte
	fingerprints []uint64
	lastParent   int64
	Done         []*Block
}

func (w *BlockWriter) Add(ids []uint32, fingerprint uint64, parent int64, ordinal int32) {
	room := len(ids) * binary.MaxVarintLen32
	if w.count == w.Limit || cap(w.vectors)-len(w.vectors) < room {
		w.Flush()
		w.vectors = w.Buffers.get(8 * room)
	}
	at := len(w.vectors)
	out := w.vectors[:at+room]
	for _, id := range ids {
		for id >= 0x80 {
			out[at] = byte(id) | 0x80
			id >>= 7
			at++
		}
		out[at] = byte(id)
		at++
	}
	w.vectors = out[:at]
	w.origins = binary.AppendUvarint(binary.AppendVarint(w.origins, parent-w.lastParent), uint64(ordinal))
	w.lastParent = parent
	if w.KeepGraph {
		w.fingerprints = append(w.fingerprints, fingerprint)
	}
	w.count++
}

func (w *BlockWriter) Flush() {
	if w.count == 0 {
		return
	}
	b := &Block{Count: w.count, Vectors: w.vectors, origins: slices.Clone(w.origins)}
	if w.KeepGraph {
		b.Graph = &BlockGraph{Fingerprints: slices.Clone(w.fingerprints)}
		b.Vectors = slices.Clone(w.vectors)
		w.Buffers.Put(w.vectors)
	}
	w.Done = append(w.Done, b)
	w.count, w.vectors, w.origins, w.fingerprints, w.lastParent = 0, nil, w.origins[:0], w.fingerprints[:0], 0
}

// Unpack reads vectors into ids until it is full, and returns the rest.
func Unpack(vectors []byte, ids []uint32) []byte {
	at := 0
	for i := range ids {
		id := uint32(vectors[at])
		at++
		if id >= 0x80 {
			id &= 0x7f
			for shift := 7; ; shift += 7 {
				part := vectors[at]
				at++
				if id |= uint32(part&0x7f) << shift; part < 0x80 {
					break
				}
			}
		}
		ids[i] = id
	}
	return vectors[at:]
}

// Archive is every block so far, in the order of the states' numbers.
type Archive []*Block

func (a Archive) blockOf(state int64) *Block {
	return a[sort.Search(len(a), func(i int) bool { return a[i].First > state })-1]
}

// Ordinals returns the transitions that lead from state 0 to a state.
func (a Archive) Ordinals(state int64) []int32 {
	var path []int32
	for state > 0 {
		b := a.blockOf(state)
		origins := b.origins
		var parent int64
		var ordinal uint64
		for range state - b.First + 1 {
			difference, n := binary.Varint(origins)
			next, m := binary.Uvarint(origins[n:])
			parent, ordinal, origins = parent+difference, next, origins[n+m:]
		}
		path, state = append(path, int32(ordinal)), parent
	}
	slices.Reverse(path)
	return path
}

// Vector returns a state's value numbers, which only a liveness search keeps.
func (a Archive) Vector(state int64, width int) []uint32 {
	b := a.blockOf(state)
	ids, vectors := make([]uint32, width), b.Vectors
	for range state - b.First + 1 {
		vectors = Unpack(vectors, ids)
	}
	return ids
}

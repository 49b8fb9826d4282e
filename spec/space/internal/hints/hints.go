// Package hints says what a search of the registers may skip. docs/space.md says
// why each hint is sound. C is the protocol's chunk, and T its timestamp.
package hints

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// UpdateIsSpent is true if an update can no longer change an object whose timestamp
// is stored. It relies on Observations 3 and 6: that timestamp never falls.
func UpdateIsSpent[T model.Comparer[T]](ts, stored T) bool { return stored.Compare(ts) >= 0 }

// Chunks is what the hints know of chunks. A set of them is sorted oldest first.
type Chunks[C model.Comparer[C], T model.Comparer[T]] struct {
	TS        func(C) T
	IsReplica func(C) bool
	// NumOnly strips a chunk of all but its timestamp's number.
	NumOnly func(C) C
	// NewestValue returns, as one replica, the newest value that a set decodes to.
	NewestValue func(model.Set[C]) (C, bool)
}

// CollectionIsSpent is true if a garbage collection can no longer change an object
// that holds some chunks: once storedTS has passed ts, no piece that old is added.
func (h Chunks[C, T]) CollectionIsSpent(ts, stored T, held []C) bool {
	return UpdateIsSpent(ts, stored) && !slices.ContainsFunc(held, func(c C) bool {
		age := h.TS(c).Compare(ts)
		return age < 0 || age == 0 && h.IsReplica(c)
	})
}

// ForWriter keeps all that a writer uses of the chunks that it reads: the highest number.
func (h Chunks[C, T]) ForWriter(read model.Set[C]) model.Set[C] {
	if len(read) == 0 {
		return nil
	}
	var nothing C
	return model.NewSet(h.NumOnly(read[len(read)-1])).Without(nothing)
}

// ForReader drops what is older than storedTS or than the newest value that can be
// decoded, and forgets which objects that value came from.
func (h Chunks[C, T]) ForReader(read model.Set[C], storedTS T) model.Set[C] {
	read = read.Filter(func(c C) bool { return h.TS(c).Compare(storedTS) >= 0 })
	value, found := h.NewestValue(read)
	if !found {
		return read
	}
	return read.Filter(func(c C) bool { return h.TS(c).Compare(h.TS(value)) > 0 }).With(value)
}

// Client is what the hints know of a client whose wait may end.
type Client struct {
	// HasAcks is set by the last response needed in a round whose responses carry
	// nothing, and HeardAll by that of the last object. Returns is set if the
	// operation may end with the round.
	HasAcks, HeardAll, Returns bool
}

// Hurries is true if the client may as well go on at once: that only triggers RMWs,
// and no further response could change them.
func (c Client) Hurries() bool { return !c.Returns && (c.HasAcks || c.HeardAll) }

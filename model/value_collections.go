package model

import (
	"iter"
	"slices"
)

// Comparer is a type with a total order of its own, as [Set] needs.
type Comparer[T any] interface {
	Compare(other T) int
}

// Set is an immutable set, kept sorted. The zero value is empty. Read it as a
// slice, but build it only through [NewSet] and its methods.
type Set[T Comparer[T]] []T

// NewSet returns the set of the given elements.
func NewSet[T Comparer[T]](elements ...T) Set[T] {
	sorted := slices.Clone(elements)
	slices.SortFunc(sorted, T.Compare)
	return slices.Clip(slices.CompactFunc(sorted, func(a, b T) bool { return a.Compare(b) == 0 }))
}

// Has reports whether x is in the set.
func (s Set[T]) Has(x T) bool {
	_, found := slices.BinarySearchFunc(s, x, T.Compare)
	return found
}

// With returns the set with x in it.
func (s Set[T]) With(x T) Set[T] {
	at, found := slices.BinarySearchFunc(s, x, T.Compare)
	if found {
		return s
	}
	return inserted(s, at, x)
}

// Without returns the set with x left out.
func (s Set[T]) Without(x T) Set[T] {
	at, found := slices.BinarySearchFunc(s, x, T.Compare)
	if !found {
		return s
	}
	return removed(s, at)
}

// Union returns the elements of either set.
func (s Set[T]) Union(other Set[T]) Set[T] {
	for _, x := range other {
		s = s.With(x)
	}
	return s
}

// Filter returns the elements for which keep is true.
func (s Set[T]) Filter(keep func(T) bool) Set[T] {
	var kept Set[T]
	for _, x := range s {
		if keep(x) {
			kept = append(kept, x)
		}
	}
	return slices.Clip(kept)
}

// All yields the elements in ascending order.
func (s Set[T]) All() iter.Seq[T] { return slices.Values(s) }

func (s Set[T]) sortInPlace() { slices.SortFunc(s, T.Compare) }

// PerServer is an immutable array with an entry for each server. Symmetry
// reduction renames its indices along with the servers.
type PerServer[T any] []T

// NewPerServer returns an array for n servers with every entry set to x.
func NewPerServer[T any](n int, x T) PerServer[T] { return slices.Repeat([]T{x}, n) }

// At returns the entry of a server.
func (p PerServer[T]) At(server ID) T { return p[server.Index()] }

// With returns the array with one server's entry replaced.
func (p PerServer[T]) With(server ID, x T) PerServer[T] {
	changed := slices.Clone(p)
	changed[server.Index()] = x
	return changed
}

// Count returns the number of entries that match.
func (p PerServer[T]) Count(match func(T) bool) int {
	count := 0
	for _, x := range p {
		if match(x) {
			count++
		}
	}
	return count
}

// All yields each server with its entry.
func (p PerServer[T]) All() iter.Seq2[ID, T] {
	return func(yield func(ID, T) bool) {
		for i, x := range p {
			if !yield(Server(i), x) {
				return
			}
		}
	}
}

func (PerServer[T]) indexedByServer() {}

// Maybe is a value or the papers' ⊥. The zero value is ⊥.
type Maybe[T any] struct {
	Value   T
	Present bool
}

// Some returns a Maybe that holds x.
func Some[T any](x T) Maybe[T] { return Maybe[T]{x, true} }

// String shows the value, or ⊥.
func (m Maybe[T]) String() string {
	if !m.Present {
		return "⊥"
	}
	return Describe(m.Value)
}

// inserted and removed never share memory with s, which other states still hold.
func inserted[S ~[]T, T any](s S, at int, x T) S {
	longer := make(S, len(s)+1)
	copy(longer, s[:at])
	longer[at] = x
	copy(longer[at+1:], s[at:])
	return longer
}

func removed[S ~[]T, T any](s S, at int) S {
	if len(s) == 1 {
		return nil
	}
	shorter := make(S, len(s)-1)
	copy(shorter, s[:at])
	copy(shorter[at:], s[at+1:])
	return shorter
}

func appendOnce(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

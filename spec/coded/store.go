package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// Store is a server's record set S, in ascending order. It is never changed in place.
type Store []Record

// String gives the form used in traces.
func (s Store) String() string { return model.Describe(model.Set[Record](s)) }

func (s Store) with(r Record) Store { return Store(model.Set[Record](s).With(r)) }

func (s Store) without(r Record) Store { return Store(model.Set[Record](s).Without(r)) }

func (s Store) filter(keep func(Record) bool) Store { return Store(model.Set[Record](s).Filter(keep)) }

// put replaces every record that has r's tag.
func (s Store) put(r Record) Store {
	return s.filter(func(old Record) bool { return old.Tag != r.Tag }).with(r)
}

// Find returns the record with a tag, preferring one that has a word.
func (s Store) Find(t Tag) (Record, bool) {
	for _, r := range slices.Backward(s) {
		if r.Tag == t {
			return r, true
		}
	}
	return Record{}, false
}

// Max returns the highest tag whose phase is least or later, or else t0.
func (s Store) Max(least Phase) Tag {
	for _, r := range slices.Backward(s) {
		if r.Phase >= least {
			return r.Tag
		}
	}
	return t0
}

// Triple returns the three maximal tags.
func (s Store) Triple() Triple { return Triple{Pre: s.Max(Pre), Fin: s.Max(Fin), FIN: s.Max(FIN)} }

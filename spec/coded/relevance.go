package coded

import "slices"

// This file has the sets of section 9.

// superseded reports whether S has a later tag of the same writer, which makes t
// implicitly FINALIZED (Definition 12).
func (c *Config) superseded(S Store, t Tag) bool {
	return slices.ContainsFunc(S, func(r Record) bool {
		return r.Tag.Writer == t.Writer && (c.NodeIsClient || r.Tag.Life == t.Life) && t.Less(r.Tag)
	})
}

// finalized returns the records that are explicitly or implicitly FINALIZED.
func (c *Config) finalized(S Store) Store {
	return S.filter(func(r Record) bool { return r.Phase == FIN || c.superseded(S, r.Tag) })
}

// readFinalized returns the other records, and the δ+1 highest of those (Definition 17).
func (c *Config) readFinalized(S Store) Store {
	finalized := c.finalized(S)
	older := finalized[:max(0, len(finalized)-(c.Delta+1))]
	if c.DropsOvertaken && len(finalized) > c.Delta {
		older = S.filter(func(r Record) bool { return r.Tag.Less(finalized[len(older)].Tag) })
	}
	return S.filter(func(r Record) bool { return !slices.Contains(older, r) })
}

// Relevant is the relevant(S) of Theorem 5.
func (c *Config) Relevant(S Store) Store {
	writeQuery, readQuery, readFinalized := S.Max(Pre), S.Max(Fin), c.readFinalized(S)
	return S.filter(func(r Record) bool {
		return r.Tag == writeQuery || r.Tag == readQuery || slices.Contains(readFinalized, r) || (c.KeepsAnchor && r.Tag == S.Max(FIN))
	})
}

// NotYetFIN returns the records that are not FINALIZED (Definition 17).
func (c *Config) NotYetFIN(S Store) Store {
	finalized := c.finalized(S)
	return S.filter(func(r Record) bool { return !slices.Contains(finalized, r) })
}

// The methods of a store take each incarnation for a writer of its own.

// Superseded reports whether t is implicitly FINALIZED.
func (s Store) Superseded(t Tag) bool { return new(Config).superseded(s, t) }

// Finalized returns the records that are explicitly or implicitly FINALIZED.
func (s Store) Finalized() Store { return new(Config).finalized(s) }

// NotYetFIN returns the others.
func (s Store) NotYetFIN() Store { return new(Config).NotYetFIN(s) }

// ReadFinalized returns those, and the δ+1 highest FINALIZED records.
func (s Store) ReadFinalized(delta int) Store { return (&Config{Delta: delta}).readFinalized(s) }

package space

import (
	"cmp"
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/space/internal/blocks"
)

// Timestamp is ⟨num, c⟩, ordered by num and then by c (line 1 of the definitions).
type Timestamp struct {
	Num int
	C   model.ID
}

// Compare orders timestamps.
func (t Timestamp) Compare(other Timestamp) int {
	return cmp.Or(cmp.Compare(t.Num, other.Num), t.C.Compare(other.C))
}

// Less reports whether t is older than other.
func (t Timestamp) Less(other Timestamp) bool { return t.Compare(other) < 0 }

// Max returns the newer of two timestamps.
func (t Timestamp) Max(other Timestamp) Timestamp {
	if t.Less(other) {
		return other
	}
	return t
}

// String returns num.c.
func (t Timestamp) String() string { return fmt.Sprintf("%d.%v", t.Num, t.C) }

// Piece is ⟨e, i⟩, the code block that belongs to the object I (line 2 of the definitions).
// If I is [model.Nobody] it stands for a replica: the pieces 1 to k together.
type Piece struct {
	I model.ID
	// Source is the value that was encoded. A real code never looks at it.
	Source model.Value
	E      string
}

// IsReplica reports whether p stands for k pieces.
func (p Piece) IsReplica() bool { return p.I == model.Nobody }

// String returns value[object], or value[all] for a replica.
func (p Piece) String() string {
	if p.IsReplica() {
		return fmt.Sprintf("%v[all]", p.Source)
	}
	return fmt.Sprintf("%v[%v]", p.Source, p.I)
}

// Chunk is a piece with the timestamp of its write (line 3 of the definitions).
type Chunk struct {
	TS  Timestamp
	Val Piece
}

// Compare orders chunks by timestamp first.
func (c Chunk) Compare(other Chunk) int {
	return cmp.Or(c.TS.Compare(other.TS), c.Val.I.Compare(other.Val.I), c.Val.Source.Compare(other.Val.Source))
}

// String returns piece@timestamp.
func (c Chunk) String() string { return fmt.Sprintf("%v@%v", c.Val, c.TS) }

// chunks is a set of chunks, oldest first.
type chunks = model.Set[Chunk]

func notOlder(set chunks, ts Timestamp) chunks {
	return set.Filter(func(c Chunk) bool { return !c.TS.Less(ts) })
}

func stamped(set chunks, ts Timestamp) chunks {
	return set.Filter(func(c Chunk) bool { return c.TS == ts })
}

func newest(set chunks) Timestamp {
	if len(set) == 0 {
		return Timestamp{}
	}
	return set[len(set)-1].TS
}

// highest is the maximum of some timestamps.
func highest(set model.Set[Timestamp]) Timestamp {
	if len(set) == 0 {
		return Timestamp{}
	}
	return set[len(set)-1]
}

// withPieces returns the timestamps that have at least k different pieces in a set.
func withPieces(set chunks, k int) (found model.Set[Timestamp]) {
	for _, chunk := range set {
		if chunk.Val.IsReplica() || len(stamped(set, chunk.TS)) >= k {
			found = found.With(chunk.TS)
		}
	}
	return found
}

// writeSet is encode(v): the contents of its n pieces, and of the pieces 1 to k together.
type writeSet struct {
	v     model.Value
	each  []string
	whole string
}

func (w writeSet) String() string { return w.v.String() }

func (w writeSet) piece(i model.ID) Piece { return Piece{i, w.v, w.each[i.Index()]} }

func (w writeSet) replica() Piece { return Piece{model.Nobody, w.v, w.whole} }

func (c *Config) encode(step *model.Step, v model.Value) writeSet {
	step.At(alg1, 4, 5)
	each, whole := c.code.Encode(v)
	return writeSet{v, each, whole}
}

// decode gives the value if it has k pieces of it, and of no other.
func (c *Config) decode(step *model.Step, set chunks) model.Value {
	step.At(alg1, 6)
	return c.code.Decode(asBlocks(set))
}

func asBlocks(set chunks) (held []blocks.Block) {
	for _, chunk := range set {
		held = append(held, blocks.Block(chunk.Val))
	}
	return held
}

// Object is a base object of the adaptive register (lines 7 and 8 of Algorithm 1).
type Object struct {
	StoredTS Timestamp
	// Vp has this object's piece of some writes. Vf has a replica or a piece of one write.
	Vp, Vf model.Set[Chunk]
}

// newObject is line 9: the object i at first, with storedTS ⟨0, 0⟩ and an empty Vf.
//
//regspec:figure space/alg1
func (c *Config) newObject(i model.ID) Object { return Object{Vp: model.NewSet(c.firstChunk(i))} }

// firstChunk is the i-th piece of v0, with the timestamp ⟨0, 0⟩. It is all that an
// object of the safe register holds at first.
//
//regspec:figure space/alg1
//regspec:figure space/alg4
func (c *Config) firstChunk(i model.ID) Chunk {
	each, _ := c.code.Encode(model.Initial)
	return Chunk{Val: Piece{i, model.Initial, each[i.Index()]}}
}

//regspec:wiring

package space

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// Holder is an object's state, an RMW or a response that has code blocks in it.
type Holder interface {
	// Pieces lists the blocks, where the holder is or is bound for the given object.
	Pieces(object model.ID) []Piece
}

// Pieces implements [Holder].
func (c Chunk) Pieces(model.ID) []Piece { return []Piece{c.Val} }

// Pieces implements [Holder].
func (bo Object) Pieces(model.ID) []Piece {
	pieces := make([]Piece, 0, len(bo.Vp)+len(bo.Vf))
	for _, chunk := range slices.Concat(bo.Vp, bo.Vf) {
		pieces = append(pieces, chunk.Val)
	}
	return pieces
}

// An RMW is printed with the whole WriteSet as a parameter. It is charged less:
// only for the most that it may store.

func (u update) Pieces(i model.ID) []Piece {
	if u.k == unlimited {
		return []Piece{u.writeSet.piece(i)}
	}
	return []Piece{u.writeSet.replica()}
}

func (g gc) Pieces(i model.ID) []Piece          { return []Piece{g.writeSet.piece(i)} }
func (o overwrite) Pieces(i model.ID) []Piece   { return []Piece{o.w.piece(i)} }
func (c contents[O]) Pieces(i model.ID) []Piece { return c.bo.Pieces(i) }

// Storage measures any register on a K-of-n code. The unit is a piece, D/K bits.
type Storage[O Holder] struct {
	Memory  *model.Memory[O]
	Objects []model.ID
	K       int
}

// Size counts pieces, and a replica as K of them.
func (s Storage[O]) Size(pieces []Piece) int {
	size := len(pieces)
	for _, piece := range pieces {
		if piece.IsReplica() {
			size += s.K - 1
		}
	}
	return size
}

// In counts the pieces that some objects hold.
func (s Storage[O]) In(step *model.Step, objects ...model.ID) int {
	size := 0
	for _, object := range objects {
		size += s.Size(s.Memory.Object(step, object).Pieces(object))
	}
	return size
}

// Cost is Definition 2: the objects, the parameters of the RMWs that outstanding
// operations have triggered, and the responses on their way. A client's WriteSet
// and ReadSet are taken to be in its oracle, which is free.
func (s Storage[O]) Cost(step *model.Step) int {
	cost := s.In(step, s.Objects...)
	for _, session := range s.Memory.Sessions() {
		_, outstanding := session.Running(step)
		for _, object := range s.Objects {
			for _, pending := range s.Memory.Pending(step, session.Client(), object) {
				carried := pending.Response
				if carried == nil && outstanding {
					carried = pending.RMW
				}
				if holder, ok := carried.(Holder); ok {
					cost += s.Size(holder.Pieces(object))
				}
			}
		}
	}
	return cost
}

// Contributed is Definition 6: how many different pieces of a write some objects
// hold. It stops at K, since no claim tells larger numbers apart.
func (s Storage[O]) Contributed(step *model.Step, write model.Value, objects []model.ID) int {
	var numbers model.Set[model.ID]
	for _, object := range objects {
		for _, piece := range s.Memory.Object(step, object).Pieces(object) {
			if piece.Source == write {
				numbers = numbers.With(piece.I)
			}
		}
	}
	if numbers.Has(model.Nobody) {
		return s.K
	}
	return min(len(numbers), s.K)
}

// Outstanding lists the writes of C(t), by their values.
func (s Storage[O]) Outstanding(step *model.Step) (writes []model.Value) {
	for _, session := range s.Memory.Sessions() {
		if op, running := session.Running(step); running && op.Kind == model.Write {
			writes = append(writes, op.Value)
		}
	}
	return writes
}

// PieceBits is the size of a piece wherever bits are counted, so that D is 8k.
const PieceBits = 8

// Heavy lists the writes of C⁺(t): those with more than D-ℓ bits in the objects.
func (s Storage[O]) Heavy(step *model.Step, ell int) []model.Value {
	return slices.DeleteFunc(s.Outstanding(step), func(write model.Value) bool { return s.light(step, write, ell) })
}

func (s Storage[O]) light(step *model.Step, write model.Value, ell int) bool {
	return s.Contributed(step, write, s.Objects)*PieceBits <= s.K*PieceBits-ell
}

// Frozen lists the objects of F(t): those that hold at least ℓ bits.
func (s Storage[O]) Frozen(step *model.Step, ell int) []model.ID {
	return slices.DeleteFunc(slices.Clone(s.Objects), func(object model.ID) bool { return !s.full(step, object, ell) })
}

func (s Storage[O]) full(step *model.Step, object model.ID, ell int) bool {
	return s.In(step, object)*PieceBits >= ell
}

package memos

import (
	"encoding/binary"
	"slices"

	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/model"
)

// Outcome is one result of an action. An action counts as reading what it
// writes, so the outcome can say by how much it moves the fingerprint.
type Outcome struct {
	Writes    []Change
	FollowUps []Memo
	Global    uint64
	Terms     []intern.Term
	Aside
}

// Aside is the part of an outcome that a search rarely needs.
type Aside struct {
	Flags   []model.Flag
	Choices []int
}

// Change gives a variable, in its high half, the value number in its low half.
type Change uint64

// NewChange packs a variable with the number of its value.
func NewChange(variable int, id uint32) Change { return Change(variable)<<32 | Change(id) }

func (c Change) Variable() uint32 { return uint32(c >> 32) }

func (c Change) ID() uint32 { return uint32(c) }

// PanicProperty is the property of the flag that stands for a panic.
const PanicProperty = -1

func (o Outcome) IsPanic() bool { return len(o.Flags) > 0 && o.Flags[0].Property == PanicProperty }

func (o Outcome) Equals(other Outcome) bool {
	return slices.Equal(o.Writes, other.Writes) && slices.Equal(o.FollowUps, other.FollowUps) && slices.Equal(o.Flags, other.Flags)
}

// Header begins an outcome. A leaf is a word that counts its outcomes, and then the outcomes. Each is a
// header, the move of the global hash, the writes, the follow-ups, two words for
// each term, and the number of its aside.
type Header uint64

// The parts of a header.
const (
	countBits        = 20
	countMask        = 1<<countBits - 1
	Raises    Header = 1 << 62
	Panics    Header = 1 << 63
	// OnlyWrites masks what must be zero in an outcome that just writes variables.
	OnlyWrites Header = Raises | countMask<<countBits
)

func (h Header) Writes() uint32 { return uint32(h & countMask) }

func (h Header) FollowUps() uint32 { return uint32(h >> countBits & countMask) }

func (h Header) Terms() uint32 { return uint32(h >> (2 * countBits) & countMask) }

func (h Header) Size() uint32 { return 3 + h.Writes() + h.FollowUps() + 2*h.Terms() }

func (o Outcome) appendTo(words []uint64) []uint64 {
	h := Header(len(o.Writes)) | Header(len(o.FollowUps))<<countBits | Header(len(o.Terms))<<(2*countBits)
	if len(o.Flags) > 0 {
		if h |= Raises; o.IsPanic() {
			h |= Panics
		}
	}
	words = append(words, uint64(h), o.Global)
	for _, write := range o.Writes {
		words = append(words, uint64(write))
	}
	for _, followUp := range o.FollowUps {
		words = append(words, uint64(followUp))
	}
	for _, t := range o.Terms {
		words = append(words, uint64(t.Slot), t.Hash)
	}
	return append(words, 0)
}

// leaf returns the leaf with these outcomes. Equal ones are stored once, which keeps the common ones in cache.
func (m *Table) leaf(outcomes []Outcome) Ref {
	words, key := m.scratch[:0], m.key[:0]
	words = append(words, uint64(len(outcomes)))
	for _, o := range outcomes {
		words = o.appendTo(words)
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(len(o.Flags))), uint64(len(o.Choices)))
		for _, flag := range o.Flags {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(flag.Property)), int64(flag.Amount))
			key = append(binary.AppendUvarint(key, uint64(len(flag.Why))), flag.Why...)
		}
		for _, choice := range o.Choices {
			key = binary.AppendUvarint(key, uint64(choice))
		}
	}
	for _, word := range words {
		key = binary.AppendUvarint(key, word)
	}
	key = binary.BigEndian.AppendUint32(key, uint32(len(outcomes)))
	m.scratch, m.key = words, key
	if known, ok := m.leaves[string(key)]; ok {
		return known
	}
	asides, end := *m.asides.Load(), uint32(1)
	for _, o := range outcomes {
		end += Header(words[end]).Size()
		if len(asides) == 0 || len(o.Flags)+len(o.Choices) > 0 {
			words[end-1], asides = uint64(len(asides)), append(asides, o.Aside)
		}
	}
	m.asides.Store(&asides)
	at := m.allocate(len(words))
	copy(m.words[at:], words)
	m.leaves[string(key)] = Ref(at << 1)
	return Ref(at << 1)
}

// AsideOf returns the aside of the outcome at a place.
func (m *Table) AsideOf(words []uint64, at uint32) *Aside {
	return &(*m.asides.Load())[words[at+Header(words[at]).Size()-1]]
}

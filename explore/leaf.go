package explore

import (
	"encoding/binary"
	"slices"

	"github.com/regspec/regspec/model"
)

// outcome is one result of an action. An action counts as reading what it
// writes, so the outcome can say by how much it moves the fingerprint.
type outcome struct {
	writes    []change
	followUps []memo
	global    uint64
	terms     []term
	aside
}

// aside is the part of an outcome that a search rarely needs.
type aside struct {
	flags   []model.Flag
	choices []int
}

// change gives a variable, in its high half, the value number in its low half.
type change uint64

func newChange(variable int, id uint32) change { return change(variable)<<32 | change(id) }

func (c change) variable() uint32 { return uint32(c >> 32) }

func (c change) id() uint32 { return uint32(c) }

// panicProperty is the property of the flag that stands for a panic.
const panicProperty = -1

func (o outcome) isPanic() bool { return len(o.flags) > 0 && o.flags[0].Property == panicProperty }

func (o outcome) equals(other outcome) bool {
	return slices.Equal(o.writes, other.writes) && slices.Equal(o.followUps, other.followUps) && slices.Equal(o.flags, other.flags)
}

// A leaf is a word that counts its outcomes, and then the outcomes. Each is a
// header, the move of the global hash, the writes, the follow-ups, two words for
// each term, and the number of its aside.
type header uint64

const (
	countBits        = 20
	countMask        = 1<<countBits - 1
	raises    header = 1 << 62
	panics    header = 1 << 63
	// onlyWrites masks what must be zero in an outcome that just writes variables.
	onlyWrites header = raises | countMask<<countBits
)

func (h header) writes() uint32 { return uint32(h & countMask) }

func (h header) followUps() uint32 { return uint32(h >> countBits & countMask) }

func (h header) terms() uint32 { return uint32(h >> (2 * countBits) & countMask) }

func (h header) size() uint32 { return 3 + h.writes() + h.followUps() + 2*h.terms() }

func (o outcome) appendTo(words []uint64) []uint64 {
	h := header(len(o.writes)) | header(len(o.followUps))<<countBits | header(len(o.terms))<<(2*countBits)
	if len(o.flags) > 0 {
		if h |= raises; o.isPanic() {
			h |= panics
		}
	}
	words = append(words, uint64(h), o.global)
	for _, write := range o.writes {
		words = append(words, uint64(write))
	}
	for _, followUp := range o.followUps {
		words = append(words, uint64(followUp))
	}
	for _, t := range o.terms {
		words = append(words, uint64(t.slot), t.hash)
	}
	return append(words, 0)
}

// leaf returns the leaf with these outcomes. Equal ones are stored once, which keeps the common ones in cache.
func (m *memos) leaf(outcomes []outcome) ref {
	words, key := m.scratch[:0], m.key[:0]
	words = append(words, uint64(len(outcomes)))
	for _, o := range outcomes {
		words = o.appendTo(words)
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(len(o.flags))), uint64(len(o.choices)))
		for _, flag := range o.flags {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(flag.Property)), int64(flag.Amount))
			key = append(binary.AppendUvarint(key, uint64(len(flag.Why))), flag.Why...)
		}
		for _, choice := range o.choices {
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
		end += header(words[end]).size()
		if len(asides) == 0 || len(o.flags)+len(o.choices) > 0 {
			words[end-1], asides = uint64(len(asides)), append(asides, o.aside)
		}
	}
	m.asides.Store(&asides)
	at := m.allocate(len(words))
	copy(m.words[at:], words)
	m.leaves[string(key)] = ref(at << 1)
	return ref(at << 1)
}

// asideOf returns the aside of the outcome at a place.
func (m *memos) asideOf(words []uint64, at uint32) *aside {
	return &(*m.asides.Load())[words[at+header(words[at]).size()-1]]
}

// Package blocks has the two k-of-n codes that the registers run on: real bytes,
// and the symbols that stand for them in a search.
package blocks

import (
	"encoding/binary"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/erasure"
)

// Block is the code block of the object I, or the blocks 1 to k if I is [model.Nobody].
type Block struct {
	I      model.ID
	Source model.Value
	E      string
}

// Code turns a value into blocks and back.
type Code interface {
	// Encode returns the contents of the n blocks, and of the blocks 1 to k together.
	Encode(v model.Value) (each []string, whole string)
	// Decode gives [model.Bottom] or [model.Forged] unless it has k blocks of one value.
	Decode(held []Block) model.Value
}

// Symbols is a code whose blocks are empty, and known by their source alone.
type Symbols struct{ K, N int }

// Encode implements [Code].
func (s Symbols) Encode(model.Value) (each []string, whole string) { return make([]string, s.N), "" }

// Decode implements [Code].
func (s Symbols) Decode(held []Block) model.Value {
	count := 0
	for _, block := range held {
		if count++; block.I == model.Nobody {
			count += s.K
		}
	}
	if count < s.K {
		return model.Bottom
	}
	for _, block := range held {
		if block.Source != held[0].Source {
			return model.Forged
		}
	}
	return held[0].Source
}

// Bytes is a Reed-Solomon code. It never looks at a block's source.
type Bytes struct {
	K, N int
	Code *erasure.Code
}

const blockBytes = 4

// data is the D bits that stand for v. It starts with v, and the rest depends on v.
func (b Bytes) data(v model.Value) string {
	text := binary.BigEndian.AppendUint32(nil, uint32(v))
	for word := 1; word < b.K; word++ {
		text = binary.BigEndian.AppendUint32(text, uint32(model.Mix(uint64(v), uint64(word))))
	}
	return string(text)
}

// Encode implements [Code].
func (b Bytes) Encode(v model.Value) (each []string, whole string) {
	whole = b.data(v)
	each, err := b.Code.Encode(whole)
	if err != nil {
		panic(err) // only for empty data
	}
	return each, whole
}

// Decode implements [Code].
func (b Bytes) Decode(held []Block) model.Value {
	each := make([]string, b.N)
	for _, block := range held {
		if block.I != model.Nobody {
			each[block.I.Index()] = block.E
			continue
		}
		// The code is systematic: the data, cut in k, is the blocks 1 to k.
		for i := range b.K {
			each[i] = block.E[i*blockBytes : (i+1)*blockBytes]
		}
	}
	data, err := b.Code.Decode(each, b.K*blockBytes)
	if err != nil {
		return model.Bottom
	}
	if v := model.Value(binary.BigEndian.Uint32([]byte(data))); data == b.data(v) {
		return v
	}
	return model.Forged
}

package model

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
)

// Content is the value of a variable, or the argument of a task, with its type
// hidden so that an engine can hold it.
type Content interface {
	reflected() reflect.Value
	// copied is a shallow copy.
	copied() Content
}

type box[T any] struct{ value T }

func (b *box[T]) reflected() reflect.Value { return reflect.ValueOf(&b.value).Elem() }

func (b *box[T]) copied() Content { return &box[T]{b.value} }

// AppendContent appends an encoding that two contents of one type share exactly
// when they are the same state. It panics on a type that a state may not hold.
func AppendContent(key []byte, content Content) []byte {
	value := content.reflected()
	return shapeOf(value.Type()).encode(key, value, 0)
}

// SameContent reports whether two contents of one variable are the same state.
func SameContent(a, b Content) bool {
	return a == b || bytes.Equal(AppendContent(nil, a), AppendContent(nil, b))
}

// Key returns a string that two values share exactly when they are the same
// state. It gives a canonical order to types that have none of their own. It is
// for one program's use: another build may give other strings.
func Key[T any](value T) string { return string(AppendContent(nil, &box[T]{value})) }

// maxDepth is how deep pointers and slices may nest before a value is taken to be cyclic.
const maxDepth = 10_000

func (s *shape) checkDepth(depth int) {
	if depth > maxDepth {
		s.refuseCycle()
	}
}

// refuseCycle stands apart so that checkDepth is inlined.
func (s *shape) refuseCycle() {
	panic(fmt.Sprintf("a state cannot hold a %s that refers to itself", s.name))
}

func (s *shape) encode(key []byte, v reflect.Value, depth int) []byte {
	s.checkDepth(depth)
	switch s.form {
	case boolForm:
		if v.Bool() {
			return append(key, 1)
		}
		return append(key, 0)
	case intForm, idForm:
		return binary.AppendVarint(key, v.Int())
	case uintForm:
		return binary.AppendUvarint(key, v.Uint())
	case stringForm:
		return appendString(key, v.String())
	case structForm:
		for _, field := range s.fields {
			key = field.shape.encode(key, v.Field(field.index), depth)
		}
		return key
	case listForm, setForm, perServerForm:
		length := v.Len()
		key = binary.AppendUvarint(key, uint64(length))
		for i := range length {
			key = s.elem.encode(key, v.Index(i), depth+1)
		}
		return key
	case pointerForm:
		if v.IsNil() {
			return append(key, 0)
		}
		return s.elem.encode(append(key, 1), v.Elem(), depth+1)
	case interfaceForm:
		if v.IsNil() {
			return append(key, 0)
		}
		dynamic := shapeOf(v.Elem().Type())
		return dynamic.encode(append(key, dynamic.tag...), v.Elem(), depth)
	}
	panic(fmt.Sprintf("a state cannot hold a %s: use model.Set or model.PerServer for a map, and a whole number for a fraction; tag `model:\"const\"` only what never changes", s.name))
}

func appendString(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}

// Mix folds x into a hash. It is the same in every run and on every machine.
func Mix(hash, x uint64) uint64 {
	z := hash*0xd1342543de82ef95 + x + 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func hashString[S string | []byte](hash uint64, text S) uint64 {
	hash = Mix(hash, uint64(len(text)))
	var word uint64
	for i := range len(text) {
		if word = word<<8 | uint64(text[i]); i%8 == 7 {
			hash, word = Mix(hash, word), 0
		}
	}
	return Mix(hash, word)
}

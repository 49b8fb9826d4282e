package model

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
	"sync"
)

// shape is what encoding and symmetry need to know of a type, worked out once.
type shape struct {
	form   form
	name   string
	fields []shapeField
	elem   *shape
}

type shapeField struct {
	index int
	shape *shape
}

type form uint8

const (
	unsupportedForm form = iota
	boolForm
	intForm
	uintForm
	stringForm
	idForm
	structForm
	listForm
	setForm
	perServerForm
	pointerForm
	interfaceForm
)

var shapes sync.Map // reflect.Type to *shape

func shapeOf(t reflect.Type) *shape {
	cached, ok := shapes.Load(t)
	if !ok {
		cached, _ = shapes.LoadOrStore(t, buildShape(t, map[reflect.Type]*shape{}))
	}
	return cached.(*shape) //nolint:forcetypeassert // sync.Map is not generic
}

func buildShape(t reflect.Type, building map[reflect.Type]*shape) *shape {
	if s := building[t]; s != nil {
		return s
	}
	s := &shape{name: t.String(), form: formOf(t)}
	building[t] = s
	switch s.form {
	case structForm:
		for i := range t.NumField() {
			if field := t.Field(i); field.Tag.Get("model") != "const" {
				s.fields = append(s.fields, shapeField{i, buildShape(field.Type, building)})
			}
		}
	case listForm, setForm, perServerForm, pointerForm:
		s.elem = buildShape(t.Elem(), building)
	}
	return s
}

func formOf(t reflect.Type) form {
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[ID]():
		return idForm
	case kind == reflect.Bool:
		return boolForm
	case kind >= reflect.Int && kind <= reflect.Int64:
		return intForm
	case kind >= reflect.Uint && kind <= reflect.Uint64:
		return uintForm
	case kind == reflect.String:
		return stringForm
	case kind == reflect.Struct:
		return structForm
	case kind == reflect.Slice && t.Implements(reflect.TypeFor[interface{ unordered() }]()):
		return setForm
	case kind == reflect.Slice && t.Implements(reflect.TypeFor[interface{ indexedByServer() }]()):
		return perServerForm
	case kind == reflect.Slice || kind == reflect.Array:
		return listForm
	case kind == reflect.Pointer:
		return pointerForm
	case kind == reflect.Interface:
		return interfaceForm
	}
	return unsupportedForm
}

// AppendContent appends an encoding that two contents of one type share exactly
// when they are the same state. It panics on a type that a state may not hold.
func AppendContent(key []byte, content Content) []byte {
	value := content.reflected()
	return shapeOf(value.Type()).encode(key, value)
}

// SameContent reports whether two contents of one variable are the same state.
func SameContent(a, b Content) bool {
	return a == b || bytes.Equal(AppendContent(nil, a), AppendContent(nil, b))
}

// Key returns a string that two values share exactly when they are the same
// state. It gives a canonical order to types that have none of their own.
func Key[T any](value T) string { return string(AppendContent(nil, &box[T]{value})) }

func (s *shape) encode(key []byte, v reflect.Value) []byte {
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
			key = field.shape.encode(key, v.Field(field.index))
		}
		return key
	case listForm, setForm, perServerForm:
		length := v.Len()
		key = binary.AppendUvarint(key, uint64(length))
		for i := range length {
			key = s.elem.encode(key, v.Index(i))
		}
		return key
	case pointerForm:
		if v.IsNil() {
			return append(key, 0)
		}
		return s.elem.encode(append(key, 1), v.Elem())
	case interfaceForm:
		if v.IsNil() {
			return append(key, 0)
		}
		dynamic := shapeOf(v.Elem().Type())
		return dynamic.encode(appendString(key, dynamic.name), v.Elem())
	}
	panic(fmt.Sprintf("a state cannot hold a %s: use model.Set or model.PerServer for a map, or tag configuration `model:\"const\"`", s.name))
}

func appendString(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}

package model

import (
	"encoding/binary"
	"reflect"
	"slices"
	"sync"
)

// shape is what encoding and symmetry need to know of a type, worked out once.
type shape struct {
	form form
	name string
	// tag tells the type from every other, also from one that prints alike.
	tag string
	// fields are part of the state, and constants are tagged const.
	fields    []shapeField
	constants []int
	elem      *shape
	// These say whether a value can have a server, or a const field, somewhere in it.
	mayName, mayHoldConst bool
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

// unordered is a slice that is kept sorted, so that its order says nothing.
type unordered interface{ sortInPlace() }

var shapes sync.Map // reflect.Type to *shape

func shapeOf(t reflect.Type) *shape {
	cached, ok := shapes.Load(t)
	if !ok {
		building := map[reflect.Type]*shape{}
		built := buildShape(t, building)
		spreadUpwards(building)
		cached, _ = shapes.LoadOrStore(t, built)
	}
	return cached.(*shape) //nolint:forcetypeassert // sync.Map is not generic
}

func buildShape(t reflect.Type, building map[reflect.Type]*shape) *shape {
	if s := building[t]; s != nil {
		return s
	}
	s := &shape{name: t.String(), tag: tagOf(t), form: formOf(t)}
	building[t] = s
	switch s.form {
	case structForm:
		for i := range t.NumField() {
			if field := t.Field(i); field.Tag.Get("model") == "const" {
				s.constants = append(s.constants, i)
			} else {
				s.fields = append(s.fields, shapeField{i, buildShape(field.Type, building)})
			}
		}
	case listForm, setForm, perServerForm, pointerForm:
		s.elem = buildShape(t.Elem(), building)
	}
	s.mayName = s.form == idForm || s.form == perServerForm || s.form == interfaceForm
	s.mayHoldConst = len(s.constants) > 0 || s.form == interfaceForm
	return s
}

// spreadUpwards gives each shape what its parts may hold. Types can be recursive.
func spreadUpwards(all map[reflect.Type]*shape) {
	for changed := true; changed; {
		changed = false
		for _, s := range all {
			for _, part := range append(slices.Clip(s.fields), shapeField{shape: s.elem}) {
				if p := part.shape; p != nil && (p.mayName && !s.mayName || p.mayHoldConst && !s.mayHoldConst) {
					s.mayName, s.mayHoldConst, changed = s.mayName || p.mayName, s.mayHoldConst || p.mayHoldConst, true
				}
			}
		}
	}
}

// tagOf begins with the name and the package, since saved traces count the
// messages of an unordered link in the order of their tags. Only its address
// tells apart two local types of one name.
func tagOf(t reflect.Type) string {
	address := func(t reflect.Type) int64 { return int64(reflect.ValueOf(t).Pointer()) }
	tag := binary.BigEndian.AppendUint16(appendString(nil, t.String()), uint16(hashString(0, t.PkgPath())))
	return string(binary.AppendVarint(tag, address(t)-address(reflect.TypeFor[ID]())))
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
	case kind == reflect.Slice && t.Implements(reflect.TypeFor[unordered]()):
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

// unlocked lifts reflection's bans on an unexported field of an addressable struct.
func unlocked(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

// copyOf returns an addressable shallow copy.
func copyOf(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

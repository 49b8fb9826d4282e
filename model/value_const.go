package model

import (
	"math"
	"reflect"
	"unsafe"
)

// Constants is the const fields of a content, for an engine to see that they stay as they are.
type Constants struct{ fields []constField }

type constField struct {
	owner reflect.Type
	index int
	value reflect.Value
}

// ConstantsOf finds the const fields of a content.
func ConstantsOf(content Content) Constants {
	var c Constants
	value := content.reflected()
	c.gather(shapeOf(value.Type()), value)
	return c
}

func (c *Constants) gather(s *shape, v reflect.Value) {
	if !s.mayHoldConst {
		return
	}
	switch s.form {
	case structForm:
		for _, i := range s.constants {
			c.fields = append(c.fields, constField{v.Type(), i, v.Field(i)})
		}
		for _, field := range s.fields {
			c.gather(field.shape, v.Field(field.index))
		}
	case listForm, setForm, perServerForm:
		for i := range v.Len() {
			c.gather(s.elem, v.Index(i))
		}
	case pointerForm, interfaceForm:
		if !v.IsNil() {
			c.gather(shapeOf(v.Elem().Type()), v.Elem())
		}
	}
}

// Empty reports whether the content has no const field.
func (c Constants) Empty() bool { return len(c.fields) == 0 }

// Differ names a const field in which two contents that are the same state
// differ, if there is one, and reports whether they are alike.
func (c Constants) Differ(other Constants) (field string, alike bool) {
	if len(c.fields) != len(other.fields) {
		return "", false
	}
	for i, field := range c.fields {
		if !sameConstant(field.value, other.fields[i].value) {
			return field.owner.String() + "." + field.owner.Field(field.index).Name, false
		}
	}
	return "", true
}

// Digest hashes all that the const fields lead to, as it is now.
func (c Constants) Digest() uint64 {
	var hash uint64
	for _, field := range c.fields {
		hash = Mix(hash, digester{}.of(field.value))
	}
	return hash
}

func sameConstant(a, b reflect.Value) bool {
	if a.Comparable() && b.Comparable() && a.Equal(b) {
		return true
	}
	return digester{}.of(a) == digester{}.of(b)
}

// digester hashes a value of any type. It has the references that it is inside of, so that a cycle ends.
type digester map[reference]bool

type reference struct {
	to unsafe.Pointer
	as reflect.Type
}

func (d digester) of(v reflect.Value) (hash uint64) {
	switch kind := v.Kind(); {
	case kind == reflect.Bool && v.Bool():
		return 1
	case v.CanInt():
		return uint64(v.Int())
	case v.CanUint():
		return v.Uint()
	case v.CanFloat():
		return math.Float64bits(v.Float())
	case v.CanComplex():
		return Mix(math.Float64bits(real(v.Complex())), math.Float64bits(imag(v.Complex())))
	case kind == reflect.String:
		return hashString(0, v.String())
	case kind == reflect.Func || kind == reflect.Chan || kind == reflect.UnsafePointer:
		return uint64(v.Pointer())
	case kind == reflect.Interface && !v.IsNil():
		return Mix(hashString(0, v.Elem().Type().String()), d.of(v.Elem()))
	case kind == reflect.Struct && !isGuarded(v.Type()):
		for i := range v.NumField() {
			hash = Mix(hash, d.of(v.Field(i)))
		}
	case kind == reflect.Array:
		return d.ofParts(v)
	case kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice:
		if at := (reference{v.UnsafePointer(), v.Type()}); !v.IsNil() && !d[at] {
			d[at] = true
			defer delete(d, at)
			return d.ofParts(v)
		}
	}
	return hash
}

func (d digester) ofParts(v reflect.Value) (hash uint64) {
	switch v.Kind() {
	case reflect.Pointer:
		return Mix(1, d.of(v.Elem()))
	case reflect.Map:
		for entry := v.MapRange(); entry.Next(); {
			hash += Mix(Mix(0, d.of(entry.Key())), d.of(entry.Value()))
		}
	default:
		for i := range v.Len() {
			hash = Mix(hash, d.of(v.Index(i)))
		}
	}
	return hash
}

// isGuarded is true of a struct that is or has a lock. That is a cache, which
// changes on purpose and may not be read from here.
func isGuarded(t reflect.Type) bool {
	isLock := func(t reflect.Type) bool {
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		return t.PkgPath() == "sync" || t.PkgPath() == "sync/atomic"
	}
	for i := range t.NumField() {
		if isLock(t.Field(i).Type) {
			return true
		}
	}
	return isLock(t)
}

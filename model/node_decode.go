package model

import (
	"errors"
	"reflect"

	"github.com/tinylib/msgp/msgp"
)

// decoder keeps its first error, and reads nothing after it.
type decoder struct {
	types *catalogue
	table *valueTable
	rest  Packet
	// made is positive within a value that the decoder has made, and not copied from a first state.
	made  int
	depth int
	err   error
}

func (d *decoder) refuseIf(wrong bool, what string) bool {
	if wrong && d.err == nil {
		d.err = errors.New(what)
	}
	return d.err != nil
}

func (d *decoder) finish() error {
	d.refuseIf(len(d.rest.Head) > 0, "bytes follow its end")
	return d.err
}

func read[T any](d *decoder, next func([]byte) (T, []byte, error)) (x T) {
	if d.err == nil {
		x, d.rest.Head, d.err = next(d.rest.Head)
	}
	return x
}

func (d *decoder) header(fields int) {
	d.refuseIf(int(read(d, msgp.ReadArrayHeaderBytes)) != fields, "it has the wrong number of fields")
}

func (d *decoder) atBlob() bool { return msgp.NextType(d.rest.Head) == msgp.ArrayType }

func (d *decoder) blob() string {
	d.header(1)
	at := read(d, msgp.ReadIntBytes)
	if d.refuseIf(at < 0 || at >= len(d.rest.Blobs), "it refers to a blob that is missing") {
		return ""
	}
	return d.rest.Blobs[at]
}

// decode fills in an addressable value, and changes nothing that it shares with others.
func (d *decoder) decode(v reflect.Value) { d.shaped(shapeOf(v.Type()), v) }

func (d *decoder) shaped(s *shape, v reflect.Value) {
	d.depth++
	switch {
	case d.refuseIf(d.depth > maxNesting, "it is nested too deeply"):
	case s.form == boolForm:
		v.SetBool(read(d, msgp.ReadBoolBytes))
	case s.form == intForm && v.Type() == valueType && d.atBlob():
		v.SetInt(int64(d.table.value(d.blob())))
	case s.form == intForm || s.form == idForm:
		number := read(d, msgp.ReadInt64Bytes)
		d.refuseIf(v.OverflowInt(number) || v.Type() == valueType && number >= int64(firstHandle), "a number is out of range")
		v.SetInt(number)
	case s.form == uintForm:
		number := read(d, msgp.ReadUint64Bytes)
		d.refuseIf(v.OverflowUint(number), "a number is out of range")
		v.SetUint(number)
	case s.form == stringForm && d.atBlob():
		v.SetString(d.blob())
	case s.form == stringForm:
		v.SetString(string(read(d, msgp.ReadBytesZC)))
	case s.form == structForm:
		d.header(len(s.fields))
		if d.made > 0 {
			d.types.configure(s, v)
		}
		for _, field := range s.fields {
			d.shaped(field.shape, settable(v.Field(field.index)))
		}
	case s.form == listForm || s.form == setForm || s.form == perServerForm:
		d.made++
		d.list(s, v)
		d.made--
	default:
		d.reference(s, v)
	}
	d.depth--
}

func settable(field reflect.Value) reflect.Value {
	if field.CanSet() {
		return field
	}
	return unlocked(field)
}

// list lets a slice grow only as its elements are read, whatever length the packet claims.
func (d *decoder) list(s *shape, v reflect.Value) {
	length := int(read(d, msgp.ReadArrayHeaderBytes))
	if d.refuseIf(!d.types.fits(s, v, length), "a list has the wrong length") {
		return
	}
	if v.Kind() == reflect.Slice {
		v.SetZero()
		v.Grow(min(length, 64))
	}
	for i := 0; i < length && d.err == nil; i++ {
		if v.Kind() == reflect.Slice {
			v.Grow(1)
			v.SetLen(i + 1)
		}
		d.shaped(s.elem, v.Index(i))
	}
	if d.err == nil {
		seal(s, v)
	}
}

// seal makes a list that was just filled in safe to share, and puts a set in its order.
func seal(s *shape, v reflect.Value) {
	if v.Kind() == reflect.Slice {
		v.SetCap(v.Len())
	}
	if s.form == setForm && v.Len() > 1 {
		set, _ := reflect.TypeAssert[unordered](v) // the form says that it is one
		set.sortInPlace()
	}
}

func (d *decoder) reference(s *shape, v reflect.Value) {
	switch length := read(d, msgp.ReadArrayHeaderBytes); {
	case length == 0:
		v.SetZero()
	case length == 1 && s.form == pointerForm:
		v.Set(reflect.New(v.Type().Elem()))
		d.made++
		d.shaped(s.elem, v.Elem())
		d.made--
	case !d.refuseIf(length != 2 || s.form != interfaceForm, "it has the wrong number of fields"):
		d.named(v)
	}
}

func (d *decoder) named(v reflect.Value) {
	t := d.types.byName[string(read(d, msgp.ReadStringZC))]
	if d.refuseIf(t == nil || !t.AssignableTo(v.Type()), "it is of an unknown type") {
		return
	}
	held := reflect.New(t).Elem()
	d.made++
	d.decode(held)
	d.made--
	v.Set(held)
}

package model

import (
	"fmt"
	"reflect"
	"strings"
)

// Describe shows a value as traces do: by its String method if it has one, sets
// in braces, lists in brackets and structs as tuples.
func Describe[T any](value T) string { return DescribeContent(&box[T]{value}) }

// DescribeContent is [Describe] for the content of a variable.
func DescribeContent(content Content) string { return describe(content.reflected()) }

// Field is one named part of a state, shown as text.
type Field struct{ Name, Value string }

// Fields shows a content of the i-th variable field by field, as in "s1.rts".
func (sys *System) Fields(i int, content Content) []Field {
	return appendFields(nil, sys.VarName(i), content.reflected())
}

func appendFields(fields []Field, name string, v reflect.Value) []Field {
	s := shapeOf(v.Type())
	if s.form != structForm || v.Type().Implements(reflect.TypeFor[fmt.Stringer]()) {
		return append(fields, Field{name, describe(v)})
	}
	for _, field := range s.fields {
		inner := name
		if declared := v.Type().Field(field.index); !declared.Anonymous {
			inner += "." + declared.Name
		}
		fields = appendFields(fields, inner, unlocked(v.Field(field.index)))
	}
	return fields
}

// unlocked lifts reflection's ban on calling the methods of an unexported field.
func unlocked(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

// describe needs an addressable value.
func describe(v reflect.Value) string {
	s := shapeOf(v.Type())
	if (s.form == pointerForm || s.form == interfaceForm) && v.IsNil() {
		return "⊥"
	}
	if stringer, ok := reflect.TypeAssert[fmt.Stringer](v); ok {
		return stringer.String()
	}
	var parts []string
	switch s.form {
	case structForm:
		for _, field := range s.fields {
			parts = append(parts, describe(unlocked(v.Field(field.index))))
		}
		return "⟨" + strings.Join(parts, ", ") + "⟩"
	case listForm, perServerForm, setForm:
		for i := range v.Len() {
			parts = append(parts, describe(v.Index(i)))
		}
		if s.form == setForm {
			return "{" + strings.Join(parts, ", ") + "}"
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case pointerForm, interfaceForm:
		copied := reflect.New(v.Elem().Type()).Elem()
		copied.Set(v.Elem())
		return describe(copied)
	case stringForm:
		return fmt.Sprintf("%q", v.String())
	}
	return fmt.Sprint(v)
}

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
func DescribeContent(content Content) string { return describe(content.reflected(), false, 0) }

// maxShown ends the text of a value that refers to itself.
const maxShown = 24

// describe needs an addressable value. If bare, it uses only this package's
// String methods, since others may leave something out.
func describe(v reflect.Value, bare bool, depth int) string {
	if depth > maxShown {
		return "…"
	}
	s := shapeOf(v.Type())
	if (s.form == pointerForm || s.form == interfaceForm) && v.IsNil() {
		return "⊥"
	}
	ours := v.Type().PkgPath() == reflect.TypeFor[ID]().PkgPath() && s.form != interfaceForm && !strings.Contains(s.name, "[")
	if stringer, ok := reflect.TypeAssert[fmt.Stringer](v); ok && (ours || !bare) {
		return stringer.String()
	}
	var parts []string
	switch s.form {
	case structForm:
		for _, field := range s.fields {
			parts = append(parts, describe(unlocked(v.Field(field.index)), bare, depth+1))
		}
		return "⟨" + strings.Join(parts, ", ") + "⟩"
	case listForm, perServerForm, setForm:
		for i := range v.Len() {
			parts = append(parts, describe(v.Index(i), bare, depth+1))
		}
		if s.form == setForm {
			return "{" + strings.Join(parts, ", ") + "}"
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case interfaceForm:
		if bare {
			return v.Elem().Type().Name() + " " + describe(copyOf(v.Elem()), bare, depth+1)
		}
		fallthrough
	case pointerForm:
		return describe(copyOf(v.Elem()), bare, depth+1)
	case stringForm:
		return fmt.Sprintf("%q", v.String())
	case intForm:
		return fmt.Sprint(v.Int())
	case uintForm:
		return fmt.Sprint(v.Uint())
	}
	return fmt.Sprint(v)
}

package model

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

type jsonObject = map[string]json.RawMessage

// FromJSON is the inverse of [Nodes.JSON]. It ignores a member that the message does
// not have, and takes a missing one for null.
func (n *Nodes) FromJSON(body []byte) (Packet, error) {
	var m Message
	r := jsonReader{types: n.types}
	members, err := r.named(body, reflect.ValueOf(&m).Elem())
	if err != nil {
		return Packet{}, err
	}
	if n.types.rounds {
		numbered := inRound{message: m}
		if err := r.member(members, "round", reflect.ValueOf(&numbered.round).Elem()); err != nil {
			return Packet{}, err
		}
		m = numbered
	}
	return n.types.encodeMessage(m, &r.table)
}

// ValueFromJSON is the inverse of [ValueJSON].
func ValueFromJSON(text []byte) (Result, error) {
	var r jsonReader
	v, err := r.value(bytes.TrimSpace(text))
	return r.table.result(v), err
}

type jsonReader struct {
	types *catalogue
	table valueTable
	depth int
}

func expected(what string, text []byte) error {
	if len(text) == 0 {
		return fmt.Errorf("%s is missing", what)
	}
	return fmt.Errorf("expected %s, not %.40s", what, text)
}

func isNull(text []byte) bool { return len(text) == 0 || string(text) == "null" }

// parsed refuses null, which encoding/json would let pass.
func parsed[T any](what string, text []byte) (x T, err error) {
	if isNull(text) || json.Unmarshal(text, &x) != nil {
		return x, expected(what, text)
	}
	return x, nil
}

func (r *jsonReader) named(text []byte, v reflect.Value) (jsonObject, error) {
	members, err := parsed[jsonObject]("an object", text)
	if err != nil {
		return nil, err
	}
	name, err := parsed[string](`a "type"`, members["type"])
	if err != nil {
		return nil, err
	}
	t := r.types.byName[name]
	if t == nil || !t.AssignableTo(v.Type()) {
		return nil, fmt.Errorf("the type %.40q is none of %s", name, strings.Join(slices.Sorted(maps.Keys(r.types.byName)), ", "))
	}
	held := reflect.New(t).Elem()
	if err := r.members(members, held); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	v.Set(held)
	return members, nil
}

func (r *jsonReader) members(members jsonObject, v reflect.Value) error {
	r.types.configure(shapeOf(v.Type()), v)
	for _, m := range jsonFormOf(v.Type()).members {
		if err := r.member(members, m.name, settable(m.in(v))); err != nil {
			return err
		}
	}
	return nil
}

func (r *jsonReader) member(members jsonObject, name string, v reflect.Value) error {
	if err := r.read(members[name], v); err != nil {
		return fmt.Errorf("%q: %w", name, err)
	}
	return nil
}

// read fills in an addressable zero value.
func (r *jsonReader) read(text []byte, v reflect.Value) error {
	r.depth++
	defer func() { r.depth-- }()
	switch s, f := shapeOf(v.Type()), jsonFormOf(v.Type()); {
	case r.depth > maxNesting:
		return errors.New("it is nested too deeply")
	case v.Type() == valueType:
		value, err := r.value(text)
		v.SetInt(int64(value))
		return err
	case isNull(text) && (f.isMaybe || s.form == idForm || s.form == interfaceForm || s.elem != nil && v.Kind() != reflect.Array):
		return nil
	case f.isMaybe:
		v.Field(1).SetBool(true)
		return r.read(text, v.Field(0))
	case s.form == structForm:
		members, err := parsed[jsonObject]("an object", text)
		if err != nil {
			return err
		}
		return r.members(members, v)
	case s.form == pointerForm:
		v.Set(reflect.New(v.Type().Elem()))
		return r.read(text, v.Elem())
	case s.form == interfaceForm:
		_, err := r.named(text, v)
		return err
	case s.elem != nil:
		return r.list(text, s, v)
	default:
		return r.scalar(text, s, f, v)
	}
}

func (r *jsonReader) list(text []byte, s *shape, v reflect.Value) error {
	items, err := parsed[[]json.RawMessage]("an array", text)
	if err != nil {
		return err
	}
	if !r.types.fits(s, v, len(items)) {
		return fmt.Errorf("an array of %d has the wrong length", len(items))
	}
	if v.Kind() == reflect.Slice && len(items) > 0 {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	}
	for i, item := range items {
		if err := r.read(item, v.Index(i)); err != nil {
			return fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	seal(s, v)
	return nil
}

func (r *jsonReader) scalar(text []byte, s *shape, f *jsonForm, v reflect.Value) error {
	switch {
	case s.form == boolForm:
		truth, err := parsed[bool]("true or false", text)
		v.SetBool(truth)
		return err
	case s.form == idForm:
		name, _ := parsed[string]("", text)
		id, err := ParseID(name)
		if v.SetInt(int64(id)); err != nil {
			return expected(`a process such as "c1"`, text)
		}
	case s.form == intForm:
		number, err := strconv.ParseInt(string(text), 10, v.Type().Bits())
		if v.SetInt(number); err != nil {
			return expected("an integer", text)
		}
	case s.form == uintForm:
		number, err := strconv.ParseUint(string(text), 10, v.Type().Bits())
		if v.SetUint(number); err == nil {
			return nil
		}
		word, _ := parsed[string]("", text)
		at := slices.Index(f.words, word)
		if v.SetUint(uint64(max(0, at))); at < 0 {
			return expected(r.types.schema(v.Type(), 0), text)
		}
	case r.types.binary:
		decoded, err := parsed[[]byte]("a string in base64", text)
		v.SetString(string(decoded))
		return err
	default:
		decoded, err := readText(text)
		v.SetString(decoded)
		return err
	}
	return nil
}

func readText(text []byte) (string, error) {
	if wrapped, err := parsed[struct{ Base64 *string }]("", text); err == nil && wrapped.Base64 != nil {
		decoded, err := base64.StdEncoding.DecodeString(*wrapped.Base64)
		return string(decoded), err
	}
	return parsed[string]("a string", text)
}

func (r *jsonReader) value(text []byte) (Value, error) {
	if isNull(text) {
		return Initial, nil
	}
	if number, err := strconv.ParseInt(string(text), 10, 32); err == nil && number > 0 && Value(number) < firstHandle {
		return Value(number), nil
	}
	if written, err := readText(text); err == nil {
		return r.table.value(written), nil
	}
	wrapped, _ := parsed[struct{ Special string }]("", text)
	switch number, _ := strconv.ParseInt(wrapped.Special, 10, 32); {
	case wrapped.Special == "bottom":
		return Bottom, nil
	case wrapped.Special == Forged.String():
		return Forged, nil
	case Value(number) < Forged:
		return Value(number), nil
	}
	return Forged, expected("a value (null, a positive integer or a string)", text)
}

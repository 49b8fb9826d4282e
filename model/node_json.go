package model

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// This file writes messages as JSON, and node_fromjson.go reads them.

// MessageForm is the JSON form of one type of message.
type MessageForm struct {
	Type                 string
	FromClient, ToClient bool
	// Schema is the form with a word in the place of each value.
	Schema  string
	Example []byte
}

// Messages returns the form of each message, by type.
func (n *Nodes) Messages() (forms []MessageForm) {
	c := n.types
	for t, met := range c.examples {
		parts := []string{`"type": ` + strconv.Quote(c.names[t])}
		if c.rounds {
			parts = append(parts, `"round": integer`)
		}
		schema := "{" + strings.Join(append(parts, c.memberSchemas(t, 0)...), ", ") + "}"
		forms = append(forms, MessageForm{c.names[t], met.fromClient, met.toClient, schema, c.messageJSON(met.message, nil)})
	}
	slices.SortFunc(forms, func(a, b MessageForm) int { return strings.Compare(a.Type, b.Type) })
	return forms
}

// Describe shows a message as traces do.
func (n *Nodes) Describe(p Packet) (text string) {
	defer func() {
		if recover() != nil {
			text = "a message that cannot be shown"
		}
	}()
	m, err := n.types.decodeMessage(p, &valueTable{})
	if err != nil {
		return err.Error()
	}
	return m.String()
}

// JSON returns a message as an object with a "type".
func (n *Nodes) JSON(p Packet) ([]byte, error) {
	var table valueTable
	m, err := n.types.decodeMessage(p, &table)
	if err != nil {
		return nil, err
	}
	return n.types.messageJSON(m, &table), nil
}

// ValueJSON returns what a read found, as a message would hold it.
func ValueJSON(r Result) []byte {
	var table valueTable
	v := map[ResultKind]Value{NoValue: Bottom, Garbage: Forged}[r.Kind]
	if r.Kind == Found {
		v = table.value(r.Value)
	}
	return appendValueJSON(nil, v, &table)
}

func appendValueJSON(text []byte, v Value, table *valueTable) []byte {
	bytes, held := table.find(v)
	switch {
	case held:
		return appendTextJSON(text, bytes)
	case v == Initial:
		return append(text, "null"...)
	case v > Initial:
		return strconv.AppendInt(text, int64(v), 10)
	case v == Bottom:
		return append(text, `{"special":"bottom"}`...)
	}
	return fmt.Appendf(text, `{"special":%q}`, v)
}

func appendTextJSON(text []byte, s string) []byte {
	if !utf8.ValidString(s) {
		return append(appendBase64(append(text, `{"base64":`...), s), '}')
	}
	quoted, _ := json.Marshal(s) // a string always encodes
	return append(text, quoted...)
}

func appendBase64(text []byte, s string) []byte {
	return append(base64.StdEncoding.AppendEncode(append(text, '"'), []byte(s)), '"')
}

// member is a field as JSON has it. The fields of an embedded struct are its owner's.
type member struct {
	name string
	path []int
	of   reflect.Type
}

// jsonForm is what JSON needs to know of a type, beyond its shape.
type jsonForm struct {
	members []member
	isMaybe bool
	// words name the values of a small enumeration.
	words []string
}

var jsonForms sync.Map // reflect.Type to *jsonForm

func jsonFormOf(t reflect.Type) *jsonForm {
	cached, ok := jsonForms.Load(t)
	if !ok {
		f := &jsonForm{isMaybe: t.PkgPath() == valueType.PkgPath() && strings.HasPrefix(t.Name(), "Maybe["), words: wordsOf(t)}
		if t.Kind() == reflect.Struct && !f.isMaybe {
			f.addMembers(t, nil)
		} else {
			f.members = []member{{name: "value", of: t}}
		}
		cached, _ = jsonForms.LoadOrStore(t, f)
	}
	return cached.(*jsonForm) //nolint:forcetypeassert // sync.Map is not generic
}

func (f *jsonForm) addMembers(t reflect.Type, path []int) {
	for _, field := range shapeOf(t).fields {
		declared, path := t.Field(field.index), append(slices.Clip(path), field.index)
		if declared.Anonymous && field.shape.form == structForm && !jsonFormOf(declared.Type).isMaybe {
			f.addMembers(declared.Type, path)
			continue
		}
		name := snakeCase(declared.Name)
		for next := declared.Name; name == "type" || slices.ContainsFunc(f.members, func(m member) bool { return m.name == name }); next += "_" {
			name = next
		}
		f.members = append(f.members, member{name, path, declared.Type})
	}
}

// wordsOf tries a byte's String method on 0, 1, … until it panics or repeats itself.
func wordsOf(t reflect.Type) (words []string) {
	defer func() { _ = recover() }()
	for v := reflect.New(t).Elem(); t.Kind() == reflect.Uint8 && len(words) < 16; v.SetUint(v.Uint() + 1) {
		stringer, ok := reflect.TypeAssert[fmt.Stringer](v)
		if !ok || slices.Contains(words, stringer.String()) {
			break
		}
		words = append(words, stringer.String())
	}
	return words
}

func (m member) in(v reflect.Value) reflect.Value {
	for _, index := range m.path {
		v = v.Field(index)
	}
	return v
}

func (c *catalogue) messageJSON(m Message, table *valueTable) []byte {
	extra := ""
	if numbered, ok := m.(inRound); ok {
		m, extra = numbered.message, `,"round":`+strconv.Itoa(numbered.round)
	}
	return c.appendNamedJSON(nil, reflect.ValueOf(m), extra, table)
}

func (c *catalogue) appendNamedJSON(text []byte, v reflect.Value, extra string, table *valueTable) []byte {
	text = append(appendTextJSON(append(text, `{"type":`...), c.names[v.Type()]), extra...)
	return c.appendMembersJSON(text, v, true, table)
}

func (c *catalogue) appendMembersJSON(text []byte, v reflect.Value, follow bool, table *valueTable) []byte {
	for i, m := range jsonFormOf(v.Type()).members {
		if i > 0 || follow {
			text = append(text, ',')
		}
		text = append(append(append(text, '"'), m.name...), `":`...)
		text = c.appendJSON(text, m.in(v), table)
	}
	return append(text, '}')
}

func (c *catalogue) appendJSON(text []byte, v reflect.Value, table *valueTable) []byte {
	switch s, f := shapeOf(v.Type()), jsonFormOf(v.Type()); {
	case v.Type() == valueType:
		return appendValueJSON(text, Value(v.Int()), table)
	case s.form == boolForm:
		return strconv.AppendBool(text, v.Bool())
	case s.form == idForm && v.Int() != 0:
		return appendTextJSON(text, ID(v.Int()).String())
	case s.form == intForm:
		return strconv.AppendInt(text, v.Int(), 10)
	case s.form == uintForm && v.Uint() < uint64(len(f.words)):
		return appendTextJSON(text, f.words[v.Uint()])
	case s.form == uintForm:
		return strconv.AppendUint(text, v.Uint(), 10)
	case s.form == stringForm && c.binary:
		return appendBase64(text, v.String())
	case s.form == stringForm:
		return appendTextJSON(text, v.String())
	case f.isMaybe && v.Field(1).Bool():
		return c.appendJSON(text, v.Field(0), table)
	case s.form == structForm && !f.isMaybe:
		return c.appendMembersJSON(append(text, '{'), v, false, table)
	case s.form == listForm || s.form == setForm || s.form == perServerForm:
		text = append(text, '[')
		for i := range v.Len() {
			if i > 0 {
				text = append(text, ',')
			}
			text = c.appendJSON(text, v.Index(i), table)
		}
		return append(text, ']')
	case s.form == pointerForm && !v.IsNil():
		return c.appendJSON(text, v.Elem(), table)
	case s.form == interfaceForm && !v.IsNil():
		return c.appendNamedJSON(text, v.Elem(), "", table)
	}
	return append(text, "null"...)
}

func (c *catalogue) memberSchemas(t reflect.Type, depth int) (parts []string) {
	for _, m := range jsonFormOf(t).members {
		parts = append(parts, fmt.Sprintf("%q: %s", m.name, c.schema(m.of, depth+1)))
	}
	return parts
}

func (c *catalogue) schema(t reflect.Type, depth int) string {
	switch s, f := shapeOf(t), jsonFormOf(t); {
	case depth > maxShown/2:
		return "…"
	case t == valueType:
		return "value"
	case len(f.words) > 0:
		return `"` + strings.Join(f.words, `" | "`) + `"`
	case s.form == stringForm && c.binary:
		return "base64"
	case f.isMaybe:
		return c.schema(t.Field(0).Type, depth+1) + " | null"
	case s.form == pointerForm:
		return c.schema(t.Elem(), depth+1) + " | null"
	case s.form == structForm:
		return "{" + strings.Join(c.memberSchemas(t, depth), ", ") + "}"
	case s.elem != nil:
		return "[" + c.schema(t.Elem(), depth+1) + ", …]"
	default:
		return map[form]string{
			boolForm: "boolean", intForm: "integer", uintForm: "integer", idForm: "process", stringForm: "string", interfaceForm: `{"type": …}`,
		}[s.form]
	}
}

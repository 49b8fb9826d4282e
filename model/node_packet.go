package model

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"

	"github.com/tinylib/msgp/msgp"
)

// Packet is a message or a state as bytes. Equal ones give equal packets. Never change one.
type Packet struct {
	// Head is MessagePack: a struct is the array of its fields, and a message the array of its type's name and itself.
	Head []byte
	// Blobs are the values and the long strings, to which the head refers by their places.
	Blobs []string
}

// Equal reports whether two packets hold the same.
func (p Packet) Equal(q Packet) bool {
	return bytes.Equal(p.Head, q.Head) && slices.Equal(p.Blobs, q.Blobs)
}

// Key returns a string that only equal packets share.
func (p Packet) Key() string {
	key := appendString(nil, string(p.Head))
	for _, blob := range p.Blobs {
		key = appendString(key, blob)
	}
	return string(key)
}

// Type returns the type of a message, as its JSON form has it, or nothing for any other packet.
func (p Packet) Type() string {
	fields, rest, _ := msgp.ReadArrayHeaderBytes(p.Head)
	if fields == 3 {
		rest, _ = msgp.Skip(rest)
	}
	name, _, _ := msgp.ReadStringBytes(rest)
	return name
}

func (p Packet) clone() Packet { return Packet{slices.Clone(p.Head), slices.Clone(p.Blobs)} }

// inRound is an RMW or its response, with the number of the client's round.
type inRound struct {
	round   int
	message Message
}

func (m inRound) String() string { return m.message.String() }

const (
	// shortString is the longest that stays in the head.
	shortString = 31
	// recentBlobs is how far back an encoder looks for an equal blob.
	recentBlobs = 32
	// maxNesting keeps a stranger's packet from using up the stack.
	maxNesting = 200
)

var valueType = reflect.TypeFor[Value]()

func (c *catalogue) encodeMessage(m Message, table *valueTable) (Packet, error) {
	e := encoder{types: c, table: table, packet: Packet{Head: make([]byte, 0, 48)}}
	if numbered, ok := m.(inRound); ok {
		e.packet.Head = msgp.AppendInt(msgp.AppendArrayHeader(e.packet.Head, 3), numbered.round)
		m = numbered.message
	} else {
		e.packet.Head = msgp.AppendArrayHeader(e.packet.Head, 2)
	}
	e.named(reflect.ValueOf(m))
	return e.packet, e.err
}

func (c *catalogue) decodeMessage(p Packet, table *valueTable) (m Message, err error) {
	d, round := decoder{types: c, table: table, rest: p}, 0
	if c.rounds {
		d.header(3)
		round = read(&d, msgp.ReadIntBytes)
	} else {
		d.header(2)
	}
	d.named(reflect.ValueOf(&m).Elem())
	if err := d.finish(); err != nil {
		return nil, fmt.Errorf("not a message: %w", err)
	}
	if c.rounds {
		m = inRound{round, m}
	}
	return m, nil
}

// encoder keeps its first error.
type encoder struct {
	types  *catalogue
	table  *valueTable
	packet Packet
	used   []heldValue
	depth  int
	err    error
}

func (e *encoder) fail(format string, arg string) {
	if e.err == nil {
		e.err = fmt.Errorf(format, arg)
	}
}

func (e *encoder) encode(v reflect.Value) { e.shaped(shapeOf(v.Type()), v) }

func (e *encoder) shaped(s *shape, v reflect.Value) {
	if e.depth++; e.depth > maxNesting {
		e.fail("a %s is nested too deeply", s.name)
	}
	switch head := &e.packet.Head; {
	case e.err != nil:
	case s.form == boolForm:
		*head = msgp.AppendBool(*head, v.Bool())
	case s.form == intForm && v.Type() == valueType:
		e.value(Value(v.Int()))
	case s.form == intForm || s.form == idForm:
		*head = msgp.AppendInt64(*head, v.Int())
	case s.form == uintForm:
		*head = msgp.AppendUint64(*head, v.Uint())
	case s.form == stringForm && v.Len() <= shortString:
		*head = msgp.AppendBytes(*head, []byte(v.String()))
	case s.form == stringForm:
		e.blob(v.String())
	case s.form == structForm:
		*head = msgp.AppendArrayHeader(*head, uint32(len(s.fields)))
		for _, field := range s.fields {
			e.shaped(field.shape, v.Field(field.index))
		}
	case s.form == listForm || s.form == setForm || s.form == perServerForm:
		*head = msgp.AppendArrayHeader(*head, uint32(v.Len()))
		for i := range v.Len() {
			e.shaped(s.elem, v.Index(i))
		}
	case s.form == unsupportedForm:
		e.fail("a %s cannot be encoded", s.name)
	case v.IsNil():
		*head = msgp.AppendArrayHeader(*head, 0)
	case s.form == pointerForm:
		*head = msgp.AppendArrayHeader(*head, 1)
		e.shaped(s.elem, v.Elem())
	default:
		*head = msgp.AppendArrayHeader(*head, 2)
		e.named(v.Elem())
	}
	e.depth--
}

func (e *encoder) named(v reflect.Value) {
	name, known := e.types.names[v.Type()]
	if !known {
		e.fail("the type %s did not occur in the trial runs: name it with System.Carries", v.Type().String())
	}
	e.packet.Head = msgp.AppendString(e.packet.Head, name)
	e.encode(v)
}

func (e *encoder) value(v Value) {
	if v < firstHandle {
		e.packet.Head = msgp.AppendInt32(e.packet.Head, int32(v))
		return
	}
	bytes, ok := e.table.find(v)
	if !ok {
		e.fail("the value %s was never written: a handler may only copy and compare values", v.String())
	}
	if !slices.ContainsFunc(e.used, func(held heldValue) bool { return held.handle == v }) {
		e.used = append(e.used, heldValue{v, bytes})
	}
	e.blob(bytes)
}

func (e *encoder) blob(text string) {
	from := max(0, len(e.packet.Blobs)-recentBlobs)
	at := from + slices.Index(e.packet.Blobs[from:], text)
	if at < from {
		at, e.packet.Blobs = len(e.packet.Blobs), append(e.packet.Blobs, text)
	}
	e.packet.Head = msgp.AppendInt(msgp.AppendArrayHeader(e.packet.Head, 1), at)
}

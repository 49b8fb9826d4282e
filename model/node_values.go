package model

import (
	"encoding/binary"
	"strconv"
)

// This file lets real bytes pass through handlers that know only a [Value]. A
// positive decimal number below firstHandle is its own Value. Any other bytes get a
// handle, which means something only beside one process's state. Equal bytes get equal handles.

const firstHandle Value = 1 << 30

type heldValue struct {
	handle Value
	bytes  string
}

// valueTable may be nil if there is no handle.
type valueTable struct{ held []heldValue }

func (t *valueTable) value(bytes string) Value {
	if len(bytes) > 0 && len(bytes) <= 10 && bytes[0] >= '1' && bytes[0] <= '9' {
		if number, err := strconv.Atoi(bytes); err == nil && number < int(firstHandle) {
			return Value(number)
		}
	}
	if t == nil {
		return Forged
	}
	for _, held := range t.held {
		if held.bytes == bytes {
			return held.handle
		}
	}
	free := firstHandle
	for _, taken := t.find(free); taken; _, taken = t.find(free) {
		free++
	}
	t.held = append(t.held, heldValue{free, bytes})
	return free
}

func (t *valueTable) find(handle Value) (string, bool) {
	if t != nil {
		for _, held := range t.held {
			if held.handle == handle {
				return held.bytes, true
			}
		}
	}
	return "", false
}

// bytes is false of a value that no client writes.
func (t *valueTable) bytes(v Value) (string, bool) {
	if v > Initial && v < firstHandle {
		return strconv.Itoa(int(v)), true
	}
	return t.find(v)
}

// Spell returns the bytes that a code should encode for a value: its length, and
// then what was written. In a search that is the value's number.
func (s *Step) Spell(v Value) string {
	bytes, written := s.values().bytes(v)
	if !written {
		return string(binary.AppendVarint(nil, int64(v)-1))
	}
	return string(binary.AppendVarint(nil, int64(len(bytes)))) + bytes
}

// Parse is the inverse of [Step.Spell], and allows zeros at the end. It gives [Forged] for any other bytes.
func (s *Step) Parse(spelled string) Value {
	length, at := binary.Varint([]byte(spelled[:min(len(spelled), binary.MaxVarintLen64)]))
	if at <= 0 || length > int64(len(spelled)-at) || length < int64(Forged) {
		return Forged
	}
	end := at + int(max(0, length))
	for _, padding := range []byte(spelled[end:]) {
		if padding != 0 {
			return Forged
		}
	}
	if length < 0 {
		return Value(length + 1)
	}
	return s.values().value(spelled[at:end])
}

// values is nil in a search, and of no step at all.
func (s *Step) values() *valueTable {
	if s != nil {
		if host, ok := s.host.(*nodeHost); ok {
			return &host.table
		}
	}
	return nil
}

// ResultKind says how an operation ended.
type ResultKind uint8

const (
	// Done is the end of a write.
	Done ResultKind = iota
	// Found is a read that returns a value.
	Found
	// Unwritten is a read that returns [Initial].
	Unwritten
	// NoValue is a read that returns [Bottom]. Another may do better.
	NoValue
	// Garbage is a read that returns a value which no client can write.
	Garbage
	// GivenUp is an operation that ended by [Step.GiveUp]. A write may still take effect.
	GivenUp
)

// Result is the end of an operation. Only one that is Found has a Value.
type Result struct {
	Kind  ResultKind
	Value string
}

func (t *valueTable) result(v Value) Result {
	switch bytes, written := t.bytes(v); {
	case written:
		return Result{Found, bytes}
	case v == Initial:
		return Result{Kind: Unwritten}
	case v == Bottom:
		return Result{Kind: NoValue}
	}
	return Result{Kind: Garbage}
}

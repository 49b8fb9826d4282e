package model

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/tinylib/msgp/msgp"
)

// NodeState is the state of one process. It never changes, and holds the bytes of
// just the values that it refers to.
type NodeState struct {
	id      ID
	content Content
	running Maybe[Kind]
	values  []heldValue
	saved   Packet
}

// ID returns whose state this is.
func (s NodeState) ID() ID { return s.id }

// Running returns the kind of a client's operation, if one is in progress.
func (s NodeState) Running() (Kind, bool) { return s.running.Value, s.running.Present }

// String shows the state as traces do.
func (s NodeState) String() string {
	if s.content == nil {
		return "no state"
	}
	return DescribeContent(s.content)
}

// newState encodes the state at once: that finds the values that it still needs, and tells whether it has changed.
func (n *Nodes) newState(id ID, content Content, running Maybe[Kind], table *valueTable) (NodeState, error) {
	e := encoder{types: n.types, table: table, packet: Packet{Head: msgp.AppendArrayHeader(make([]byte, 0, 64), 2)}}
	e.encode(reflect.ValueOf(running))
	if e.encode(content.reflected()); e.err != nil {
		return NodeState{}, fmt.Errorf("the state of %v: %w", id, e.err)
	}
	return NodeState{id, content, running, e.used, e.packet}, nil
}

// Save returns a state in the form that [Nodes.Restore] reads. It costs nothing.
func (n *Nodes) Save(s NodeState) (Packet, error) {
	if s.content == nil {
		return Packet{}, errNoState
	}
	return s.saved, nil
}

var errNoState = errors.New("the state is of no process")

// Restore returns the state that a process saved.
func (n *Nodes) Restore(id ID, saved Packet) (NodeState, error) {
	code := n.programs[id]
	if code == nil {
		return NodeState{}, fmt.Errorf("there is no process %v", id)
	}
	s := NodeState{id: id, content: code.initial.copied(), saved: saved.clone()}
	d := decoder{types: n.types, table: &valueTable{}, rest: saved}
	d.header(2)
	d.decode(reflect.ValueOf(&s.running).Elem())
	d.decode(s.content.reflected())
	if err := d.finish(); err != nil {
		return NodeState{}, fmt.Errorf("not a state of %v: %w", id, err)
	}
	s.values = d.table.held
	return s, nil
}

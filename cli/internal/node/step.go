// Package node runs the specification's handlers as one process behind JSON lines.
package node

import (
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
)

// Step takes an event as its Choice says or, if that is no step, in the first way that is one.
func Step(nodes *model.Nodes, s model.NodeState, e wire.Event) (model.Output, error) {
	in, rest, chose := e.Input, e.Choice, false
	in.Random, in.Choose = Drawing(e), func(n int) int {
		choice := rest % uint64(n)
		rest, chose = rest/uint64(n), true
		return int(choice)
	}
	out, err := nodes.Step(s, in)
	var ways model.Odometer
	for more := chose; more && err == nil && out.Disabled; more = ways.Next() {
		in.Random, in.Choose = Drawing(e), ways.Choose
		out, err = nodes.Step(s, in)
	}
	return out, err
}

// Drawing hands out an event's random bytes, and then zeros. The event's own source prevails.
func Drawing(e wire.Event) func([]byte) {
	if e.Input.Random != nil {
		return e.Input.Random
	}
	rest := e.Random
	return func(bytes []byte) {
		count := copy(bytes, rest)
		clear(bytes[count:])
		rest = rest[count:]
	}
}

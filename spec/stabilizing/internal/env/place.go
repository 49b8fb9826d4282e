package env

import (
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// Place is where a register is declared, and what it may hold.
type Place[V comparable] struct {
	Sys     *model.System
	Initial V
	// Forged is a value that no correct process ever holds, and Junk those of an arbitrary start.
	Forged V
	Junk   []V

	config *Config
	// name tells a register from the others of its system, if there are any.
	name string
	// written are the values of the workload, where they are known beforehand.
	written []V
}

// corrupted is junk that no one writes. It is not the forged value, which must agree with no reply.
const corrupted = model.Forged - 1

// NewPlace returns a new system's place for the register that its clients use.
func NewPlace(config *Config, clients model.Workload) Place[model.Value] {
	p := Place[model.Value]{Sys: newSystem(config), config: config, Forged: model.Forged}
	for v := range model.Value(clients.Count(model.Write)) {
		p.written = append(p.written, v+1)
	}
	// Junk may by chance be what a write is about to write.
	for v := range model.Value(config.Junk) {
		p.Junk = append(p.Junk, v)
	}
	if config.Junk > 0 {
		p.Junk[0] = corrupted
	}
	return p
}

// WithUnwrittenJunk makes the junk differ from every write's value. Where a lone
// read may make junk the register's value, a judge must tell the two apart.
func WithUnwrittenJunk(p Place[model.Value]) Place[model.Value] {
	p.Junk = make([]model.Value, len(p.Junk))
	for i := range p.Junk {
		p.Junk[i] = corrupted - model.Value(i)
	}
	return p
}

// Inner returns the place of a register that p is built from.
func Inner[V, W comparable](p Place[V], name string, wrap func(V) W) Place[W] {
	below := Place[W]{Sys: p.Sys, config: p.config, name: p.Label(name), Initial: wrap(p.Initial), Forged: wrap(p.Forged)}
	for _, v := range p.Junk {
		below.Junk = append(below.Junk, wrap(v))
	}
	return below
}

// TagPlace returns the place of a register of tags, which count up from 1.
func TagPlace[V comparable](p Place[V], name string) Place[int] {
	tags := Place[int]{Sys: p.Sys, config: p.config, name: p.Label(name), Forged: -1}
	if !p.Arbitrary() {
		return tags
	}
	for i := range p.Junk {
		tags.Junk = append(tags.Junk, -2*i)
	}
	for i := range p.config.Collide {
		tags.Junk = append(tags.Junk, i+1)
	}
	if p.config.Collide == 0 {
		p.Sys.Assume("no report of the initial state has a tag that the writer is yet to use")
	}
	return tags
}

// Label names a variable or a rule of the register.
func (p Place[V]) Label(word string) string { return strings.TrimSpace(p.name + " " + word) }

// Arbitrary reports whether the start is.
func (p Place[V]) Arbitrary() bool { return p.config.Junk > 0 }

// AnyJunk returns each junk value, in different runs.
func (p Place[V]) AnyJunk(step *model.Step) V { return model.Pick(step, p.Junk) }

// First is the pair of a clean start. Only differences between numbers matter,
// and from this one the second write wraps around.
func (p Place[V]) First() wire.Pair[V] {
	if p.config.Modulus == 0 {
		return wire.Pair[V]{WSN: wire.Unnumbered, V: p.Initial}
	}
	return wire.Pair[V]{WSN: p.config.Modulus - 2, V: p.Initial}
}

// anyNumber returns a value with each sequence number.
func (p Place[V]) anyNumber(v V) []wire.Pair[V] {
	if p.config.Modulus == 0 {
		return []wire.Pair[V]{{WSN: wire.Unnumbered, V: v}}
	}
	pairs := make([]wire.Pair[V], p.config.Modulus)
	for wsn := range pairs {
		pairs[wsn] = wire.Pair[V]{WSN: wsn, V: v}
	}
	return pairs
}

//regspec:replaces stabilizing/fig4

package stabilizing

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// chained is p_i in a multi-writer register that has no epochs, and compares tags
// only for equality. Indexes count from 0.
//
// Each write names as its parent the newest write among the processes before its
// own. The chain starts at REG[0] and takes in, in order, each REG[j] whose parent
// is the chain's end so far. The end is the register's value. A write is thus at
// the end when it lands, unless a write of an earlier process has landed since it
// looked, and then it counts as just before that one. No write comes back to the
// chain, because its parent's tag is not used again while it is named. Whatever the
// registers hold is a chain, so there is nothing to recover from.
//
// It is atomic while no operation overlaps more than Tags-2m+1 writes of one process.
// A lap of the tags can skip two for each later process: that in its register, and that of its pending write.
type chained struct {
	config  *Config
	id      model.ID
	i       int
	REG     []register[node]
	state   model.Var[climber]
	returns func(step *model.Step, v model.Value)
}

// node is what REG[i] holds.
type node struct {
	v      model.Value
	tag    int
	parent name
}

// name is a process's write.
type name struct{ process, tag int }

func (n node) String() string {
	return fmt.Sprintf("%v #%d after REG[%d] #%d", n.v, n.tag, n.parent.process+1, n.parent.tag)
}

type climber struct {
	op model.Operation
	// before has the tags read on the way up, and reg the nodes read on the way down.
	before []int
	reg    []node
}

func (p *chained) write(step *model.Step, v model.Value) {
	p.collect(step, climber{op: model.Operation{Kind: model.Write, Value: v}})
}

func (p *chained) read(step *model.Step) {
	p.collect(step, climber{op: model.Operation{Kind: model.Read}})
}

// collect reads the registers from the first up to the last, and down again.
// On the way down a child is read before its parent, so no parent seems too old.
func (p *chained) collect(step *model.Step, s climber) {
	p.state.Set(step, s)
	last := len(p.REG) - 1
	if len(s.before) != last {
		p.REG[len(s.before)].Read(step, p.id)
	} else {
		p.REG[last-len(s.reg)].Read(step, p.id)
	}
}

// got runs when a swmr_read has returned.
func (p *chained) got(step *model.Step, n node) {
	s := take(step, p.state)
	if len(s.before) != len(p.REG)-1 {
		s.before = append(slices.Clip(s.before), n.tag)
	} else {
		s.reg = append([]node{n}, s.reg...)
	}
	switch {
	case len(s.reg) != len(p.REG):
		p.collect(step, s)
	case s.op.Kind == model.Read:
		p.returns(step, s.reg[s.end(len(p.REG))].v)
	default:
		parent := s.end(p.i)
		p.REG[p.i].Write(step, p.id, node{s.op.Value, p.freshTag(s.reg), name{parent, s.reg[parent].tag}})
	}
}

// wrote runs when the swmr_write has returned.
func (p *chained) wrote(step *model.Step, n node) { p.returns(step, n.v) }

// end returns the end of the chain among the first count registers. It stops at a
// write that landed during the collect. That one was the end when it landed, and a
// child that was read before then may mean an older write with the same tag.
func (s climber) end(count int) (end int) {
	for j := 1; j < count && s.reg[end].tag == s.before[end]; j++ {
		if s.reg[j].parent == (name{end, s.reg[end].tag}) {
			end = j
		}
	}
	return end
}

// freshTag returns the process's next tag that no later process names.
func (p *chained) freshTag(reg []node) int {
	tag := (reg[p.i].tag + 1) % p.config.Tags
	for slices.ContainsFunc(reg[p.i+1:], func(n node) bool { return n.parent == name{p.i, tag} }) {
		tag = (tag + 1) % p.config.Tags
	}
	return tag
}

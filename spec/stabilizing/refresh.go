package stabilizing

import "github.com/regspec/regspec/model"

// fanout is a process writing one value to several single-reader registers, in turn.
//
// A read of Figure 3 may never end until its register has been written after the
// last fault. So a timer has the process write its latest value again, whatever
// else it is waiting for. No read can tell that from the write before it.
type fanout[V comparable] struct {
	owner     model.ID
	registers []register[V]
	state     model.Var[spreading[V]]
	done      func(step *model.Step, v V)
}

type spreading[V comparable] struct {
	v V
	// next is the register to write after the one being written, and 0 at rest.
	next int
	// owed is set until a write has ended, and overtaken if it came during a refresh.
	owed, overtaken bool
}

func (f *fanout[V]) latest(step *model.Step) V { return f.state.Get(step).v }

func (f *fanout[V]) busy(step *model.Step) bool { return f.state.Get(step).next > 0 }

func (f *fanout[V]) write(step *model.Step, v V) {
	if f.busy(step) {
		f.state.Set(step, spreading[V]{v: v, next: 1, owed: true, overtaken: true})
		return
	}
	f.advance(step, spreading[V]{v: v, owed: true})
}

// refresh is the timer's handler. A write that is under way does as well.
func (f *fanout[V]) refresh(step *model.Step, v V) {
	if !f.busy(step) {
		f.advance(step, spreading[V]{v: v})
	}
}

// written runs when one of the registers has been written.
func (f *fanout[V]) written(step *model.Step) {
	s := f.state.Get(step)
	if s.overtaken {
		s = spreading[V]{v: s.v, owed: true}
	}
	f.advance(step, s)
}

func (f *fanout[V]) advance(step *model.Step, s spreading[V]) {
	if s.next != len(f.registers) {
		f.state.Set(step, spreading[V]{v: s.v, next: s.next + 1, owed: s.owed})
		f.registers[s.next].Write(step, f.owner, s.v)
		return
	}
	f.state.Set(step, spreading[V]{v: s.v})
	if s.owed {
		f.done(step, s.v)
	}
}

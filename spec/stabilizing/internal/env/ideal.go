package env

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// ideal is an atomic register: a call takes effect and ends in one step.
type ideal[V comparable] struct {
	calls map[model.ID]model.Var[call[V]]
}

type call[V comparable] struct {
	pending bool
	// v is ⊥ for a read.
	v model.Maybe[V]
}

func (c call[V]) String() string {
	switch {
	case !c.pending:
		return "idle"
	case c.v.Present:
		return fmt.Sprintf("write(%v)", c.v)
	}
	return "read()"
}

// NewIdeal returns a register for some processes. corrupt chooses its arbitrary start.
func NewIdeal[V comparable](p Place[V], processes []model.ID, corrupt func(*model.Step) V, wrote, got Resume[V]) Register[V] {
	p.Sys.Assume("ideal registers below")
	r, cell := &ideal[V]{map[model.ID]model.Var[call[V]]{}}, model.NewVar(p.Sys, p.name, p.Initial)
	if p.Arbitrary() {
		p.Sys.Start(model.Nobody, func(step *model.Step) { cell.Set(step, corrupt(step)) })
	}
	var before model.Var[model.Maybe[V]]
	if p.config.StaleReads {
		before = model.NewVar(p.Sys, p.Label("before"), model.Maybe[V]{})
	}
	wrote, got = Later(p.Sys, wrote), Later(p.Sys, got)
	for _, id := range processes {
		calls := model.NewVar(p.Sys, p.name, call[V]{}, id)
		r.calls[id] = calls
		p.Sys.Add(model.Rule{Actor: id, Name: "accesses " + p.name, Fairness: model.WeaklyFair, Do: func(step *model.Step) {
			c := calls.Get(step)
			if !c.pending {
				step.Disable()
				return
			}
			switch calls.Set(step, call[V]{}); {
			case c.v.Present:
				if p.config.StaleReads {
					before.Set(step, model.Some(cell.Get(step)))
				}
				cell.Set(step, c.v.Value)
				wrote(step, id, c.v.Value)
			case p.config.StaleReads && before.Get(step).Present && step.Either():
				got(step, id, before.Get(step).Value)
			default:
				got(step, id, cell.Get(step))
			}
		}})
	}
	return r
}

func (r *ideal[V]) Write(step *model.Step, process model.ID, v V) {
	r.calls[process].Set(step, call[V]{true, model.Some(v)})
}

func (r *ideal[V]) Read(step *model.Step, process model.ID) {
	r.calls[process].Set(step, call[V]{pending: true})
}

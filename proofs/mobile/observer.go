package mobile

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/mobile"
)

// observer keeps the ghost state of which the lemmas speak. "At time t" is at the end of tick t.
type observer struct {
	*spec.Register
	config spec.Config
	valid  model.Var[validValues]
	recent model.Var[[]operation]
}

// validValues is Definition 1. The single writer writes 1, 2, …, so VVS is a range.
type validValues struct {
	// oldest is the last write that returned before this tick, and newest the last that has begun.
	oldest, newest model.Value
	returned       model.Value
	// oldestAtMove is oldest in the tick before the last move.
	oldestAtMove model.Value
}

// operation is one that is running, or that began at most 2δ ago.
type operation struct {
	model.Invoked
	age     int
	running bool
	// troubled has the servers that were faulty or cured at some time in a write.
	troubled model.Set[model.ID]
}

func (op operation) String() string {
	return fmt.Sprintf("%v's %v, %d ago", op.Client, model.Operation{Kind: op.Kind, Value: op.Value}, op.age)
}

func (o *observer) trackValidValues() {
	o.valid = model.NewVar(o.System, "valid", validValues{})
	model.On(o.System, func(step *model.Step, _ model.Ticked) {
		v := o.valid.Get(step)
		if o.Clock.Phase(step) == 0 {
			v.oldestAtMove = v.oldest
		}
		v.oldest = v.returned
		o.valid.Set(step, v)
	})
	model.On(o.System, func(step *model.Step, e model.Invoked) {
		if v := o.valid.Get(step); e.Kind == model.Write {
			v.newest = e.Value
			o.valid.Set(step, v)
		}
	})
	model.On(o.System, func(step *model.Step, e model.Returned) {
		if v := o.valid.Get(step); e.Kind == model.Write {
			v.returned = e.Value
			o.valid.Set(step, v)
		}
	})
}

func (o *observer) trackOperations() {
	o.recent = model.NewVar[[]operation](o.System, "operations", nil)
	update := func(step *model.Step, change func(*operation)) {
		if ops := slices.Clone(o.recent.Get(step)); len(ops) > 0 {
			for i := range ops {
				change(&ops[i])
			}
			o.recent.Set(step, slices.DeleteFunc(ops, func(op operation) bool { return !op.running && op.age > 2*o.config.Delta }))
		}
	}
	model.On(o.System, func(step *model.Step, _ model.Ticked) {
		update(step, func(op *operation) {
			if op.age++; op.age > o.config.Delta {
				op.troubled = nil
			}
		})
	})
	model.On(o.System, func(step *model.Step, e model.Returned) {
		update(step, func(op *operation) { op.running = op.running && op.Client != e.Client })
	})
	model.On(o.System, func(step *model.Step, e model.Captured) {
		update(step, func(op *operation) {
			if op.Kind == model.Write && op.age <= o.config.Delta {
				op.troubled = op.troubled.With(e.Server)
			}
		})
	})
	model.On(o.System, func(step *model.Step, e model.Invoked) {
		op := operation{Invoked: e, running: true}
		for _, liar := range o.Clock.Liars(step) {
			if e.Kind == model.Write {
				op.troubled = op.troubled.With(liar.Server)
			}
		}
		o.recent.Set(step, append(slices.Clip(o.recent.Get(step)), op))
	})
}

// countCorrect counts the matching servers that are neither faulty nor cured. One
// that keeps no flag for it is cured for δ.
func (o *observer) countCorrect(step *model.Step, match func(spec.Snapshot) bool) int {
	return o.countFree(step, func(id model.ID, s spec.Snapshot) bool {
		left := slices.ContainsFunc(o.Clock.Liars(step), func(l model.Liar) bool { return l.Server == id })
		return !s.Cured && ((o.config.Aware && !o.config.Rewritten) || !left) && match(s)
	})
}

// countFree counts the matching servers that host no agent.
func (o *observer) countFree(step *model.Step, match func(model.ID, spec.Snapshot) bool) int {
	count := 0
	for _, id := range o.System.Servers() {
		if !o.Clock.IsFaulty(step, id) && match(id, o.Server(step, id)) {
			count++
		}
	}
	return count
}

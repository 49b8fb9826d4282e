//regspec:figure stabilizing/section-5.1

package stabilizing

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// register is what a layer offers to the one above. Each call ends in a later step.
type register[V comparable] interface {
	Write(step *model.Step, process model.ID, v V)
	Read(step *model.Step, process model.ID)
}

// copied is a reader's copy of the register of section 5.1. As printed it is just v.
type copied[V comparable] struct {
	v   V
	tag int
	// old is present while v is only announced.
	old model.Maybe[V]
}

func (c copied[V]) settled() copied[V] { return copied[V]{v: c.v, tag: c.tag} }

func (c copied[V]) String() string {
	switch {
	case c.old.Present:
		return fmt.Sprintf("%v, soon %s #%d", c.old, model.Describe(c.v), c.tag)
	case c.tag != 0:
		return fmt.Sprintf("%s #%d", model.Describe(c.v), c.tag)
	}
	return model.Describe(c.v)
}

// swmrWriter writes each reader's copy in turn. Repaired, it goes round twice:
// first to announce the value under a fresh tag, and then to settle it.
type swmrWriter[V comparable] struct {
	config  *Config
	copies  *fanout[copied[V]]
	returns func(step *model.Step, v V)
}

func (w *swmrWriter[V]) write(step *model.Step, v V) {
	next := copied[V]{v: v}
	if w.config.ReadersReport {
		last := w.copies.latest(step)
		next.tag, next.old = last.tag+1, model.Some(last.v)
	}
	w.copies.write(step, next)
}

func (w *swmrWriter[V]) copiesWritten(step *model.Step, c copied[V]) {
	if w.config.ReadersReport && c.old.Present {
		w.copies.write(step, c.settled())
		return
	}
	w.returns(step, c.v)
}

func (w *swmrWriter[V]) onTimer(step *model.Step) {
	if w.config.Refresh {
		w.copies.refresh(step, w.copies.latest(step).settled())
	}
}

// swmrReader reads its copy. Repaired, it returns an announced value only if another
// reader has reported that tag, and reports the tag of what it returns.
type swmrReader[V comparable] struct {
	config *Config
	id     model.ID
	copy   register[copied[V]]
	// heard has a register from each other reader, and reports one to each.
	heard   []register[int]
	reports *fanout[int]
	state   model.Var[collector[V]]
	returns func(step *model.Step, v V)
}

type collector[V comparable] struct {
	tags   []int
	result V
}

func (r *swmrReader[V]) read(step *model.Step) { r.collect(step, nil) }

func (r *swmrReader[V]) collect(step *model.Step, tags []int) {
	r.state.Set(step, collector[V]{tags: tags})
	if r.config.ReadersReport && len(tags) < len(r.heard) {
		r.heard[len(tags)].Read(step, r.id)
		return
	}
	r.copy.Read(step, r.id)
}

func (r *swmrReader[V]) reportRead(step *model.Step, tag int) {
	r.collect(step, append(slices.Clip(r.state.Get(step).tags), tag))
}

func (r *swmrReader[V]) copyRead(step *model.Step, c copied[V]) {
	if !r.config.ReadersReport {
		r.returns(step, c.v)
		return
	}
	if c.old.Present && !slices.Contains(r.state.Get(step).tags, c.tag) {
		c = copied[V]{v: c.old.Value, tag: c.tag - 1}
	}
	r.state.Set(step, collector[V]{result: c.v})
	r.reports.write(step, c.tag)
}

func (r *swmrReader[V]) reportsWritten(step *model.Step, _ int) {
	result := r.state.Get(step).result
	r.state.Set(step, collector[V]{})
	r.returns(step, result)
}

func (r *swmrReader[V]) onTimer(step *model.Step) {
	if r.config.Refresh {
		r.reports.refresh(step, r.reports.latest(step))
	}
}

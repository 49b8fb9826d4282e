//regspec:wiring

package stabilizing

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/env"
)

// NewSWMR returns the register of section 5.1. The first client writes and the others read.
func NewSWMR(config Config) *Instance {
	in, p := newInstance(&config)
	in.addClients(newSWMR(in, p, model.Client(0), clients(len(config.Clients))[1:], in.finish, in.finish))
	return in
}

func clients(count int) []model.ID {
	ids := make([]model.ID, count)
	for i := range ids {
		ids[i] = model.Client(i)
	}
	return ids
}

// calls is a [register] made of each process's handlers.
type calls[V comparable] struct {
	writes map[model.ID]func(*model.Step, V)
	reads  map[model.ID]func(*model.Step)
}

func newCalls[V comparable]() calls[V] {
	return calls[V]{map[model.ID]func(*model.Step, V){}, map[model.ID]func(*model.Step){}}
}

func (c calls[V]) Write(step *model.Step, process model.ID, v V) { c.writes[process](step, v) }

func (c calls[V]) Read(step *model.Step, process model.ID) { c.reads[process](step) }

func returnsTo[V comparable](sys *model.System, done env.Resume[V], process model.ID) func(*model.Step, V) {
	done = env.Later(sys, done)
	return func(step *model.Step, v V) { done(step, process, v) }
}

func newSWMR[V comparable](in *Instance, p env.Place[V], owner model.ID, ids []model.ID, wrote, got env.Resume[V]) register[V] {
	config, all, readers := in.config, newCalls[V](), make([]*swmrReader[V], len(ids))
	w := &swmrWriter[V]{config: config, returns: returnsTo(p.Sys, wrote, owner)}
	copies := newFanout(p.Sys, p.Label("copier"), owner, copied[V]{v: p.Initial}, w.copiesWritten)
	w.copies, all.writes[owner] = copies.fanout, w.write
	reports := make([]*timed[int], len(ids))
	for i, id := range ids {
		r := &swmrReader[V]{config: config, id: id, state: model.NewVar(p.Sys, p.Label("collector"), collector[V]{}, id), returns: returnsTo(p.Sys, got, id)}
		reports[i] = newFanout(p.Sys, p.Label("reporter"), id, 0, r.reportsWritten)
		readers[i], r.reports, all.reads[id] = r, reports[i].fanout, r.read
	}
	for i, r := range readers {
		r.copy = copies.add(config, copyPlace(config, p, r.id), r.id, r.copyRead)
		for _, peer := range readers {
			if config.ReadersReport && peer != r {
				peer.heard = append(peer.heard, reports[i].add(config, env.TagPlace(p, fmt.Sprintf("report[%v,%v]", r.id, peer.id)), peer.id, peer.reportRead))
			}
		}
	}
	if config.Refresh {
		// Only differences matter, so the writer's tag starts at 0.
		copies.addTimer(in, env.Inner(p, "copies", func(v V) copied[V] { return copied[V]{v: v} }), w.onTimer)
		for i, r := range readers {
			reports[i].addTimer(in, env.TagPlace(p, "reports"), r.onTimer)
		}
	}
	return all
}

// copyPlace has junk that is announced and junk that is settled. Real tags count up from 1.
func copyPlace[V comparable](config *Config, p env.Place[V], reader model.ID) env.Place[copied[V]] {
	below := env.Inner(p, fmt.Sprintf("copy[%v]", reader), func(v V) copied[V] { return copied[V]{v: v} })
	for i := 1; i < len(below.Junk) && config.ReadersReport; i += 2 {
		below.Junk[i].tag, below.Junk[i].old = -i, model.Some(p.Forged)
	}
	return below
}

// timed is a [fanout] and its timer, if it has one.
type timed[V comparable] struct {
	*fanout[V]
	timer *env.Timer
}

func newFanout[V comparable](sys *model.System, name string, owner model.ID, initial V, done func(*model.Step, V)) *timed[V] {
	return &timed[V]{fanout: &fanout[V]{owner: owner, state: model.NewVar(sys, name, spreading[V]{v: initial}, owner), done: done}}
}

// add gives the fanout another single-reader register: that of Figure 3, or an ideal one.
func (f *timed[V]) add(config *Config, p env.Place[V], reader model.ID, got func(*model.Step, V)) (r register[V]) {
	count := len(f.registers) + 1
	ends := env.Ends[V]{Writer: f.owner, Reader: reader, Got: func(step *model.Step, _ model.ID, v V) { got(step, v) }}
	ends.Wrote = func(step *model.Step, _ model.ID, _ V) {
		if f.timer != nil && count == len(f.registers) {
			f.timer.Paid(step)
		}
		f.written(step)
	}
	if config.OverServers {
		r, _ = newSWSR(config, p, ends)
	} else {
		r = env.NewIdeal(p, model.NewSet(f.owner, reader), p.AnyJunk, ends.Wrote, ends.Got)
	}
	f.registers = append(f.registers, r)
	return r
}

func (f *timed[V]) addTimer(in *Instance, p env.Place[V], onTimer func(*model.Step)) {
	if len(f.registers) == 0 {
		return
	}
	if p.Arbitrary() {
		p.Sys.Start(model.Nobody, func(step *model.Step) { f.state.Set(step, spreading[V]{v: p.AnyJunk(step)}) })
	}
	f.timer = env.NewTimer(p, f.owner, f.busy, onTimer)
	in.timers = append(in.timers, f.timer)
}

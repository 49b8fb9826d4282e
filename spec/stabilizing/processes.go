//regspec:wiring

package stabilizing

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/env"
)

// NewMWMR returns the register of Figure 4, with a process for each script, empty ones included.
func NewMWMR(config Config) *Instance {
	in, p := newInstance(&config)
	if p = env.WithUnwrittenJunk(p); config.Chained {
		in.addClients(newChained(in, p))
	} else {
		in.addClients(newEpochs(in, p))
	}
	return in
}

// newREG returns REG[i], for every process to read. corrupt chooses the arbitrary start of an ideal one.
func newREG[V comparable](in *Instance, p env.Place[V], i int, corrupt func(*model.Step) V, wrote, got env.Resume[V]) register[V] {
	all := clients(len(in.config.Clients))
	if in.config.OverServers {
		return newSWMR(in, p, all[i], all, wrote, got)
	}
	return env.NewIdeal(p, all, corrupt, wrote, got)
}

func newEpochs(in *Instance, p env.Place[model.Value]) register[model.Value] {
	config, all, m := in.config, newCalls[model.Value](), len(in.config.Clients)
	scheme, processes, registers := labels{max(2, m), config.AnyEpoch}, make([]*mwmr, m), make([]register[triple], m)
	if !config.AnyEpoch {
		p.Sys.Assume("next_epoch takes the least elements")
	}
	corrupt := func(step *model.Step) triple {
		return triple{p.AnyJunk(step), scheme.arbitrary(step), step.Choose(config.Bound + 1)}
	}
	wrote := func(step *model.Step, id model.ID, _ triple) { processes[id.Index()].wrote(step) }
	got := func(step *model.Step, id model.ID, t triple) { processes[id.Index()].got(step, t) }
	for i, id := range clients(m) {
		processes[i] = &mwmr{config, scheme, id, i, registers, model.NewVar(p.Sys, "", process{}, id), returnsTo(p.Sys, in.finish, id)}
		all.writes[id], all.reads[id] = processes[i].write, processes[i].read
		below := env.Inner(p, fmt.Sprintf("REG[%d]", i+1), func(v model.Value) triple { return triple{v, scheme.numbered(0), 0} })
		for j := range below.Junk {
			below.Junk[j].epoch, below.Junk[j].seq = scheme.numbered(i+2*j), config.Bound-j%2
		}
		registers[i] = newREG(in, below, i, corrupt, wrote, got)
	}
	return all
}

func newChained(in *Instance, p env.Place[model.Value]) register[model.Value] {
	config, all, m := in.config, newCalls[model.Value](), len(in.config.Clients)
	if config.Tags <= m {
		config.Tags = m + max(1, config.Clients.Count(model.Write))
	}
	processes, registers := make([]*chained, m), make([]register[node], m)
	wrote := func(step *model.Step, id model.ID, n node) { processes[id.Index()].wrote(step, n) }
	got := func(step *model.Step, id model.ID, n node) { processes[id.Index()].got(step, n) }
	for i, id := range clients(m) {
		processes[i] = &chained{config, id, i, registers, model.NewVar(p.Sys, "", climber{}, id), returnsTo(p.Sys, in.finish, id)}
		all.writes[id], all.reads[id] = processes[i].write, processes[i].read
		// Only differences between one process's tags matter, and from here its second write wraps around.
		first := config.Tags - 2
		below := env.Inner(p, fmt.Sprintf("REG[%d]", i+1), func(v model.Value) node { return node{v, first, name{0, first}} })
		for j := range below.Junk {
			below.Junk[j].tag, below.Junk[j].parent = (first+j)%config.Tags, name{j % m, (first + i + j) % config.Tags}
		}
		// A parent that is not an earlier process's is never looked at, so one stands for all.
		corrupt := func(step *model.Step) node {
			n := node{p.AnyJunk(step), first, name{process: step.Choose(i + 1)}}
			if n.parent.process < i {
				n.parent.tag = step.Choose(config.Tags)
			}
			return n
		}
		registers[i] = newREG(in, below, i, corrupt, wrote, got)
	}
	return all
}

// arbitrary returns any label.
func (l labels) arbitrary(step *model.Step) Epoch {
	l.any = true
	return Epoch{l.outside(step, 0), l.padded(step, 0)}
}

// numbered returns the i-th of some labels that need no choice.
func (l labels) numbered(i int) Epoch {
	e := Epoch{s: 1 + i%(l.k*l.k+1)}
	for j := range l.k {
		e.a |= 1 << (1 + (e.s+j)%(l.k*l.k+1))
	}
	return e
}

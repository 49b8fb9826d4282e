//regspec:wiring

package space

import (
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/space/internal/blocks"
)

// This file puts the registers on a memory whose pieces are those of real values, for [model.System.Nodes].

// NewAdaptiveNodes is [NewAdaptive] for real processes. The config must have a Code.
func NewAdaptiveNodes(config Config) (*model.System, *model.Memory[Object]) {
	config.code = config.realCode(nil)
	sys, memory := newMemory(&config, model.MemoryOptions[Object]{Initial: config.newObject})
	memory.Narrow(func(i model.ID, rmw model.RMW[Object]) model.RMW[Object] {
		switch rmw := rmw.(type) {
		case update:
			rmw.writeSet = writeSet{each: rmw.writeSet.only(i).each, whole: rmw.writeSet.whole}
			return rmw
		case gc:
			return gc{rmw.writeSet.only(i), rmw.ts}
		}
		return rmw
	})
	addRealClients(&config, memory, func(c *client) **Config { return &c.config }, model.MemoryRole[client]{
		Invoke: client.invoke, Respond: client.respond, Ready: client.ready, Resume: client.resume, Forget: forget,
	})
	return sys, memory
}

// NewSafeNodes is [NewSafe] for real processes. The config must have a Code.
func NewSafeNodes(config Config) (*model.System, *model.Memory[Chunk]) {
	config.code = config.realCode(nil)
	sys, memory := newMemory(&config, model.MemoryOptions[Chunk]{Initial: config.firstChunk})
	sys.Runs(alg4)
	memory.Narrow(func(i model.ID, rmw model.RMW[Chunk]) model.RMW[Chunk] {
		if o, isUpdate := rmw.(overwrite); isUpdate {
			return overwrite{o.w.only(i), o.ts}
		}
		return rmw
	})
	addRealClients(&config, memory, func(c *safeClient) **Config { return &c.config }, model.MemoryRole[safeClient]{
		Invoke: safeClient.invoke, Respond: safeClient.respond, Ready: safeClient.ready, Resume: safeClient.resume, Forget: forgetSafe,
	})
	return sys, memory
}

// only keeps the piece of one object, and not the value that it came from.
func (w writeSet) only(i model.ID) writeSet {
	each := make([]string, len(w.each))
	each[i.Index()] = w.each[i.Index()]
	return writeSet{each: each}
}

// addRealClients lends each handler a code that can reach the bytes of its step's values.
func addRealClients[O, S any](config *Config, memory *model.Memory[O], configOf func(*S) **Config, role model.MemoryRole[S]) {
	lend := func(s S, step *model.Step, handler func(S) S) S {
		lent := *config
		lent.code = config.realCode(step)
		*configOf(&s) = &lent
		s = handler(s)
		*configOf(&s) = config
		return s
	}
	invoke, resume := role.Invoke, role.Resume
	role.Invoke = func(s S, step *model.Step, op model.Operation) S {
		return lend(s, step, func(s S) S { return invoke(s, step, op) })
	}
	role.Resume = func(s S, step *model.Step) S { return lend(s, step, func(s S) S { return resume(s, step) }) }
	*configOf(&role.Initial) = config
	for _, role.Script = range config.Clients {
		addClient(config, memory, role)
	}
}

// realCode is the Reed-Solomon code of what [model.Step.Spell] gives.
type realCode struct {
	*Config
	step *model.Step
}

func (c *Config) realCode(step *model.Step) blocks.Code { return realCode{c, step} }

func (r realCode) Encode(v model.Value) (each []string, whole string) {
	whole = r.step.Spell(v)
	whole += strings.Repeat("\x00", (r.K-len(whole)%r.K)%r.K)
	each, err := r.Code.Encode(whole)
	if err != nil {
		panic(err) // only for empty data
	}
	return each, whole
}

func (r realCode) Decode(held []blocks.Block) model.Value {
	each, width := make([]string, r.N), 0
	for _, block := range held {
		if block.I == model.Nobody {
			// The code is systematic: the pieces 1 to k are the data.
			return r.step.Parse(block.E)
		}
		each[block.I.Index()], width = block.E, len(block.E)
	}
	data, err := r.Code.Decode(each, r.K*width)
	if err != nil {
		return model.Bottom
	}
	return r.step.Parse(data)
}

//regspec:wiring

package space

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/space/internal/blocks"
	"github.com/regspec/regspec/spec/space/internal/hints"
)

// NewAdaptive returns the register of Algorithms 1-3.
func NewAdaptive(config Config) (*model.System, *model.Memory[Object]) {
	config.complete()
	sys, memory := newMemory(&config, model.MemoryOptions[Object]{Initial: config.newObject, Spent: spent})
	for _, script := range config.Clients {
		addClient(&config, memory, model.MemoryRole[client]{
			Initial: client{config: &config}, Script: script,
			Invoke: client.invoke, Respond: client.respond, Ready: client.ready, Resume: client.resume,
			Forget: forget, Hurries: hurries,
		})
	}
	return sys, memory
}

// NewSafe returns the register of Algorithms 4 and 5.
func NewSafe(config Config) (*model.System, *model.Memory[Chunk]) {
	config.complete()
	sys, memory := newMemory(&config, model.MemoryOptions[Chunk]{Initial: config.firstChunk, Spent: spentSafe})
	sys.Runs(alg4)
	for _, script := range config.Clients {
		addClient(&config, memory, model.MemoryRole[safeClient]{
			Initial: safeClient{config: &config}, Script: script,
			Invoke: safeClient.invoke, Respond: safeClient.respond, Ready: safeClient.ready, Resume: safeClient.resume,
			Forget: forgetSafe, Hurries: hurriesSafe,
		})
	}
	return sys, memory
}

func (c *Config) complete() {
	if c.code = (blocks.Symbols{K: c.K, N: c.N}); c.Code != nil {
		c.code = blocks.Bytes{K: c.K, N: c.N, Code: c.Code}
	}
}

func newMemory[O Holder](config *Config, options model.MemoryOptions[O]) (*model.System, *model.Memory[O]) {
	sys := model.NewSystem(config.N)
	if config.Code == nil && !config.Scheduled {
		sys.Symmetric(sys.Servers()...)
	}
	options.ObjectCrashes, options.ClientCrashes, options.ResetsCrashed = config.ObjectCrashes, config.ClientCrashes, config.ResetsCrashed
	options.Scheduled, options.Plain, options.Reads = config.Scheduled, config.Plain || config.Code != nil, onlyReads[O]
	// Responses go into sets, and an RMW that changes an object is only acknowledged.
	options.RespondsAtOnce = true
	return sys, model.NewMemory(sys, options)
}

func addClient[O, S any](config *Config, memory *model.Memory[O], role model.MemoryRole[S]) {
	if respond, ready := role.Respond, role.Ready; config.ExactWaits {
		role.Respond = func(s S, step *model.Step, response model.Message) S {
			if ready(s) {
				return s
			}
			return respond(s, step, response)
		}
	}
	model.AddClient(memory, role)
}

// The rest shows the registers to the package hints, which knows none of their types.

func onlyReads[O Holder](rmw model.RMW[O]) bool {
	_, isRead := rmw.(read[O])
	return isRead
}

func chunkHints(config *Config) hints.Chunks[Chunk, Timestamp] {
	return hints.Chunks[Chunk, Timestamp]{
		TS:        func(c Chunk) Timestamp { return c.TS },
		IsReplica: func(c Chunk) bool { return c.Val.IsReplica() },
		NumOnly:   func(c Chunk) Chunk { return Chunk{TS: Timestamp{Num: c.TS.Num}} },
		NewestValue: func(set chunks) (Chunk, bool) {
			candidates := withPieces(set, config.K)
			if len(candidates) == 0 {
				return Chunk{}, false
			}
			ts := highest(candidates)
			return Chunk{ts, Piece{Source: config.code.Decode(asBlocks(stamped(set, ts)))}}, true
		},
	}
}

func spent(rmw model.RMW[Object], bo Object) bool {
	switch rmw := rmw.(type) {
	case update:
		return hints.UpdateIsSpent(rmw.ts, bo.StoredTS)
	case gc:
		return chunkHints(nil).CollectionIsSpent(rmw.ts, bo.StoredTS, slices.Concat(bo.Vp, bo.Vf))
	}
	return false
}

func spentSafe(rmw model.RMW[Chunk], bo Chunk) bool {
	o, isUpdate := rmw.(overwrite)
	return isUpdate && hints.UpdateIsSpent(o.ts, bo.TS)
}

func forget(c client) client {
	if len(c.t) > 0 {
		c.t = model.NewSet(highest(c.t))
	}
	switch c.round {
	case idle, collecting:
		return client{config: c.config, wait: c.wait}
	case reading:
		c.readSet = chunkHints(c.config).ForReader(c.readSet, highest(c.t))
	case stamping:
		c.readSet = chunkHints(c.config).ForWriter(c.readSet)
	case updating:
		c.readSet, c.t = nil, nil
	}
	return c
}

func forgetSafe(c safeClient) safeClient {
	switch c.round {
	case idle, updating, collecting:
		return safeClient{config: c.config, wait: c.wait}
	case stamping:
		c.r = chunkHints(c.config).ForWriter(c.r)
	case reading:
	}
	return c
}

func hurries(c client) bool {
	return hints.Client{
		HasAcks: c.round == updating && c.responses == c.needed, HeardAll: c.responses == c.config.N,
		Returns: c.round == reading || c.round == collecting,
	}.Hurries()
}

func hurriesSafe(c safeClient) bool {
	return hints.Client{HeardAll: c.responses == c.config.N, Returns: c.round != stamping}.Hurries()
}

// Stamps gives a control the timestamps that an RMW carries.
func (u update) Stamps() (ts, storedTS Timestamp) { return u.ts, u.storedTS }

// Stamps gives a control the timestamp that an RMW carries.
func (o overwrite) Stamps() (ts, storedTS Timestamp) { return o.ts, Timestamp{} }

package soak

import (
	"slices"
	"sync"

	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
)

// operation is timed by a counter that all clients share.
type operation struct {
	invariants.Operation[model.Value]
	client model.ID
	key    string
	kind   model.Kind
	// void is a write that never began, or a read that the protocol promises nothing of.
	void bool
}

// lane is a client's operations on one key, which the runtime runs one at a time, even across a kill.
type lane struct {
	// unsure are the writes that a kill has cut short since the last answer, and ends the last steps of writes since then.
	unsure []*operation
	ends   []writeEnd
}

type register struct {
	ops     []*operation
	written model.Value
	excused bool
	lanes   map[model.ID]*lane
}

// record is the history of every key.
type record struct {
	mu        sync.Mutex
	now       int64
	answered  int
	keys      []string
	registers map[string]*register
}

func newRecord() *record { return &record{registers: map[string]*register{}} }

func (r *record) register(key string) *register {
	if r.registers[key] == nil {
		r.keys, r.registers[key] = append(r.keys, key), &register{lanes: map[model.ID]*lane{}}
	}
	return r.registers[key]
}

func (r *record) lane(client model.ID, key string) *lane {
	lanes := r.register(key).lanes
	if lanes[client] == nil {
		lanes[client] = &lane{}
	}
	return lanes[client]
}

func (r *record) tick() int64 {
	r.now++
	return r.now
}

// excuse says whether the reads that begin from now on may return anything.
func (r *record) excuse(key string, excused bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.register(key).excused = excused
}

// invoke gives a write the key's next number.
func (r *record) invoke(client model.ID, key string, kind model.Kind) *operation {
	r.mu.Lock()
	defer r.mu.Unlock()
	reg := r.register(key)
	op := &operation{client: client, key: key, kind: kind, void: reg.excused && kind == model.Read}
	op.Client, op.Call, op.Return = client.String(), r.tick(), invariants.Unfinished
	if kind == model.Write {
		reg.written++
		op.Kind, op.Value = invariants.Write, reg.written
	}
	reg.ops = append(reg.ops, op)
	return op
}

// lose records that an operation will get no answer.
func (r *record) lose(op *operation) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if l := r.lane(op.client, op.key); op.Kind == invariants.Write {
		l.unsure = append(l.unsure, op)
	}
}

func (r *record) isUnsure(client model.ID, key string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.lane(client, key).unsure) > 0
}

func (r *record) wrote(client model.ID, end writeEnd) {
	r.mu.Lock()
	defer r.mu.Unlock()
	l := r.lane(client, end.Key)
	l.ends = append(l.ends, end)
}

// finish records an answer. It also settles a write that a kill cut short: by now that has ended, or
// it never began. Left open, it would overlap every later read, of which `safe` then asks nothing.
func (r *record) finish(op *operation, answer report) {
	r.mu.Lock()
	defer r.mu.Unlock()
	l := r.lane(op.client, op.key)
	if op.Kind == invariants.Read {
		op.Value = answer.Value
	} else {
		l.ends = l.ends[:max(0, len(l.ends)-1)]
	}
	switch {
	case len(l.unsure) != 1 || slices.ContainsFunc(l.ends, func(end writeEnd) bool { return end.Aborted }):
	case len(l.ends) == 0:
		l.unsure[0].void = true
	default:
		l.unsure[0].Return = r.tick()
	}
	if *l = (lane{}); !answer.Aborted {
		op.Return = r.tick()
		r.answered++
	}
}

func (r *record) completed() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.answered
}

func (r *record) keyCount() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.keys)
}

// history returns what is to be judged of a key, in the order of the calls.
func (r *record) history(key string) (h invariants.History[model.Value]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, op := range r.register(key).ops {
		if !op.void && (op.Kind == invariants.Write || op.Return != invariants.Unfinished) {
			h.Ops = append(h.Ops, op.Operation)
		}
	}
	return h
}

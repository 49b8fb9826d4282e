package env

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// SWSR runs a single-reader register: its clients, its share of the servers and its links.
type SWSR[V comparable] struct {
	Place[V]
	matcher       wire.Matcher
	writer        kept[writer[V]]
	reader        kept[reader[V]]
	servers       []server[V] // the correct ones
	writes, reads *channel[V]
	// turn is the client whose burst is under way, if any.
	turn model.Var[model.ID]
}

// Ends are a single-reader register's clients, and where their calls end.
type Ends[V comparable] struct {
	Writer, Reader model.ID
	Wrote, Got     Resume[V]
}

// Servers is the servers' code, whose state is an S.
type Servers[V comparable, S any] struct {
	New     func(lastVal wire.Pair[V], helpingVal model.Maybe[wire.Pair[V]]) S
	Deliver func(step *model.Step, s S, m wire.Request[V]) (S, wire.Ack[V])
}

type server[V comparable] struct {
	set     func(step *model.Step, lastVal wire.Pair[V], helpingVal model.Maybe[wire.Pair[V]])
	deliver func(step *model.Step, m wire.Request[V]) wire.Ack[V]
}

// client lets a search count a client's tags from 0 again.
type client[V comparable] interface {
	wire.Client[V]
	RestartTags()
}

type writer[V comparable] interface {
	client[V]
	wire.Writer[V]
}

type reader[V comparable] interface {
	client[V]
	wire.Reader[V]
	// Corrupt sets (pwsn, pv). Checking returns it, and whether the reader is at line N3.
	Corrupt(pair wire.Pair[V])
	Checking() (wire.Pair[V], bool)
}

// kept returns a copy of a client's state, and the way to store that copy.
type kept[C any] func(step *model.Step) (client C, store func())

// NewSWSR declares a register whose clients start in the states w and r. It also returns the correct servers.
func NewSWSR[V comparable, S, W, R any, PW interface {
	*W
	writer[V]
}, PR interface {
	*R
	reader[V]
}](p Place[V], ends Ends[V], matcher wire.Matcher, w W, r R, code Servers[V, S]) (*SWSR[V], []model.Var[S]) {
	register := &SWSR[V]{Place: p, matcher: matcher}
	writerState, readerState := model.NewVar(p.Sys, p.Label("writer"), w, ends.Writer), model.NewVar(p.Sys, p.Label("reader"), r, ends.Reader)
	register.writer = func(step *model.Step) (writer[V], func()) {
		state := writerState.Get(step)
		return PW(&state), func() { writerState.Set(step, state) }
	}
	register.reader = func(step *model.Step) (reader[V], func()) {
		state := readerState.Get(step)
		return PR(&state), func() { readerState.Set(step, state) }
	}
	var states []model.Var[S]
	for i := range p.config.correct() {
		state := model.NewVar(p.Sys, p.name, code.New(p.First(), model.Maybe[wire.Pair[V]]{}), model.Server(i))
		states, register.servers = append(states, state), append(register.servers, server[V]{
			set: func(step *model.Step, lastVal wire.Pair[V], helpingVal model.Maybe[wire.Pair[V]]) {
				state.Set(step, code.New(lastVal, helpingVal))
			},
			deliver: func(step *model.Step, m wire.Request[V]) wire.Ack[V] {
				next, reply := code.Deliver(step, state.Get(step), m)
				state.Set(step, next)
				return reply
			},
		})
	}
	register.turn = model.NewQuietVar(p.Sys, p.Label("turn"), model.Nobody)
	register.writes = newChannel(register, ends.Writer, "write", Later(p.Sys, ends.Wrote))
	register.reads = newChannel(register, ends.Reader, "read", Later(p.Sys, ends.Got))
	if p.Arbitrary() {
		register.corrupt()
	}
	return register, states
}

// Write starts a write.
func (r *SWSR[V]) Write(step *model.Step, _ model.ID, v V) {
	w, store := r.writer(step)
	w.Write(step, v)
	r.writes.carryOut(step, w.Flush())
	store()
}

// Read starts a read.
func (r *SWSR[V]) Read(step *model.Step, _ model.ID) {
	reader, store := r.reader(step)
	reader.Read(step)
	r.reads.carryOut(step, reader.Flush())
	store()
}

// resume runs a client whose broadcast has returned, and hands it the replies that end its wait.
func (c *channel[V]) resume(step *model.Step, wait wire.Wait, replies wire.Acks[V]) {
	var process client[V]
	var store func()
	if c == c.register.reads {
		process, store = c.register.reader(step)
	} else {
		w, storeWriter := c.register.writer(step)
		if process, store = w, storeWriter; wait.From == 0 {
			w.AfterBroadcast(step)
		}
	}
	var heard wire.Acks[V]
	over := false
	for i := 0; i < len(replies) && !over; i++ {
		heard, over = process.Hear(replies[i])
	}
	if !over && c.config.timesOut(wait) {
		heard, over = process.TimeOut(), true
	}
	if over {
		if !c.config.Simulated {
			process.RestartTags()
		}
		process.AfterWait(step, heard)
	}
	c.carryOut(step, process.Flush())
	store()
}

func (c *channel[V]) carryOut(step *model.Step, out wire.Output[V]) {
	if out.Broadcast.Present {
		c.start.Later(step, broadcast[V]{out.Broadcast.Value, out.Wait})
	}
	if out.Result.Present {
		c.done(step, c.client, out.Result.Value)
	}
}

package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// This file puts the figures together into the two programs, a client and a server.

type client struct {
	config *Config `model:"const"`
	// pc is the call of qrmAccess in which the client waits.
	pc     wire.Counter
	secret model.Value
	tag    Tag
	clientBuffers

	mode wire.Mode
	// life is the incarnation number of section 12.1.
	life int
}

type server struct {
	config *Config `model:"const"`
	S      Store
	// disk outlasts a crash.
	disk Store
	serverBuffers

	mode  wire.Mode
	lives lives
}

func newClient(config *Config) client {
	return client{config: config, clientBuffers: clientBuffers{pongRx: model.NewPerServer(config.N, Reply{})}}
}

func newServer(config *Config) server {
	return server{config: config, serverBuffers: serverBuffers{
		gossipRx: model.NewPerServer(config.N, Triple{}),
		pingRx:   make(perClient[model.Maybe[Request]], len(config.Clients)),
		pongTx:   make(perClient[Reply], len(config.Clients)),
	}}
}

// user is the algorithm that runs above Algorithm 2, as the events that it handles.
type user struct {
	write     func(client, *model.Step, model.Value) client
	read      func(client, *model.Step) client
	goOn      func(client, *model.Step, Replies) client
	onRequest func(server, *model.Step, model.ID, Request) (server, Reply)
	onGossip  func(server, *model.Step) server
}

// storage makes a user of one algorithm's handlers, and adds those of section 12.1.
func storage(u user, writer, reader func(client, *model.Step, Replies) client, serve func(server, *model.Step, Request) (server, Reply)) user {
	u.goOn = func(c client, step *model.Step, Q Replies) client {
		switch c.pc {
		case wire.LifeQuery, wire.LifeUpdate:
			return c.restartGoesOn(step, Q)
		case wire.ReadQuery, wire.ReadFinalize:
			return reader(c, step, Q)
		}
		return writer(c, step, Q)
	}
	u.onRequest = func(s server, step *model.Step, j model.ID, m Request) (server, Reply) {
		switch m.Phase {
		case wire.AskLife:
			return s, s.onLifeQuery(j)
		case wire.SetLife:
			return s.onLifeUpdate(j, m.Record)
		}
		return serve(s, step, m)
	}
	return u
}

func (a Algorithm) user() user {
	algorithm3 := user{write: client.writer, read: client.reader, onGossip: server.onGossip}
	switch a {
	case CAS:
		return storage(user{write: client.casWriter, read: client.casReader}, client.casWriterGoesOn, client.casReaderGoesOn, server.casOnRequest)
	case Services:
		return echo()
	case Bounded:
		return storage(algorithm3, client.writerGoesOn, client.readerGoesOn, server.boundedOnRequest)
	}
	return storage(algorithm3, client.writerGoesOn, client.readerGoesOn, server.onRequest)
}

func (c client) onInvoke(step *model.Step, op model.Operation) client {
	if op.Kind == model.Write {
		return c.config.above.write(c, step, op.Value)
	}
	return c.config.above.read(c, step)
}

func (c client) finish(step *model.Step, result model.Value) client {
	step.Return(result)
	return c.stop()
}

// stop drops the local variables of a procedure.
func (c client) stop() client {
	c.pc, c.secret, c.tag = wire.Idle, model.Initial, t0
	return c
}

// A node that a reset has disabled lets the tokens go round, and ignores what they carry.

func (c client) onPong(step *model.Step, j model.ID, m Pong) client {
	if c.mode != wire.Running {
		return c
	}
	return c.onPongArrival(step, j, m)
}

func (s server) onPing(step *model.Step, j model.ID, m Ping) (server, Pong) {
	if s.mode != wire.Running {
		m = Ping{}
	}
	s = s.onPingArrival(step, j, m)
	return s, s.onPongDeparture(step, j)
}

// onGossipToken has the incarnation numbers travel with the gossip.
func (s server) onGossipToken(step *model.Step, j model.ID, m Gossip) server {
	if s.mode != wire.Running {
		return s
	}
	s.lives = s.lives.merge(m.Lives)
	s.gossipTx.Lives = s.lives
	return s.onGossipArrival(step, j, m.Triple)
}

// defaultTriple is that of lines 11 and 71.
func (s server) defaultTriple(step *model.Step) Record {
	return Record{Tag: t0, Word: s.config.phi.Public(model.Initial, step.Self()), Phase: Fin}
}

// store assigns to S.
func (s server) store(step *model.Step, records Store) server {
	if slices.Equal(s.S, records) {
		return s
	}
	model.Emit(step, Stored{step.Self(), s.S, records})
	return s.holding(records)
}

func (s server) holding(records Store) server {
	s.S = records
	if s.config.PersistsRecords {
		s.disk = records
	}
	return s
}

// onResume runs when a server comes back from a crash that took its records.
//
//regspec:figure coded/alg3 coded/forgetful-server
func (s server) onResume() server {
	if s.config.PersistsRecords {
		s.S = s.disk
	}
	return s
}

// perClient is an immutable array with an entry for each client.
type perClient[T any] []T

func (p perClient[T]) at(client model.ID) T { return p[client.Index()] }

func (p perClient[T]) with(client model.ID, x T) perClient[T] {
	changed := slices.Clone(p)
	changed[client.Index()] = x
	return changed
}

//regspec:wiring

package coded

import (
	"cmp"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
	"github.com/regspec/regspec/spec/coded/internal/world"
	"github.com/regspec/regspec/spec/erasure"
)

// Quorums is what carries out qrmAccess.
type Quorums = world.Quorums

const (
	// Specified is the service of Definition 2.
	Specified = world.Specified
	// Tokens is Algorithm 2.
	Tokens = world.Tokens
	// Packets is Algorithm 2 with its tokens sent over faulty links.
	Packets = world.Packets
)

// Gossiping is how much of the gossip service is kept in the state.
type Gossiping = world.Gossiping

const (
	// Fresh gossip has no buffers: a server hears its peers' current triples.
	Fresh = world.Fresh
	// Buffered gossip has Algorithm 2's buffers, and tokens that take no time.
	Buffered = world.Buffered
	// Delayed gossip is Algorithm 2, with its tokens in transit.
	Delayed = world.Delayed
	// Silent gossip never arrives, as an unfair run allows.
	Silent = world.Silent
)

// Faults describes an arbitrary start. Up to Count components of the state take
// any value built from Tags made-up tags, with at most that many records in a store.
type Faults = world.Faults

// StrayValue is what the first client's incomplete write writes. The next
// client's writes one more.
const StrayValue = world.StrayValue

// System is an instance in its environment. Besides [System.Store], properties
// may ask it for Buffers, Gossiping, Request, IsClear, IsIncomplete, IsBusy, Idle,
// Away, Rests, IsRunning and ResetFree.
type System struct {
	*model.System
	Config *Config
	*views
}

type views = world.World

// New builds an instance.
func New(config Config) (*System, error) {
	c, sys := &config, model.NewSystem(config.N)
	c.above, c.nodes, c.phi = c.Algorithm.user(), model.NewSet(sys.Servers()...), world.Symbols{K: c.K, N: c.N}
	c.Quorum = cmp.Or(c.Quorum, QuorumSize.Of(c.N, c.K, c.E))
	if c.RealShares {
		sharing, err := erasure.NewSharing(c.K, c.N)
		if err != nil {
			return nil, err
		}
		c.phi = shamir{c.K, sharing}
	}
	var nodes world.Nodes
	for _, id := range sys.Servers() {
		nodes.Servers = append(nodes.Servers, serverVar{model.NewVar(sys, "", newServer(c), id)})
	}
	for i := range c.Clients {
		c.nodes = c.nodes.With(model.Client(i))
		nodes.Clients = append(nodes.Clients, clientVar{model.NewVar(sys, "", newClient(c), model.Client(i))})
	}
	if c.Algorithm == Bounded && c.Wave {
		nodes.Coordinator = coordinatorVar{model.NewVar(sys, "reset", coordinator{config: c}, model.Server(0))}
	}
	return &System{sys, c, world.New(sys, nodes, c.environment())}, nil
}

func (c *Config) environment() world.Options {
	return world.Options{
		Clients: c.Clients, Quorum: c.Quorum, Quorums: c.Quorums, Gossip: c.Gossip,
		Corrupt: c.Corrupt, Crashing: c.Crashing, Forgetful: c.Forgetful, Restarts: c.Restarts, SameIdentity: c.SameIdentity,
		Faults: c.Faults, MadeUp: c.MadeUp, Shares: c.phi, Plain: c.Plain, Timed: c.Timed, OnlyQueries: c.OnlyQueries,
		Stores: c.Algorithm != Services, Broadcasts: c.Algorithm == CAS, Resets: c.Algorithm == Bounded, Survivor: c.survivor,
		MarksAsked: c.FreshReplies, ResendsPongs: c.Algorithm == Bounded && !c.ClearsPong,
	}
}

// MadeUp returns the i-th tag that a transient fault makes up. They go up from
// just above that of a first write or, under Fig. 3, down from MAXINT.
func (c *Config) MadeUp(i int) Tag {
	return world.MadeUp(i, len(c.Clients), model.Maybe[int]{Value: c.MaxInt, Present: c.Algorithm == Bounded})
}

// Store returns a server's records.
func (sys *System) Store(step *model.Step, server model.ID) Store {
	return sys.views.Store(step, server)
}

// The rest hands the programs to the environment: each method runs one handler on a variable.

func exchange[S, M any](v model.Var[S], step *model.Step, handle func(S) (S, M)) M {
	state, m := handle(v.Get(step))
	v.Set(step, state)
	return m
}

type serverVar struct{ model.Var[server] }

func (v serverVar) State(step *model.Step) world.ServerState {
	s := v.Get(step)
	return world.ServerState{S: s.S, GossipTx: s.gossipTx, GossipRx: s.gossipRx, PingRx: s.pingRx, PongTx: s.pongTx, Mode: s.mode, Lives: s.lives}
}

func (v serverVar) SetState(step *model.Step, to world.ServerState) {
	s := v.Get(step)
	s.S, s.serverBuffers, s.mode, s.lives = to.S, serverBuffers{to.GossipTx, to.GossipRx, to.PingRx, to.PongTx}, to.Mode, to.Lives
	v.Set(step, s)
}

func (v serverVar) OnRequest(step *model.Step, j model.ID, m Request) Reply {
	return exchange(v.Var, step, func(s server) (server, Reply) { return s.config.above.onRequest(s, step, j, m) })
}

func (v serverVar) OnPing(step *model.Step, j model.ID, m Ping) Pong {
	return exchange(v.Var, step, func(s server) (server, Pong) { return s.onPing(step, j, m) })
}

func (v serverVar) OnOrder(step *model.Step, o Order, carried []Gossip) Report {
	return exchange(v.Var, step, func(s server) (server, Report) { return s.onOrder(step, o, carried) })
}

func (v serverVar) OnGossip(step *model.Step) {
	s := v.Get(step)
	v.Set(step, s.config.above.onGossip(s, step))
}

func (v serverVar) OnGossipToken(step *model.Step, j model.ID, m Gossip) {
	v.Set(step, v.Get(step).onGossipToken(step, j, m))
}

func (v serverVar) GossipToken(step *model.Step) Gossip { return v.Get(step).onGossipDeparture(step) }

func (v serverVar) OnFinalized(step *model.Step, m wire.Finalized) {
	v.Set(step, v.Get(step).casOnGossip(step, m.Tag))
}

func (v serverVar) LocalReset(step *model.Step, t Tag) { v.Set(step, v.Get(step).localReset(step, t)) }

func (v serverVar) OnResume(step *model.Step) { v.Set(step, v.Get(step).onResume()) }

type clientVar struct{ model.Var[client] }

func (v clientVar) State(step *model.Step) world.ClientState {
	c := v.Get(step)
	return world.ClientState{PC: c.pc, Secret: c.secret, Tag: c.tag, PingTx: c.pingTx, PongRx: c.pongRx, Aggregated: c.aggregated, Asked: c.asked, Mode: c.mode}
}

func (v clientVar) SetState(step *model.Step, to world.ClientState) {
	c := v.Get(step)
	c.pc, c.secret, c.tag, c.clientBuffers, c.mode = to.PC, to.Secret, to.Tag, clientBuffers{to.PingTx, to.PongRx, to.Aggregated, to.Asked}, to.Mode
	v.Set(step, c)
}

func (v clientVar) Ping(step *model.Step, j model.ID) Ping {
	return exchange(v.Var, step, func(c client) (client, Ping) { return c.onPingDeparture(step, j) })
}

func (v clientVar) OnOrder(step *model.Step, o Order, holdsTokens bool) Report {
	return exchange(v.Var, step, func(c client) (client, Report) { return c.onOrder(o, holdsTokens) })
}

func (v clientVar) OnInvoke(step *model.Step, op model.Operation) {
	v.Set(step, v.Get(step).onInvoke(step, op))
}

func (v clientVar) OnPong(step *model.Step, j model.ID, m Pong) {
	v.Set(step, v.Get(step).onPong(step, j, m))
}

func (v clientVar) Wait(step *model.Step) { v.Set(step, v.Get(step).wait(step)) }

func (v clientVar) LocalReset(step *model.Step) { v.Set(step, v.Get(step).localReset()) }

func (v clientVar) Restart(step *model.Step) { v.Set(step, v.Get(step).restart(step)) }

type coordinatorVar struct{ model.Var[coordinator] }

func (v coordinatorVar) State(step *model.Step) world.CoordinatorState {
	c := v.Get(step)
	return world.CoordinatorState{Order: c.order, Waiting: c.waiting, Asked: c.asked}
}

func (v coordinatorVar) SetState(step *model.Step, to world.CoordinatorState) {
	v.Set(step, coordinator{v.Get(step).config, to.Order, to.Waiting, to.Asked})
}

func (v coordinatorVar) Polls(step *model.Step, node model.ID) bool { return v.Get(step).polls(node) }

func (v coordinatorVar) Order(step *model.Step, node model.ID) Order {
	return exchange(v.Var, step, func(c coordinator) (coordinator, Order) { return c.onDeparture(node) })
}

func (v coordinatorVar) OnReport(step *model.Step, from model.ID, r Report) {
	v.Set(step, v.Get(step).onReport(step, from, r))
}

//regspec:wiring

package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/env"
)

// Instance is a register with its clients and its environment.
type Instance struct {
	System *model.System
	// Sessions has one for each client.
	Sessions []*model.Session
	// Servers are the correct servers of a single-reader register.
	Servers []model.Var[Server[model.Value]]

	config *Config
	timers []*env.Timer
}

// NewSWSR returns the register of Figure 2, 3 or 5. The first client writes and the second reads.
func NewSWSR(config Config) *Instance {
	config.OverServers = true
	in, p := newInstance(&config)
	r, servers := newSWSR(&config, p, env.Ends[model.Value]{Writer: model.Client(0), Reader: model.Client(1), Wrote: in.finish, Got: in.finish})
	in.Servers = servers
	in.addClients(r)
	return in
}

// Refreshed reports whether a client has written all its registers since an arbitrary start.
// It is true of every client where there is no refresh.
func (in *Instance) Refreshed(step *model.Step, client model.ID) bool {
	return !slices.ContainsFunc(in.timers, func(t *env.Timer) bool { return t.Owes(step, client) })
}

func newInstance(c *Config) (*Instance, env.Place[model.Value]) {
	p := env.NewPlace(&env.Config{
		N: c.N, T: c.T, Byzantine: c.Byzantine, OverServers: c.OverServers, Sync: c.Sync, FullDelivery: c.FullDelivery, NoTimeOut: c.NoTimeOut, Lag: c.Lag,
		StaleReads: c.StaleReads, Junk: c.Junk, Stale: c.Stale, Collide: c.Collide, Modulus: c.Modulus, Tagged: c.TaggedAcks,
		Plain: c.Plain, Simulated: c.Simulated, WatchesServers: c.WatchesServers, Liveness: c.Liveness, IgnoresResult: c.IgnoresResult,
		AnyLie: c.AnyLie, Agree: c.Agree, ChecksHelp: !c.NoRollback || !c.ConfirmPair, ChecksPair: c.ConfirmPair,
	}, c.Clients)
	if c.Sync && c.Modulus > 0 {
		p.Sys.Runs(fig3Sync)
	}
	return &Instance{System: p.Sys, config: c}, p
}

func (in *Instance) addClients(r register[model.Value]) {
	in.Sessions = env.AddClients(in.System, r, in.config.Clients, in.config.EndlessWrites, in.config.EndlessReads)
}

func (in *Instance) finish(step *model.Step, client model.ID, v model.Value) {
	in.Sessions[client.Index()].End(step, v)
}

func newSWSR[V comparable](config *Config, p env.Place[V], ends env.Ends[V]) (*env.SWSR[V], []model.Var[Server[V]]) {
	c, first := client[V]{config: config}, p.First()
	writer, reader := atomicWriter[V]{client: c, wsn: first.WSN}, atomicReader[V]{client: c, pwsn: first.WSN, pv: first.V}
	servers := func(handler func(*model.Step, *Config, Server[V], request[V]) (Server[V], ack[V])) env.Servers[V, Server[V]] {
		return env.Servers[V, Server[V]]{
			New: func(last Pair[V], helping model.Maybe[Pair[V]]) Server[V] { return Server[V]{last, helping} },
			Deliver: func(step *model.Step, s Server[V], m request[V]) (Server[V], ack[V]) {
				return handler(step, config, s, m)
			},
		}
	}
	switch m := (matcher{config}); {
	case config.Modulus > 0 && config.Sync:
		return env.NewSWSR(p, ends, m, atomicSyncWriter[V]{writer}, atomicSyncReader[V]{reader}, servers(atomicServer))
	case config.Modulus > 0:
		return env.NewSWSR(p, ends, m, writer, reader, servers(atomicServer))
	case config.Sync:
		return env.NewSWSR(p, ends, m, syncWriter[V]{client: c}, syncReader[V]{client: c}, servers(syncServer))
	default:
		return env.NewSWSR(p, ends, m, regularWriter[V]{client: c}, regularReader[V]{client: c}, servers(regularServer))
	}
}

// The rest opens the clients' states to [env.SWSR]. No handler calls it.

func (c *client[V]) RestartTags() { c.tag = 0 }

func (*client[V]) Corrupt(Pair[V]) {}

func (*client[V]) Checking() (pair Pair[V], checking bool) { return pair, false }

func (r *atomicReader[V]) Corrupt(p Pair[V]) { r.pwsn, r.pv = p.WSN, p.V }

func (r *atomicReader[V]) Checking() (Pair[V], bool) {
	return Pair[V]{WSN: r.pwsn, V: r.pv}, r.checking
}

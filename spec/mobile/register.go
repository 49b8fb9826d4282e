//regspec:wiring

package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/adversary"
)

// Register is a running instance.
type Register struct {
	System   *model.System
	Clock    *model.Timed
	Lockstep model.Lockstep
	servers  []func(*model.Step) Snapshot
}

// Snapshot is what the paper's lemmas see of a server.
type Snapshot struct {
	Val, Old              Pair
	Cured                 bool
	PendingRead, EchoRead model.Set[Reading]
	// Older is the third pair, where a repair stores one.
	Older Pair
}

// New returns the system of an instance.
func New(config Config) *Register {
	config.RecoverEarly = config.RecoverEarly || config.TimedAsProved
	config.Alike = true
	sys := model.NewSystem(config.N)
	r := &Register{System: sys, Clock: model.NewTimed(sys, config.TimedOptions)}
	agent := adversary.New(sys, r.Clock, config.target())
	switch {
	case config.Slow:
		addServers(r, config.defendSlow(slowRole(&config, agent)), func(s slowServer) Snapshot { return server(s).snapshot() })
	case config.Rewritten:
		addServers(r, keeperRole(&config, agent), keeper.snapshot)
	default:
		addServers(r, config.defend(figureRole(&config, agent, server.whenOccurring)), server.snapshot)
	}
	for i, script := range config.Clients {
		model.AddTimed(r.Clock, model.Client(i), clientRole(&config, agent, script))
	}
	r.Lockstep = r.Clock.Run()
	return r
}

// Server returns the present state of a server.
func (r *Register) Server(step *model.Step, id model.ID) Snapshot { return r.servers[id.Index()](step) }

func addServers[S any](r *Register, role model.TimedRole[S], snapshot func(S) Snapshot) {
	for _, id := range r.System.Servers() {
		process := model.AddTimed(r.Clock, id, role)
		r.servers = append(r.servers, func(step *model.Step) Snapshot { return snapshot(process.State(step)) })
	}
}

func (s server) snapshot() Snapshot {
	return Snapshot{Val: s.Val, Old: s.Old, Older: s.Older, Cured: s.Cured, PendingRead: s.PendingRead, EchoRead: s.EchoRead}
}

func (s keeper) snapshot() Snapshot { return Snapshot{Val: s.Val, Old: s.Old, Older: s.Older} }

func (c *Config) target() adversary.Target {
	t := adversary.Target{TimedOptions: c.TimedOptions, Clients: c.Clients, Slow: c.Slow, Silent: c.SilentAgents}
	if c.Rewritten && !c.Slow {
		t.Rewritten, t.ClearsForwards, t.KeepsThree, t.KeepsNewest, t.LooksBack = true, true, true, true, c.Period < 2*c.Delta
		return t
	}
	t.TagsReads, t.SecretTags = c.ReadIDs, c.ReadIDs && !c.GuessableIDs && !c.ListenLate
	t.ClearsForwards, t.KeepsThree, t.LooksBack = c.ClearForwards, c.KeepThree, c.CarryVotes || c.EchoTwice
	t.KeepsNewest = !c.Slow && c.ClearForwards && c.KeepWrites && c.ShiftOnce && c.AdoptAny
	return t
}

// Package env is what the stabilizing registers run in: ss-broadcast, Byzantine
// servers, arbitrary starts, timers, ideal registers and a lossy link, with the
// reductions that make them small enough to search.
package env

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// Config is the environment's share of the specification's Config, which describes the fields.
type Config struct {
	N, T, Byzantine                            int
	OverServers, Sync, FullDelivery, NoTimeOut bool
	Lag, Junk, Stale, Collide                  int
	Modulus                                    int
	Tagged, StaleReads                         bool

	Plain, Simulated, WatchesServers, Liveness, IgnoresResult, AnyLie bool

	// Agree is line 12's threshold, if it is not the paper's. ChecksHelp and ChecksPair
	// say which fields of a reply to line N2 the reader may look at.
	Agree                  int
	ChecksHelp, ChecksPair bool
}

func (c *Config) postpones() bool { return !c.Plain && !c.Simulated && !c.WatchesServers }

func (c *Config) correct() int { return c.N - c.Byzantine }

func (c *Config) timesOut(wait wire.Wait) bool { return wait.Timed && c.Sync && !c.NoTimeOut }

// synchronized is how many correct servers deliver a broadcast before it returns.
func (c *Config) synchronized() int {
	if c.FullDelivery {
		return min(c.N-c.T, c.correct())
	}
	return min(c.N-2*c.T, c.correct())
}

func newSystem(config *Config) *model.System {
	if !config.OverServers {
		return model.NewSystem(0)
	}
	sys := model.NewSystem(config.N)
	sys.Symmetric(sys.Servers()[:config.correct()]...)
	sys.MarkFaulty(sys.Servers()[config.correct():]...)
	sys.Assume(fmt.Sprintf("Byzantine servers: %d", config.Byzantine))
	if config.Sync {
		sys.Assume("ss-broadcast on synchronous links")
	} else {
		sys.Assume("ss-broadcast on asynchronous links")
	}
	if config.FullDelivery {
		sys.Assume("a broadcast returns after n-t deliveries")
	}
	if config.Lag > 0 {
		sys.Assume(fmt.Sprintf("a server is at most %d broadcasts behind", config.Lag))
	}
	if config.Tagged && config.Stale > 0 && config.Collide == 0 {
		sys.Assume("no message of the initial state has a tag that its client is yet to use")
	}
	if config.Tagged && !config.Simulated {
		sys.Assume("no message stays in a link for 2^64 requests, so tags are counted from the last wait")
	}
	if !config.Plain {
		sys.Reduced("replies arrive at once, and a wait leaves out the slow ones")
		sys.Reduced("lies told when a wait ends")
		sys.Reduced("dead messages dropped")
	}
	if config.postpones() && config.IgnoresResult {
		sys.Reduced("replies forgotten once the read is sure to return")
	}
	return sys
}

// Register is what a layer offers to the one above. Each call ends, in a later
// step, with a call of a [Resume] that the register was made with.
type Register[V comparable] interface {
	Write(step *model.Step, process model.ID, v V)
	Read(step *model.Step, process model.ID)
}

// Resume tells a layer that a process's call has ended, and what it wrote or read.
type Resume[V comparable] func(step *model.Step, process model.ID, v V)

// Later makes done run as a task, which a search remembers apart from the layer below.
func Later[V comparable](sys *model.System, done Resume[V]) Resume[V] {
	type result struct {
		process model.ID
		v       V
	}
	task := model.NewTask(sys, func(step *model.Step, r result) { done(step, r.process, r.v) })
	return func(step *model.Step, process model.ID, v V) { task.Later(step, result{process, v}) }
}

// AddClients runs a workload on a register. endlessWrites repeats the first
// client's script for ever, and endlessReads the others'.
func AddClients(sys *model.System, r Register[model.Value], clients model.Workload, endlessWrites, endlessReads bool) (sessions []*model.Session) {
	for i, script := range clients {
		// An endless writer may stop at any time, which a fair run of an endless reader may not.
		id, endless, fairness := model.Client(i), endlessWrites, model.Unfair
		if i > 0 {
			if endless = endlessReads; endless {
				fairness = model.WeaklyFair
			}
		}
		session := model.NewSession(sys, id, script, endless && len(script) > 0)
		sessions = append(sessions, session)
		sys.Add(model.Rule{Actor: id, Name: "invokes", Fairness: fairness, Do: func(step *model.Step) {
			if op, ok := session.Begin(step); ok && op.Kind == model.Write {
				r.Write(step, id, op.Value)
			} else if ok {
				r.Read(step, id)
			}
		}})
	}
	return sessions
}

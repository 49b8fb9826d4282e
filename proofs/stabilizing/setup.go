package stabilizing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

// This file has what the protocols' parameters share.

func serverParams(formula string, sync func(*proofs.Setup) bool) []proofs.Param {
	return []proofs.Param{
		proofs.Int("t", "faults tolerated", 1, 0, 4),
		proofs.Derived("n", "servers", formula, func(s *proofs.Setup) int { return resilience(sync(s))*s.Int("t") + 1 }, 1, 40),
		proofs.Derived("byzantine", "servers that are faulty", "t", func(s *proofs.Setup) int { return s.Int("t") }, 0, 8),
		proofs.Choice("broadcast", "correct servers that deliver a broadcast before it returns: section 2.1's number or appendix A's", "n-2t", "n-t"),
	}
}

// resilience is the k of the paper's n > kt.
func resilience(sync bool) int {
	if sync {
		return 3
	}
	return 8
}

func startParams() []proofs.Param {
	return []proofs.Param{
		proofs.Int("junk", "distinct values in an arbitrary start", 1, 1, 8),
		proofs.Int("stale", "most messages in a register's links in an arbitrary start", 0, 0, 32),
		proofs.Int("collide", "how many of a process's next tags an arbitrary start may hold already", 0, 0, 8),
	}
}

func modulusParam() proofs.Param {
	return proofs.Int("modulus", "sequence numbers, for the paper's 2^64+1", 5, 2, 65)
}

func newConfig(setup *proofs.Setup) spec.Config {
	config := spec.Config{Clients: setup.Workload(), Plain: setup.Plain, Simulated: setup.Simulated}
	config.Liveness = setup.Wants(stabilizes, terminates, readsEnd, writesEnd)
	if setup.Arbitrary {
		config.Junk, config.Collide = setup.Int("junk"), setup.Int("collide")
		setup.Narrower("clients start between operations")
	}
	return config
}

// addServers fills in the servers and the repairs of the register that runs on them.
func addServers(setup *proofs.Setup, config *spec.Config, sync, numbered bool) error {
	config.N, config.T, config.Byzantine, config.Sync = setup.Int("n"), setup.Int("t"), setup.Int("byzantine"), sync
	if config.N <= config.T+config.Byzantine || config.N <= 2*config.T {
		return errors.New("n must be more than 2t and more than t+byzantine, or a wait could end with no correct reply")
	}
	if k := resilience(sync); config.N <= k*config.T {
		setup.Outside(fmt.Sprintf("n > %dt", k))
	}
	if config.Byzantine > config.T {
		setup.Outside("that at most t servers are faulty")
	}
	switch config.FullDelivery = setup.Text("broadcast") == "n-t"; {
	case sync && !config.FullDelivery && config.Byzantine < 2*config.T:
		setup.Wider("a broadcast may return after n-2t deliveries, where appendix A counts on n-t")
	case !sync && config.FullDelivery:
		setup.Narrower("a broadcast returns only after n-t deliveries")
	}
	if setup.Arbitrary {
		config.Stale = setup.Int("stale")
	}
	config.TaggedAcks, config.SyncQuorum = setup.Repaired(staleAck), sync && setup.Repaired(syncQuorum)
	config.NoTimeOut = sync && setup.Mutant("no-time-out")
	if numbered {
		config.Modulus = setup.Int("modulus")
		config.NoRollback, config.ConfirmPair = setup.Repaired(rollback), setup.Repaired(trustedPair)
	}
	return nil
}

// oneWriter returns a workload with the writer's script first and at least one
// reader's after it, either of which may be empty.
func oneWriter(clients model.Workload) (model.Workload, error) {
	if clients[0].Count(model.Write) == 0 {
		clients = slices.Insert(clients, 0, nil)
	}
	if clients[0].Count(model.Read) > 0 || clients[1:].Count(model.Write) > 0 {
		return nil, errors.New("the first client only writes and the others only read, as in clients=WW,R")
	}
	if len(clients) == 1 {
		clients = append(clients, nil)
	}
	return clients, nil
}

// Package multiwriter has the claims and errata of Kanjani, Lee, Maguffee and
// Welch, "A Simple Byzantine Fault-Tolerant Algorithm for a Multi-Writer Regular Register".
package multiwriter

import (
	"embed"
	"errors"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/internal/situations"
	spec "github.com/regspec/regspec/spec/multiwriter"
)

//go:embed *.go
var source embed.FS

// Paper returns the paper's protocol, claims and errata.
func Paper() proofs.Paper {
	return proofs.Paper{
		Key:     "multiwriter",
		Title:   "A Simple Byzantine Fault-Tolerant Algorithm for a Multi-Writer Regular Register",
		Authors: "Kanjani, Lee, Maguffee and Welch",
		Figures: spec.Figures(),
		Sources: []proofs.Source{{Dir: "spec/multiwriter", Files: spec.Source}, {Dir: "proofs/multiwriter", Files: source}},
		Protocols: []proofs.Protocol{{
			Name: protocol, Summary: "multi-writer regular register, Byzantine servers, n > 3f",
			Params: []proofs.Param{
				proofs.Int("f", "faults tolerated", 1, 0, 10),
				proofs.Derived("n", "servers", "3f+1", func(s *proofs.Setup) int { return 3*s.Int("f") + 1 }, 1, 32),
				proofs.Derived("byzantine", "servers that are faulty", "f", func(s *proofs.Setup) int { return s.Int("f") }, 0, 10),
				proofs.Clients("W,R"),
				proofs.Choice("ctr", "whether Algorithms 1 and 2 share my_ctr", "separate", "shared"),
				proofs.Choice("crashes", "client crashes; torn ones cut a broadcast short", "yes", "no", "torn"),
				proofs.Choice("line7", "whether a writer handles acknowledgements during its read", "yields", "blocks"),
			},
			Properties: []string{
				"regular", "atomic", "weakly-regular", "safe", "terminates", readsEnd, writesEnd,
				readsAreRecent, writesAreOrdered, readsAreWritten, readCost, readCostTight, writeCost, writeCostScaled, writeCostCorrected,
			},
			Build: build, Serving: proofs.Serving{Clients: proofs.EightClients, Ignored: []string{"crashes"}},
		}},
		Claims: claims(),
		Errata: errata(),
	}
}

const (
	protocol  = "multiwriter"
	readsEnd  = "reads-terminate"
	writesEnd = "writes-terminate"
)

func build(setup *proofs.Setup) (*model.System, error) {
	config := spec.Config{
		N: setup.Int("n"), F: setup.Int("f"), Byzantine: setup.Int("byzantine"), Clients: setup.Workload(),
		SharedCounter: setup.Text("ctr") == "shared", BlockingRead: setup.Text("line7") == "blocks",
		Torn: setup.Text("crashes") == "torn", Crashes: setup.Text("crashes") == "yes",
		Plain: setup.Plain || setup.Simulated, AimedLies: setup.Simulated,
		CountsMessages: setup.Wants(readCost, readCostTight, writeCost, writeCostScaled, writeCostCorrected),
	}
	config.TwoCounters = config.SharedCounter && setup.Repaired(sharedCounter)
	// A client's first write has no earlier acknowledgement to mistake for its own.
	for _, script := range config.Clients {
		if script.Count(model.Write) > 1 || config.Byzantine > config.F || config.N <= 3*config.F {
			config.FreshAcks = setup.Repaired(staleAck)
		}
	}
	if config.Byzantine >= config.N {
		return nil, errors.New("byzantine, which is f by default, must be less than n")
	}
	if config.N <= 3*config.F {
		setup.Outside("n > 3f")
	}
	if config.Byzantine > config.F {
		setup.Outside("that at most f servers are faulty")
	}
	if config.Torn {
		setup.Outside("that broadcasts are reliable")
	}
	sys, net := spec.New(config)
	setup.Watch(sys)
	var sessions []*model.Session
	for i := range config.Clients {
		sessions = append(sessions, net.Session(model.Client(i)))
	}
	situations.Declare(sys, config.Clients, sessions)
	net.Terminates("terminates", model.Read, model.Write)
	net.Terminates(readsEnd, model.Read)
	net.Terminates(writesEnd, model.Write)
	if setup.Wants(readsAreRecent, writesAreOrdered, readsAreWritten) {
		watchTimestamps(sys, config.Clients)
	}
	if config.CountsMessages {
		if config.SharedCounter && !config.TwoCounters {
			return nil, errors.New("messages are charged to operations by their tags, which needs ctr=separate")
		}
		watchCosts(sys, net, config.Clients, setup.Mutant(oneLess))
	}
	return sys, nil
}

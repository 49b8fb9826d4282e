// Abd checks the register of Attiya, Bar-Noy and Dolev, with and without its write-back.
package main

import (
	"os"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

func build(setup *proofs.Setup) (*model.System, error) {
	sys := model.NewSystem(setup.Int("n"))
	sys.Symmetric(sys.Servers()...)
	net := model.NewNetwork(sys, model.NetworkOptions{})
	for _, id := range sys.Servers() {
		model.AddProcess(net, id, model.Role[server]{Receive: server.receive})
	}
	for i, script := range setup.Workload() {
		model.AddProcess(net, model.Client(i), model.Role[client]{
			Initial: client{quorum: setup.Int("n") - setup.Int("f"), putBack: setup.Repaired("abd/write-back")},
			Script:  script, Invoke: client.invoke, Receive: client.receive,
		})
	}
	net.ConnectClients(model.Links{})
	setup.Watch(sys)
	return sys, nil
}

var paper = proofs.Paper{
	Key: "abd",
	Claims: []proofs.Claim{{
		ID: "abd/atomic", Statement: "with n > 2f the register is atomic",
		Checks: []proofs.Check{
			{Protocol: "abd", Args: "n=3 f=1", Property: "atomic"},
			{Protocol: "abd", Args: "n=7 f=3 clients=WWW,RRR,RRR", Property: "atomic", Runs: 200},
		},
		Controls: []proofs.Check{{Protocol: "abd", Args: "n=2 f=1", Property: "atomic"}},
	}},
	Errata: []proofs.Erratum{{
		ID: "abd/write-back", Kind: proofs.Flaw, Title: "a read can undo the read before it", Claims: []string{"abd/atomic"},
		Why:     "A read may return a value that only one server holds, and the next may miss that server.",
		Defence: "None: two reads in a row are within every definition of atomicity.",
		Repair:  "Store the value at n-f servers before returning it.",
		Witness: proofs.Check{Protocol: "abd", Property: "atomic"},
	}},
	Protocols: []proofs.Protocol{{
		Name: "abd", Build: build, Properties: []string{"atomic", "regular"},
		Params: []proofs.Param{proofs.Int("n", "servers", 3, 1, 9), proofs.Int("f", "crashes", 1, 0, 4), proofs.Clients("W,RR")},
	}},
}

func main() {
	os.Exit(cli.Main(proofs.NewRegistry(paper), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

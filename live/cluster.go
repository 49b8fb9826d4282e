// Package live runs the handlers that the search explores as a real register:
// between processes, over mutual TLS, with their states on disk. It knows no paper.
//
// It is a reference implementation. A cluster cannot be reconfigured, and none has a record in production.
//
// [Create] makes a cluster's folder, and [Open] reads one. [Cluster.Serve] runs a
// server, and [Cluster.Client] gives Get and Put. Each key is a register of its own.
package live

import (
	"context"
	"fmt"
	"log/slog"
	"slices"

	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/live/internal/folder"
	"github.com/regspec/regspec/live/internal/host"
	"github.com/regspec/regspec/live/internal/wire"
	"github.com/regspec/regspec/model"
)

// The most bytes in a key and in a value.
const (
	MaxKey   = wire.MaxKey
	MaxValue = wire.MaxValue
)

// Protocols finds a protocol's handlers. A *proofs.Registry is one.
type Protocols interface {
	// Nodes also returns the arguments with every default spelled out.
	Nodes(protocol string, args []string) (*model.Nodes, []string, error)
}

// Plan describes a new cluster.
type Plan struct {
	Protocol string
	// Args are parameters such as "f=1".
	Args []string
	// Hosts has a HOST or HOST:PORT for each server. Without it they get free ports on loopback.
	Hosts []string
}

// Cluster is an open folder. It holds no resource.
type Cluster struct {
	folder *folder.Folder
	nodes  *model.Nodes
}

// Create makes a cluster's folder, with a key, a certificate and an empty store
// for each server and client. The folder must be empty, or not exist.
func Create(dir string, protocols Protocols, plan Plan) (*Cluster, error) {
	nodes, args, err := protocols.Nodes(plan.Protocol, plan.Args)
	if err != nil {
		return nil, err
	}
	if n := len(nodes.Servers()); n > host.MaxServers {
		return nil, fmt.Errorf("a cluster has at most %d servers, not %d", host.MaxServers, n)
	}
	addresses, err := folder.Addresses(plan.Hosts, len(nodes.Servers()))
	if err != nil {
		return nil, err
	}
	config := folder.Config{Protocol: plan.Protocol, Args: args, Addresses: addresses}
	made, err := folder.Create(dir, config, names(slices.Concat(nodes.Servers(), nodes.Clients())))
	if err != nil {
		return nil, err
	}
	return &Cluster{made, nodes}, nil
}

// Open reads a cluster's folder. It needs cluster.json, and the parts of the processes that are to run here.
func Open(dir string, protocols Protocols) (*Cluster, error) {
	opened, err := folder.Open(dir)
	if err != nil {
		return nil, err
	}
	nodes, _, err := protocols.Nodes(opened.Protocol, opened.Args)
	if err != nil {
		return nil, fmt.Errorf("the cluster in %s: %w", dir, err)
	}
	if n := len(nodes.Servers()); n != len(opened.Addresses) || n > host.MaxServers {
		return nil, fmt.Errorf("the cluster in %s has %d servers, but %d addresses", dir, n, len(opened.Addresses))
	}
	return &Cluster{opened, nodes}, nil
}

// Plan returns what the cluster runs, with every parameter, and the address of each server.
func (c *Cluster) Plan() Plan {
	return Plan{c.folder.Protocol, slices.Clone(c.folder.Args), slices.Clone(c.folder.Addresses)}
}

// Servers returns the names of the servers: s1, s2, ….
func (c *Cluster) Servers() []string { return names(c.nodes.Servers()) }

// Clients returns the names of the clients that may read, or of those that may write.
func (c *Cluster) Clients(kind model.Kind) []string {
	return names(slices.DeleteFunc(slices.Clone(c.nodes.Clients()), func(id model.ID) bool { return !c.nodes.May(id, kind) }))
}

// Has reports whether the part of a server or client is on this machine.
func (c *Cluster) Has(name string) bool { return c.folder.Has(name) }

func names(ids []model.ID) []string {
	list := make([]string, len(ids))
	for i, id := range ids {
		list[i] = id.String()
	}
	return list
}

// Options are those of a server or a client. The zero value is fine.
type Options struct {
	// As is the identity of a client, such as "c2". By default it takes one that is free.
	As string
	// Listen is where a server listens, if not at its address in the cluster's folder.
	Listen string
	// Log is nil for no log.
	Log *slog.Logger

	// The rest bring in faults, for tests.

	// Step, if set, runs in place of [model.Nodes.Step]. After a crash, a step may run
	// again if nothing that it sent had been taken in for good.
	Step func(key string, s model.NodeState, in model.Input) (model.Output, error)
	// Intercept sees each message that arrives, repeats included. While it blocks, the
	// connection is held up. An error cuts the connection, and the message comes again.
	Intercept func(ctx context.Context, from model.ID, key string, m model.Packet) error
}

func (c *Cluster) start(kind, name string, among []model.ID, options Options) (*host.Host, error) {
	at := slices.Index(names(among), name)
	if at < 0 {
		return nil, suggest.Unknown(kind, name, names(among))
	}
	config := host.Config{Self: among[at], Nodes: c.nodes, Folder: c.folder, Log: slog.New(slog.DiscardHandler), Step: options.Step, Intercept: options.Intercept}
	if options.Log != nil {
		config.Log = options.Log.With(kind, name)
	}
	if config.Step == nil {
		config.Step = func(_ string, s model.NodeState, in model.Input) (model.Output, error) { return c.nodes.Step(s, in) }
	}
	h, err := host.Open(config)
	if err != nil {
		return nil, failureOf(name, err)
	}
	return h, nil
}

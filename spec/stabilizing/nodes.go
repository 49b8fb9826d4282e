//regspec:wiring

package stabilizing

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// This file runs Figures 2 and 3 between processes that share nothing. Over FIFO
// links, an ss-broadcast may return once n-t servers have answered it, since n-2t
// of those are correct. NEW_HELP_VAL has no answer in the paper, so it gets one here.

type (
	nodeRequest = request[model.Value]
	nodeAck     = ack[model.Value]
	nodePair    = Pair[model.Value]
)

// delivered answers the NEW_HELP_VAL that had the tag.
type delivered struct{ Tag wire.Tag }

func (delivered) String() string { return "DELIVERED" }

// NewNodes returns the writer c1, the reader c2 and the servers on a network, for [model.System.Nodes].
// It reads the config's sizes, clients, variants and repairs. Sequence numbers start at first.
func NewNodes(config Config, first int) *model.System {
	c, sys := &config, model.NewSystem(config.N)
	sys.MarkFaulty(sys.Servers()[c.N-c.Byzantine:]...)
	net, start, serve := model.NewNetwork(sys, model.NetworkOptions{Plain: true}), bare(model.Initial), regularServer[model.Value]
	if c.Modulus > 0 {
		start.WSN, serve = first, atomicServer[model.Value]
	}
	for _, id := range sys.Servers() {
		addServerNode(net, id, c, start, serve)
	}
	if base := (client[model.Value]{config: c}); c.Modulus > 0 {
		addClientNode(net, 0, c, atomicWriter[model.Value]{client: base, wsn: first})
		addClientNode(net, 1, c, atomicReader[model.Value]{client: base, pwsn: first})
	} else {
		addClientNode(net, 0, c, regularWriter[model.Value]{client: base})
		addClientNode(net, 1, c, regularReader[model.Value]{client: base})
	}
	net.ConnectClients(model.Links{})
	sys.Carries(delivered{})
	return sys
}

type serverCode func(*model.Step, *Config, Server[model.Value], nodeRequest) (Server[model.Value], nodeAck)

func addServerNode(net *model.Network, id model.ID, config *Config, start nodePair, serve serverCode) {
	type state = Server[model.Value]
	p := model.AddProcess(net, id, model.Role[state]{
		Initial: state{LastVal: start},
		Receive: func(s state, step *model.Step, from model.ID, message model.Message) state {
			m, isRequest := message.(nodeRequest)
			if !isRequest {
				return s
			}
			s, reply := serve(step, config, s, m)
			if m.Acknowledged() {
				step.Send(from, reply)
			} else {
				step.Send(from, delivered{m.Tag})
			}
			return s
		},
	})
	p.Host(model.Hosting[state]{Corrupt: func(s state, step *model.Step) state {
		return state{config.junk(step, s.LastVal), model.Maybe[nodePair]{Value: config.junk(step, s.LastVal), Present: true}}
	}})
}

// junk is a value that nobody wrote, with a number just before or after that of near.
func (c *Config) junk(step *model.Step, near nodePair) nodePair {
	p := bare(model.Forged - 1 - model.Value(step.Choose(2)))
	if c.Modulus > 0 {
		p.WSN = (near.WSN + c.Modulus - 1 + step.Choose(4)) % c.Modulus
	}
	return p
}

// hosted is a pointer to a writer or a reader.
type hosted[C any] interface {
	*C
	wire.Client[model.Value]
	Corrupt(pair nodePair)
	Checking() (nodePair, bool)
	repliesSoFar() acks[model.Value]
}

func (c *client[V]) repliesSoFar() acks[V] { return c.heard }

// clientNode is a writer or a reader with its ends of the links.
type clientNode[C any, P hosted[C]] struct {
	config   *Config `model:"const"`
	process  C
	pairings model.PerServer[wire.Pairing]
	// helps counts the broadcasts of NEW_HELP_VAL. While one is running, confirmed have delivered it.
	helps     wire.Tag
	helping   bool
	confirmed model.Set[model.ID]
}

func addClientNode[C any, P hosted[C]](net *model.Network, i int, config *Config, process C) {
	type node = clientNode[C, P]
	p := model.AddProcess(net, model.Client(i), model.Role[node]{
		Initial: node{config: config, process: process, pairings: model.NewPerServer(config.N, wire.Pairing{})},
		Script:  config.Clients[i], Invoke: node.invoke, Receive: node.receive,
	})
	p.Host(model.Hosting[node]{Lies: node.lies, Corrupt: func(c node, step *model.Step) node {
		pair, _ := P(&c.process).Checking()
		P(&c.process).Corrupt(config.junk(step, pair))
		return c
	}})
}

func (c clientNode[C, P]) invoke(step *model.Step, op model.Operation) clientNode[C, P] {
	switch process := wire.Client[model.Value](P(&c.process)).(type) {
	case wire.Writer[model.Value]:
		process.Write(step, op.Value)
	case wire.Reader[model.Value]:
		process.Read(step)
	default:
		panic(fmt.Sprintf("a %T neither writes nor reads", process))
	}
	return c.carryOut(step)
}

func (c clientNode[C, P]) receive(step *model.Step, j model.ID, message model.Message) clientNode[C, P] {
	process := wire.Client[model.Value](P(&c.process))
	switch m := message.(type) {
	case nodeAck:
		pairing, answers := matcher{c.config}.Answers(c.pairings.At(j), m.Tag)
		if c.pairings = c.pairings.With(j, pairing); !answers {
			return c
		}
		if replies, over := process.Hear(m); over {
			process.AfterWait(step, replies)
		}
	case delivered:
		writer, writes := process.(wire.Writer[model.Value])
		if !writes || !c.helping || m.Tag != c.helps {
			return c
		}
		if c.confirmed = c.confirmed.With(j); len(c.confirmed) >= c.config.N-c.config.T {
			c.helping, c.confirmed = false, nil
			writer.AfterBroadcast(step)
		}
	}
	return c.carryOut(step)
}

func (c clientNode[C, P]) carryOut(step *model.Step) clientNode[C, P] {
	out := P(&c.process).Flush()
	if m := out.Broadcast.Value; out.Broadcast.Present && m.Acknowledged() {
		c.pairings = slices.Clone(c.pairings)
		for j := range c.pairings {
			c.pairings[j] = matcher{c.config}.Asked(c.pairings[j], m.Tag)
		}
		step.Broadcast(m)
	} else if out.Broadcast.Present {
		c.helps, c.helping = c.helps+1, true
		m.Tag = c.helps
		step.Broadcast(m)
	}
	if out.Result.Present {
		step.Return(out.Result.Value)
	}
	return c
}

// lies answer the latest request with any values heard, the server's own, or a forged one.
func (c clientNode[C, P]) lies(j model.ID, honest model.Message) (lies []model.Message) {
	if c.helping {
		return []model.Message{delivered{c.helps}}
	}
	if c.pairings.At(j).Owed == 0 {
		return nil
	}
	heard := P(&c.process).repliesSoFar()
	if truth, isAck := honest.(nodeAck); isAck {
		heard = append(slices.Clip(heard), truth)
	}
	pairs := []nodePair{bare(model.Forged)}
	if c.config.Modulus > 0 {
		pairs[0].WSN = 0
	}
	for _, p := range slices.Concat(lastVals(heard, 1), helpingVals(heard, 1)) {
		if !slices.Contains(pairs, p) {
			pairs = append(pairs, p)
		}
	}
	helps := []model.Maybe[nodePair]{{}}
	for _, p := range pairs {
		helps = append(helps, model.Some(p))
	}
	_, reads := wire.Client[model.Value](P(&c.process)).(wire.Reader[model.Value])
	for _, help := range helps {
		lie := nodeAck{Read: reads, HelpingVal: help, Tag: c.pairings.At(j).Tag}
		if !reads {
			lies = append(lies, lie)
			continue
		}
		for _, last := range pairs {
			lie.LastVal = model.Some(last)
			lies = append(lies, lie)
		}
	}
	return lies
}

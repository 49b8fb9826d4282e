//regspec:wiring

package coded

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
	"github.com/regspec/regspec/spec/coded/internal/world"
	"github.com/regspec/regspec/spec/erasure"
)

// This file and nodes_server.go carry the tokens of Algorithm 2 and of the reset as
// messages, between processes that share nothing. A token may leave whenever it
// is home, as in the paper, and is due to only if it has something to do.

// NewNodes returns the programs on a network of FIFO links, for [model.System.Nodes].
// It reads the config's sizes, clients and repairs, Corrupt and RealShares.
func NewNodes(config Config) (*model.System, error) {
	c, sys := &config, model.NewSystem(config.N)
	c.above, c.nodes, c.phi = c.Algorithm.user(), model.NewSet(sys.Servers()...), world.Symbols{K: c.K, N: c.N}
	c.Quorum = cmp.Or(c.Quorum, QuorumSize.Of(c.N, c.K, c.E))
	if c.RealShares {
		sharing, err := erasure.NewSharing(c.K, c.N)
		if err != nil {
			return nil, err
		}
		c.phi = spelledShares{k: c.K, sharing: sharing}
		sys.CarriesBytes()
	}
	for i := range c.Clients {
		c.nodes = c.nodes.With(model.Client(i))
	}
	sys.MarkFaulty(sys.Servers()[c.N-c.Corrupt:]...)
	net := model.NewNetwork(sys, model.NetworkOptions{Plain: true})
	for _, id := range sys.Servers() {
		addServerNode(net, id, c)
	}
	for i, script := range c.Clients {
		addClientNode(net, model.Client(i), script, c)
	}
	if c.Algorithm == CAS {
		sys.Carries(wire.Finalized{})
	}
	if c.Algorithm == Bounded {
		sys.Carries(resetCall{}, Order{}, Report{}, Gossip{}, gossipBack{})
	}
	net.ConnectClients(model.Links{})
	for _, from := range sys.Servers() {
		for _, to := range sys.Servers() {
			net.Connect(from, to, model.Links{})
		}
	}
	return sys, nil
}

// clientNode is a client, with the servers whose token is away.
type clientNode struct {
	client
	away model.Set[model.ID]
	// deferred was invoked during a reset or a restart, and begins after it.
	deferred model.Maybe[model.Operation]
	restarts int
}

func addClientNode(net *model.Network, id model.ID, script model.Script, config *Config) {
	p := model.AddProcess(net, id, model.Role[clientNode]{
		Initial: clientNode{client: newClient(config)}, Script: script, Invoke: clientNode.invoke, Receive: clientNode.receive,
	})
	for j := range config.N {
		j := model.Server(j)
		p.Timer(model.Timer{Name: "sends the token to", Peer: j},
			func(c clientNode) bool { return c.holds(j) && c.pingTx.Present && !c.pongRx.At(j).Present },
			func(c clientNode, step *model.Step) clientNode { return c.ping(step, j) })
	}
	if config.Algorithm == Bounded || config.Restarts > 0 {
		p.Timer(model.Timer{Name: "resumes"}, clientNode.mayBegin, clientNode.begin)
	}
	if config.Restarts > 0 {
		// It is never due, since a real client keeps its state through a crash. Only a test fires it.
		p.Timer(model.Timer{Name: "may crash and restart"}, func(clientNode) bool { return false }, clientNode.crash)
	}
	p.Host(model.Hosting[clientNode]{Lies: clientNode.lies})
}

func (c clientNode) holds(j model.ID) bool { return c.mode == wire.Running && !c.away.Has(j) }

func (c clientNode) invoke(step *model.Step, op model.Operation) clientNode {
	if c.mode != wire.Running || c.isRestarting() {
		c.deferred = model.Some(op)
		return c
	}
	c.client = c.onInvoke(step, op)
	return c
}

func (c clientNode) isRestarting() bool { return c.pc == wire.LifeQuery || c.pc == wire.LifeUpdate }

func (c clientNode) isOperating() bool { return c.pc != wire.Idle && !c.isRestarting() }

// crash loses all but the tokens that are away, and takes a new incarnation number (section 12.1).
// It is a choice, so that a client which keeps its state conforms too.
func (c clientNode) crash(step *model.Step) clientNode {
	if !c.isOperating() || c.mode != wire.Running || c.restarts == c.config.Restarts {
		step.Disable()
		return c
	}
	if step.Heads(3) {
		step.GiveUp()
		c.client, c.restarts = c.localReset().restart(step), c.restarts+1
	}
	return c
}

func (c clientNode) mayBegin() bool {
	return c.mode == wire.Running && !c.isRestarting() && c.deferred.Present
}

func (c clientNode) begin(step *model.Step) clientNode {
	if !c.mayBegin() {
		step.Disable()
		return c
	}
	op := c.deferred.Value
	c.deferred = model.Maybe[model.Operation]{}
	return c.invoke(step, op)
}

func (c clientNode) ping(step *model.Step, j model.ID) clientNode {
	if !c.holds(j) {
		step.Disable()
		return c
	}
	var m Ping
	c.client, m = c.onPingDeparture(step, j)
	step.Send(j, m)
	c.away = c.away.With(j)
	return c
}

func (c clientNode) receive(step *model.Step, j model.ID, m model.Message) clientNode {
	switch m := m.(type) {
	case Pong:
		// Only Join needs the step, to reach the bytes of values.
		config, lent := c.config, *c.config
		if shares, isReal := lent.phi.(spelledShares); isReal {
			shares.step = step
			lent.phi = shares
		}
		c.config, c.away = &lent, c.away.Without(j)
		c.client = c.onPong(step, j, m)
		c.config = config
	case Order:
		if m.Mode == wire.Wiped && c.mode != wire.Wiped && c.isOperating() {
			step.GiveUp()
		}
		var r Report
		c.client, r = c.onOrder(m, len(c.away) == 0)
		step.Send(j, r)
	}
	return c
}

// lies are those of a server that corrupts data: no share, one of the value that all such servers push, or noise.
func (c clientNode) lies(j model.ID, honest model.Message) (lies []model.Message) {
	if m, isPong := honest.(Pong); isPong && c.pc == wire.ReadFinalize && m.Pong.Present && m.Ping.Value == c.pingTx.Value.Bare().Record {
		words := []Word{"", c.config.phi.Public(model.Forged, j)}
		if c.config.RealShares && m.Pong.Value.Word != "" {
			words = append(words, Word(strings.Repeat("\xa5", len(m.Pong.Value.Word))))
		}
		for _, m.Pong.Value.Word = range words {
			lies = append(lies, m)
		}
	}
	return lies
}

// spelledShares are Shamir's shares of what [model.Step.Spell] gives.
type spelledShares struct {
	k       int
	sharing *erasure.Sharing
	step    *model.Step
}

func (s spelledShares) Split(step *model.Step, secret model.Value) []Word {
	spelled := step.Spell(secret)
	return s.split(spelled, step.Random((s.k-1)*len(spelled)))
}

func (s spelledShares) Public(value model.Value, server model.ID) Word {
	spelled := s.step.Spell(value)
	return s.split(spelled, make([]byte, (s.k-1)*len(spelled)))[server.Index()]
}

func (s spelledShares) split(secret string, randomness []byte) (words []Word) {
	shares, err := s.sharing.Split(secret, string(randomness))
	if err != nil {
		panic(fmt.Sprintf("sharing a value: %v", err)) // the lengths are fixed above
	}
	for _, share := range shares {
		words = append(words, Word(share))
	}
	return words
}

func (s spelledShares) Join(words []Word, e int) model.Value {
	var shares []string
	for _, w := range words {
		shares = append(shares, string(w))
	}
	secret, err := s.sharing.Recover(shares, e)
	if err != nil {
		return model.Bottom
	}
	return s.step.Parse(secret)
}

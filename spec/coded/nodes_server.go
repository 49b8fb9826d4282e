//regspec:wiring

package coded

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// gossipBack is a gossip token on its way home.
type gossipBack struct{}

func (gossipBack) String() string { return "token back" }

// resetCall asks the coordinator for its token, which otherwise stays home while all are running.
type resetCall struct{}

func (resetCall) String() string { return "call for a reset" }

// serverNode is a server with its ends of the tokens. Only the first runs the coordinator.
type serverNode struct {
	server
	// told has the gossip last sent to each server. The gossip tokens of away have not come back.
	told model.PerServer[Gossip]
	away model.Set[model.ID]
	// called is set once a call for a reset has been sent.
	called bool

	reset coordinator
	// The reset tokens of polled are away. Those of owed are due although all are to run.
	polled, owed model.Set[model.ID]
}

var leader = model.Server(0)

func addServerNode(net *model.Network, id model.ID, config *Config) {
	initial := serverNode{server: newServer(config), reset: coordinator{config: config}}
	if config.Algorithm != CAS {
		initial.told = model.NewPerServer(config.N, Gossip{})
	}
	p := model.AddProcess(net, id, model.Role[serverNode]{Initial: initial, Receive: serverNode.receive})
	hosting := model.Hosting[serverNode]{Count: func(s serverNode) (int, string) { return len(s.S), "records" }}
	if config.Algorithm != CAS {
		hosting.Corrupt = serverNode.corrupt
	}
	p.Host(hosting)
	for _, j := range config.nodes {
		if config.Algorithm != CAS && j.IsServer() && j != id {
			p.Timer(model.Timer{Name: "gossips to", Peer: j}, func(s serverNode) bool { return !s.away.Has(j) && s.hasNews(j) },
				func(s serverNode, step *model.Step) serverNode { return s.gossipTo(step, j) })
		}
		if config.Algorithm == Bounded && id == leader {
			p.Timer(model.Timer{Name: "sends the reset token to", Peer: j},
				func(s serverNode) bool { return (s.reset.order.Mode != wire.Running || s.owed.Has(j)) && s.mayPoll(j) },
				func(s serverNode, step *model.Step) serverNode { return s.poll(step, j) })
		}
	}
	if config.Algorithm != CAS {
		p.Timer(model.Timer{Name: "hears the last gossip again"}, serverNode.isAhead, serverNode.hearAgain)
	}
	if config.Algorithm == Bounded {
		p.Timer(model.Timer{Name: "calls for a reset"}, serverNode.mayCall, serverNode.call)
	}
}

func (s serverNode) hasNews(j model.ID) bool {
	return s.told.At(j).Triple != s.gossipTx.Triple || !slices.Equal(s.told.At(j).Lives, s.gossipTx.Lives)
}

// isAhead is true of records that line 89 has not gossiped. That line runs only when
// gossip arrives, which in the paper it does all the time, changed or not.
func (s serverNode) isAhead() bool {
	return s.mode == wire.Running && s.S.Triple() != s.gossipTx.Triple
}

func (s serverNode) hearAgain(step *model.Step) serverNode {
	if s.mode != wire.Running {
		step.Disable()
		return s
	}
	s.server = s.config.above.onGossip(s.server, step)
	return s
}

func (s serverNode) gossipTo(step *model.Step, j model.ID) serverNode {
	if s.away.Has(j) {
		step.Disable()
		return s
	}
	m := s.onGossipDeparture(step)
	step.Send(j, m)
	s.told, s.away = s.told.With(j, m), s.away.With(j)
	return s
}

func (s serverNode) mayPoll(j model.ID) bool { return !s.polled.Has(j) && s.reset.polls(j) }

func (s serverNode) poll(step *model.Step, j model.ID) serverNode {
	if !s.mayPoll(j) {
		step.Disable()
		return s
	}
	var o Order
	s.reset, o = s.reset.onDeparture(j)
	step.Send(j, o)
	s.polled, s.owed = s.polled.With(j), s.owed.Without(j)
	return s
}

func (s serverNode) mayCall() bool { return s.mode == wire.Calling && !s.called }

func (s serverNode) call(step *model.Step) serverNode {
	if !s.mayCall() {
		step.Disable()
		return s
	}
	step.Send(leader, resetCall{})
	s.called = true
	return s
}

func (s serverNode) receive(step *model.Step, j model.ID, m model.Message) serverNode {
	switch m := m.(type) {
	case Report:
		return s.onReport(step, j, m)
	case Ping:
		if !j.IsServer() {
			return s.turn(step, j, m)
		}
	}
	if !j.IsServer() {
		return s
	}
	switch m := m.(type) {
	case wire.Finalized:
		s.server = s.casOnGossip(step, m.Tag)
	case Gossip:
		s.server = s.onGossipToken(step, j, m)
		step.Send(j, gossipBack{})
	case gossipBack:
		s.away = s.away.Without(j)
	case resetCall:
		s.owed = s.owed.With(j)
	case Order:
		var r Report
		s.server, r = s.onOrder(step, m, s.carried())
		s.called = s.called && s.mode == wire.Calling
		step.Send(j, r)
	}
	return s
}

// turn keeps no request or reply that the next arrival would overwrite, so a query leaves nothing to store.
func (s serverNode) turn(step *model.Step, j model.ID, m Ping) serverNode {
	var pong Pong
	s.server, pong = s.onPing(step, j, m)
	step.Send(j, pong)
	if s.pingRx = s.pingRx.with(j, model.Maybe[Request]{}); s.config.Algorithm != Bounded || s.config.ClearsPong {
		s.pongTx = s.pongTx.with(j, Reply{})
	}
	return s
}

func (s serverNode) onReport(step *model.Step, j model.ID, r Report) serverNode {
	before := s.reset.order.Mode
	s.reset, s.polled = s.reset.onReport(step, j, r), s.polled.Without(j)
	if before != wire.Running && s.reset.order.Mode == wire.Running {
		s.owed = s.config.nodes
	}
	return s
}

// carried returns the gossip that may still be in transit.
func (s serverNode) carried() (all []Gossip) {
	for j := range s.away.All() {
		all = append(all, s.told.At(j))
	}
	return all
}

// corrupt replaces the records and a gossip buffer with made-up ones, just above or below the highest tag.
func (s serverNode) corrupt(step *model.Step) serverNode {
	const spread = 4
	highest := s.S.Max(Pre).Z
	tag := func() Tag {
		return Tag{Z: max(1, highest-1+step.Choose(spread)), Writer: model.Client(step.Choose(len(s.config.Clients)))}
	}
	s.S = nil
	for range step.Choose(spread) {
		word := model.Pick(step, []Word{"", s.config.phi.Public(model.Forged, step.Self())})
		s.S = s.S.put(Record{Tag: tag(), Word: word, Phase: model.Pick(step, []Phase{Pre, Fin, FIN})})
	}
	s.gossipRx = s.gossipRx.With(model.Server(step.Choose(s.config.N)), Triple{Pre: tag(), Fin: tag(), FIN: tag()})
	s.gossipTx = Gossip{}
	return s
}

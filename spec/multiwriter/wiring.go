//regspec:wiring

package multiwriter

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/multiwriter/internal/hints"
	"github.com/regspec/regspec/spec/multiwriter/internal/liar"
)

// New returns the system and its network.
func New(config Config) (*model.System, *model.Network) {
	sys := model.NewSystem(config.N)
	net := model.NewNetwork(sys, model.NetworkOptions{
		Byzantine: sys.Servers()[config.N-config.Byzantine:], ClientCrashes: config.Crashes || config.Torn, Plain: config.Plain,
		ResetsCrashed: true,
	})
	sys.Symmetric(net.Correct()...)
	for _, id := range net.Correct() {
		model.AddProcess(net, id, model.Role[server]{Receive: server.receive})
	}
	for i, script := range config.Clients {
		role := model.Role[client]{
			Initial: newClient(&config), Script: script, Invoke: client.invoke, Receive: client.receive,
			Lies: lies, LastLies: lastLies, EndsWait: endsWait,
			Ignores: ignores, Forget: forget, Hastens: hastens, Absorbs: absorbs,
		}
		if config.BlockingRead {
			model.AddProcess(net, model.Client(i), blocking(role))
		} else {
			model.AddProcess(net, model.Client(i), role)
		}
	}
	net.ConnectClients(model.Links{})
	if config.Torn {
		net.TearBroadcasts(isWriteInfo)
	}
	return sys, net
}

func isWriteInfo(m model.Message) bool {
	_, is := m.(WriteInfo)
	return is
}

// The rest shows a client to the packages liar and hints, which know none of its types.

func newLiar(config *Config) liar.Liar[Pair] {
	return liar.Liar[Pair]{
		Clients: config.Clients, Aimed: config.AimedLies,
		Pair:     func(v model.Value, counter int, writer model.ID) Pair { return Pair{v, Timestamp{counter, writer}} },
		Info:     func(tag int, p Pair) model.Message { return Info{tag, p} },
		Fwd:      func(p Pair) model.Message { return Fwd{p} },
		WriteAck: func(counter int) model.Message { return WriteAck{counter} },
	}
}

func asTarget(c client) liar.Target[Pair] {
	return liar.Target[Pair]{Reading: c.reading(), Writing: c.writing(), Tag: c.readerCtr, Counter: c.writerCtr, Heard: c.heard()}
}

func lies(c client) []model.Message { return newLiar(c.config).Lies(asTarget(c)) }

func lastLies(c client, incoming model.Message) [][]model.Message {
	target := asTarget(c)
	switch m := incoming.(type) {
	case Info:
		target.Heard = target.Heard.With(m.Pair)
	case Fwd:
		target.Heard = target.Heard.With(m.Pair)
	}
	return newLiar(c.config).LastLies(target)
}

func endsWait(before, after client) bool { return before.phase != after.phase }

func hintsOn(c client, upcoming model.Script) hints.Client {
	return hints.Client{
		Reading: c.reading(), Writing: c.writing(), Upcoming: upcoming,
		Tag: c.readerCtr, TagsRecur: c.config.SharedCounter && !c.config.TwoCounters,
	}
}

func ignores(c client, upcoming model.Script, _ model.ID, m model.Message) bool {
	switch m := m.(type) {
	case Info:
		return hintsOn(c, upcoming).IgnoresInfo(m.T)
	case Fwd:
		return hintsOn(c, upcoming).IgnoresFwd()
	}
	return hintsOn(c, upcoming).IgnoresAck()
}

func hastens(c client, upcoming model.Script, m model.Message) bool {
	return !isWriteInfo(m) && !c.config.CountsMessages && hintsOn(c, upcoming).HastensReads()
}

func absorbs(c client, upcoming model.Script, _ model.ID, m model.Message) bool {
	_, isAck := m.(WriteAck)
	return isAck && hintsOn(c, upcoming).AbsorbsAck(Acks.Of(c.config.N, c.config.F)-c.acks())
}

func forget(c client, upcoming model.Script) client {
	dead, fresh := hintsOn(c, upcoming).Dead(), newClient(c.config)
	if dead.Read {
		c.tsArr, c.valArr, c.myVal = fresh.tsArr, fresh.valArr, fresh.myVal
	}
	if dead.Acks {
		c.recvAck = fresh.recvAck
	}
	if dead.Counters {
		c.readerCtr, c.writerCtr = 0, 0
	}
	return c
}

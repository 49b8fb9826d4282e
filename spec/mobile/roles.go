//regspec:wiring

package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/adversary"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

var initialExtras = state.Extras{Vouched: state.InitialPairs}

// figureServer is a server of Figures 3 to 5, or of Figures 6 to 8. They have the same variables and events.
type figureServer[S any] interface {
	server | slowServer
	everyPeriod(step *model.Step, cured bool) S
	afterWait(step *model.Step) S
	everyTick(step *model.Step) S
	onEcho(step *model.Step, j model.ID, m wire.Echo) S
	onWrite(step *model.Step, m wire.Write) S
	onWriteFw(step *model.Step, j model.ID, m wire.WriteFw) S
	onRead(step *model.Step, j Reading) S
	onReadFw(step *model.Step, j Reading) S
	onReadAck(step *model.Step, j Reading) S
}

func figureRole[S figureServer[S]](config *Config, agent *adversary.Agent, react func(S, *model.Step) S) model.TimedRole[S] {
	with := func(variables state.Server) S { return S(server{config, variables}) }
	return model.TimedRole[S]{
		Initial: with(state.Server{Pairs: state.InitialPairs, Extras: initialExtras}),
		Receive: receive[S], Maintain: S.everyPeriod, Wake: S.afterWait, React: react,
		Tick: S.everyTick, Ticking: func(s S) bool { return len(server(s).Asked) > 0 },
		Corrupt: func(step *model.Step) S { return with(agent.CorruptServer(step)) },
		Lies: func(s S, step *model.Step, liar model.ID, _ bool) []model.Message {
			return agent.LieToServer(server(s).Server, step, liar)
		},
		Visible: func(s S) S {
			v := server(s)
			return with(state.Server{Pairs: v.Pairs, Cured: v.Cured, PendingRead: v.PendingRead, EchoRead: v.EchoRead})
		},
		Forget:  func(s S) S { return with(agent.ForgetInServer(server(s).Server)) },
		Absorbs: func(s S, m model.Message, inWait bool) bool { return agent.ServerAbsorbs(server(s).Server, m, inWait) },
	}
}

func slowRole(config *Config, agent *adversary.Agent) model.TimedRole[slowServer] {
	role := figureRole(config, agent, slowServer.whenNews)
	// A server is cured until it has restored its state, so the oracle goes on saying so.
	role.Maintain = func(s slowServer, step *model.Step, released bool) slowServer {
		return s.everyPeriod(step, released || s.Cured)
	}
	return role
}

func receive[S figureServer[S]](s S, step *model.Step, from model.ID, m model.Message) S {
	switch m := m.(type) {
	case wire.Echo:
		return s.onEcho(step, from, m)
	case wire.Write:
		return s.onWrite(step, m)
	case wire.WriteFw:
		return s.onWriteFw(step, from, m)
	case wire.Read:
		return s.onRead(step, m.Reading)
	case wire.ReadFw:
		return s.onReadFw(step, m.Reading)
	case wire.ReadAck:
		return s.onReadAck(step, m.Reading)
	}
	return s
}

func keeperRole(config *Config, agent *adversary.Agent) model.TimedRole[keeper] {
	return model.TimedRole[keeper]{
		Initial: keeper{config, state.Keeper{Pairs: state.InitialPairs, Extras: initialExtras}},
		Receive: keeper.receive, Maintain: keeper.everyPeriod, Wake: keeper.afterWait, React: keeper.whenOccurring,
		Tick: keeper.everyTick, Ticking: func(s keeper) bool { return len(s.Asked) > 0 },
		Corrupt: func(step *model.Step) keeper { return keeper{config, agent.CorruptKeeper(step)} },
		Lies: func(s keeper, step *model.Step, liar model.ID, _ bool) []model.Message {
			return agent.LieToKeeper(s.Keeper, step, liar)
		},
		Visible: func(s keeper) keeper { return keeper{Keeper: state.Keeper{Pairs: s.Pairs}} },
		Forget:  func(s keeper) keeper { return keeper{config, agent.ForgetInKeeper(s.Keeper)} },
		Absorbs: func(s keeper, m model.Message, inWait bool) bool { return agent.KeeperAbsorbs(s.Keeper, m, inWait) },
	}
}

func (s keeper) receive(step *model.Step, from model.ID, m model.Message) keeper {
	switch m := m.(type) {
	case wire.Echo:
		return s.onEcho(from, m)
	case wire.Write:
		return s.onWrite(step, m)
	case wire.WriteFw:
		return s.onWriteFw(from, m)
	case wire.Read:
		return s.onRead(m.Reading)
	}
	return s
}

func clientRole(config *Config, agent *adversary.Agent, script model.Script) model.TimedRole[client] {
	read, endRead, onReply := client.read, client.endRead, client.onReply
	if config.Slow {
		read, endRead, onReply = client.readSlow, client.endReadSlow, client.onReplySlow
	} else if config.Rewritten {
		read, endRead, onReply = client.readLate, client.endReadLate, client.onReplyLate
	}
	return model.TimedRole[client]{
		Initial: client{config: config}, Script: script,
		Invoke: func(c client, step *model.Step, op model.Operation) client {
			if op.Kind == model.Write {
				return c.write(step, op.Value)
			}
			return read(c, step)
		},
		Wake: func(c client, step *model.Step) client {
			if c.Reading {
				return endRead(c, step)
			}
			return c.endWrite(step)
		},
		Receive: func(c client, step *model.Step, from model.ID, m model.Message) client {
			if m, isReply := m.(wire.Reply); isReply {
				return onReply(c, step, from, m)
			}
			return c
		},
		Lies: func(c client, step *model.Step, liar model.ID, informed bool) []model.Message {
			return agent.LieToClient(c.Client, step, liar, informed)
		},
		Forget:  func(c client) client { return client{config, agent.ForgetInClient(c.Client)} },
		Absorbs: func(c client, m model.Message, inWait bool) bool { return agent.ClientAbsorbs(c.Client, m, inWait) },
	}
}

package world

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Nodes are the programs that a world runs. Only a reset by messages has a Coordinator.
type Nodes struct {
	Servers     []Server
	Clients     []Client
	Coordinator Coordinator
}

// Inside lets faults, reductions and properties at a node's variables.
type Inside[S any] interface {
	State(step *model.Step) S
	SetState(step *model.Step, to S)
}

func change[S any](step *model.Step, node Inside[S], edit func(*S)) {
	state := node.State(step)
	edit(&state)
	node.SetState(step, state)
}

// Server is a server's handlers.
type Server interface {
	Inside[ServerState]
	OnPing(step *model.Step, client model.ID, m wire.Ping) wire.Pong
	GossipToken(step *model.Step) wire.Gossip
	OnGossipToken(step *model.Step, from model.ID, m wire.Gossip)
	OnFinalized(step *model.Step, m wire.Finalized)
	OnOrder(step *model.Step, o wire.Order, carried []wire.Gossip) wire.Report
	OnResume(step *model.Step)
	// A service that is given by its specification calls these three itself.
	OnRequest(step *model.Step, client model.ID, m wire.Request) wire.Reply
	OnGossip(step *model.Step)
	LocalReset(step *model.Step, t wire.Tag)
}

// ServerState is a server's variables in memory. PingRx and PongTx are by client.
type ServerState struct {
	S        []wire.Record
	GossipTx wire.Gossip
	GossipRx model.PerServer[wire.Triple]
	PingRx   []model.Maybe[wire.Request]
	PongTx   []wire.Reply
	Mode     wire.Mode
	Lives    []int
}

// Client is a client's handlers.
type Client interface {
	Inside[ClientState]
	OnInvoke(step *model.Step, op model.Operation)
	Ping(step *model.Step, server model.ID) wire.Ping
	OnPong(step *model.Step, server model.ID, m wire.Pong)
	OnOrder(step *model.Step, o wire.Order, holdsTokens bool) wire.Report
	Restart(step *model.Step)
	Wait(step *model.Step)
	LocalReset(step *model.Step)
}

// ClientState is a client's variables.
type ClientState struct {
	PC                 wire.Counter
	Secret             model.Value
	Tag                wire.Tag
	PingTx             model.Maybe[wire.Call]
	PongRx, Aggregated wire.Replies
	Asked              model.Set[model.ID]
	Mode               wire.Mode
}

func (c ClientState) replies() int {
	return c.PongRx.Count(func(pong wire.Reply) bool { return pong.Present })
}

// isBusy reports whether a round trip could change anything. After a
// transient fault, even an empty one may set off line 53.
func (c ClientState) isBusy() bool { return c.PingTx.Present || c.replies() > 0 }

// Coordinator is the handlers of the server that leads a reset by messages.
type Coordinator interface {
	Inside[CoordinatorState]
	Polls(step *model.Step, node model.ID) bool
	Order(step *model.Step, node model.ID) wire.Order
	OnReport(step *model.Step, from model.ID, r wire.Report)
}

// CoordinatorState is its variables.
type CoordinatorState struct {
	Order          wire.Order
	Waiting, Asked model.Set[model.ID]
}

package coded

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

type (
	// Tag is (Z, Writer, Life), ordered in that way, where Life is the incarnation
	// number of section 12.1. The zero Tag is t0.
	Tag = wire.Tag
	// Word is a coded element. The empty Word is ⊥.
	Word = wire.Word
	// Phase labels a request or a record.
	Phase = wire.Phase
	// Record is (Tag, Word, Phase): a stored record, a request or a reply.
	Record = wire.Record
	// Request is a Record sent to a server, and whether its sender is a Reader.
	Request = wire.Request
	// Reply is a server's answer, or ⊥.
	Reply = wire.Reply
	// Replies has the answer of each server.
	Replies = wire.Replies
	// Triple is a server's highest tags: Pre in any phase, Fin from 'fin' on, and FIN.
	Triple = wire.Triple
	// Gossip is what a gossip token carries: a Triple, and incarnation numbers.
	Gossip = wire.Gossip
	// Ping is a quorum token on its way to a server, with a Request or ⊥.
	Ping = wire.Ping
	// Pong is a quorum token on its way back, with the request and its reply.
	Pong = wire.Pong
	// Order asks a node to take a Mode. A wiped server keeps the record with its Tag.
	Order = wire.Order
	// Report is a node's answer to an Order.
	Report = wire.Report

	// call is the argument of qrmAccess: a request, with Words for each server or none.
	call = wire.Call
)

// The phases 'qry', 'pre', 'fin' and 'FIN'.
const (
	Qry = wire.Qry
	Pre = wire.Pre
	Fin = wire.Fin
	FIN = wire.FIN
)

// t0 is the initial tag, and noTag is ⊥.
var t0, noTag = Tag{}, wire.NoTag

// The events that properties can observe.
type (
	// Called is a Client calling qrmAccess with a Request.
	Called = wire.Called
	// Served is a Server handling a Client's Request. An Unheard Reply goes nowhere.
	Served = wire.Served
	// Counted is a Server's reply entering a Client's pongRx.
	Counted = wire.Counted
	// Answered is a Client's qrmAccess returning the Replies to a Request.
	Answered = wire.Answered
	// Gossiped is a Server's gossipTx changing from Before to After.
	Gossiped = wire.Gossiped
	// ResetCalled is a Server calling globalReset with a Tag.
	ResetCalled = wire.ResetCalled
	// ResetDone is the moment at which every node has been reset to a Tag and none has resumed.
	ResetDone = wire.ResetDone
)

// Stored is a change to a server's records, other than by a reset.
type Stored struct {
	Server        model.ID
	Before, After Store
}

// String describes the event.
func (e Stored) String() string { return fmt.Sprintf("%v now stores %v", e.Server, e.After) }

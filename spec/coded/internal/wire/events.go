package wire

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// Called is a call of qrmAccess.
type Called struct {
	Client  model.ID
	Request Request
}

// String describes the event.
func (e Called) String() string { return fmt.Sprintf("%v calls qrmAccess%v", e.Client, e.Request) }

// Served is a server handling a request. An unheard reply goes nowhere.
type Served struct {
	Server, Client model.ID
	Request        Request
	Reply          Reply
	Unheard        bool
}

// String describes the event.
func (e Served) String() string {
	if !e.Reply.Present {
		return fmt.Sprintf("%v leaves %v's %v unanswered", e.Server, e.Client, e.Request)
	}
	return fmt.Sprintf("%v answers %v's %v with %v", e.Server, e.Client, e.Request, e.Reply)
}

// Counted is a reply entering pongRx.
type Counted struct{ Client, Server model.ID }

// String describes the event.
func (e Counted) String() string { return fmt.Sprintf("%v counts %v's reply", e.Client, e.Server) }

// Answered is qrmAccess returning.
type Answered struct {
	Client  model.ID
	Request Request
	Replies Replies
}

// String describes the event.
func (e Answered) String() string {
	return fmt.Sprintf("%v's qrmAccess%v returns %s", e.Client, e.Request, model.Describe(e.Replies))
}

// Gossiped is a call of gossip that changes gossipTx.
type Gossiped struct {
	Server        model.ID
	Before, After Triple
}

// String describes the event.
func (e Gossiped) String() string { return fmt.Sprintf("%v now gossips %v", e.Server, e.After) }

// ResetCalled is a call of globalReset.
type ResetCalled struct {
	Server model.ID
	Tag    Tag
}

// String describes the event.
func (e ResetCalled) String() string { return fmt.Sprintf("%v calls globalReset(%v)", e.Server, e.Tag) }

// ResetDone is the moment at which every node has been reset and none has resumed.
type ResetDone struct{ Tag Tag }

// String describes the event.
func (e ResetDone) String() string { return fmt.Sprintf("the reset to %v is complete", e.Tag) }

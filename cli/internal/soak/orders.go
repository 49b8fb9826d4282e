package soak

import (
	"strconv"
	"strings"
	"time"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// This file has what soak and its members say to each other, as JSON lines. Both are one program.

// brief is a member's first line.
type brief struct {
	Dir    string
	Origin explore.Origin
	Self   model.ID
	Seed   uint64
	// Lies has it lied to, and Logs has it report its steps.
	Lies, Logs bool
}

// order has at most one of its pointers or flags set. Each is answered by a report with its number.
type order struct {
	Number uint64
	Key    string

	Operate *operate `json:",omitempty"`
	Links   *links   `json:",omitempty"`
	Steer   *steer   `json:",omitempty"`
	// Corrupt asks for a transient fault within the key's next few steps.
	Corrupt bool `json:",omitempty"`
	// Count asks for the key's traffic, and calls off a corruption that has not struck.
	Count bool `json:",omitempty"`
}

type operate struct {
	Kind  model.Kind
	Value model.Value
}

// links says what happens to the messages that arrive, by sender.
type links struct {
	Cut  []model.ID
	Slow map[model.ID]time.Duration
}

// steer has a member take just these turns, until it is Open again.
type steer struct {
	Turns []turn
	Open  bool
}

// turn is the next message From a peer or, if that is Nobody, an invocation.
type turn struct {
	From model.ID
	// A Joined message comes in one frame with the one before it.
	Joined bool
	Lies   []lie
}

// lie has a packet's blobs as bytes, which JSON keeps whole.
type lie struct {
	From  model.ID
	Head  []byte
	Blobs [][]byte
}

func newLie(in model.Input) lie {
	l := lie{From: in.Peer, Head: in.Packet.Head}
	for _, blob := range in.Packet.Blobs {
		l.Blobs = append(l.Blobs, []byte(blob))
	}
	return l
}

func (l lie) input() model.Input {
	in := model.Input{Kind: model.Receive, Peer: l.From, Packet: model.Packet{Head: l.Head}, Settle: true}
	for _, blob := range l.Blobs {
		in.Packet.Blobs = append(in.Packet.Blobs, string(blob))
	}
	return in
}

// report answers an order or, without a number, tells of something that has happened.
type report struct {
	Number uint64 `json:",omitempty"`
	// Value is what a read returned. An Aborted write may still take effect.
	Value   model.Value `json:",omitempty"`
	Aborted bool        `json:",omitempty"`
	Traffic traffic     `json:",omitzero"`
	Error   string      `json:",omitempty"`

	Fault   Fault       `json:",omitempty"`
	Warning string      `json:",omitempty"`
	Wrote   *writeEnd   `json:",omitempty"`
	Step    *loggedStep `json:",omitempty"`
}

// loggedStep has a step's lines in the log of messages, and digests of the states around it.
type loggedStep struct {
	Key, Lines    string
	Before, After uint64
}

// traffic counts one key's messages.
type traffic struct{ Sent, Received int }

// writeEnd tells of a write's last step, before that is on disk.
type writeEnd struct {
	Key     string
	Aborted bool
}

// spell returns the bytes that are written for a number. The first few are plain,
// since lies and witnesses name them. Some of the others need a file of their own in a store.
func spell(v model.Value) string {
	const plain, rare, large = 20, 251, 40 << 10
	digits := strconv.Itoa(int(v))
	if v < plain {
		return digits
	}
	size := int(v) % 97
	if v%rare == 0 {
		size = large
	}
	return digits + strings.Repeat(" \x00\xff"+digits, 1+size/(3+len(digits)))
}

// parse is the inverse of spell, and gives [model.Forged] for any other bytes.
func parse(bytes string) model.Value {
	digits, _, _ := strings.Cut(bytes, " ")
	if number, err := strconv.ParseInt(digits, 10, 32); err == nil && number > 0 && spell(model.Value(number)) == bytes {
		return model.Value(number)
	}
	return model.Forged
}

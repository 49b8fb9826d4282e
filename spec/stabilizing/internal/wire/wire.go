// Package wire has what passes between the single-reader registers and whatever
// runs them: the messages, and the calls that a host makes.
package wire

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// Pair is a value with its write sequence number.
type Pair[V comparable] struct {
	WSN int
	V   V
}

// Unnumbered is the WSN of the values of Figures 2 and 5, which have none.
const Unnumbered = -1

// String shows the pair, or the value alone if it has no number.
func (p Pair[V]) String() string {
	if p.WSN == Unnumbered {
		return model.Describe(p.V)
	}
	return fmt.Sprintf("⟨%d, %s⟩", p.WSN, model.Describe(p.V))
}

// Tag ties a reply to its request. As printed it is always zero.
type Tag uint64

func (t Tag) suffix() string {
	if t == 0 {
		return ""
	}
	return fmt.Sprintf("#%d", uint64(t))
}

// Kind tells requests apart.
type Kind uint8

// The kinds of request.
const (
	Write Kind = iota
	NewHelpVal
	Read
)

// Request is a message that a client ss-broadcasts.
type Request[V comparable] struct {
	Kind    Kind
	Val     Pair[V]
	NewRead bool
	Tag     Tag
}

func (m Request[V]) String() string {
	switch m.Kind {
	case Write:
		return fmt.Sprintf("WRITE(%v)%s", m.Val, m.Tag.suffix())
	case NewHelpVal:
		return fmt.Sprintf("NEW_HELP_VAL(%v)", m.Val)
	}
	return fmt.Sprintf("READ(%v)%s", m.NewRead, m.Tag.suffix())
}

// Acknowledged reports whether a server replies to the request.
func (m Request[V]) Acknowledged() bool { return m.Kind != NewHelpVal }

// Ack is ACK_READ, or ACK_WRITE, which has no LastVal.
type Ack[V comparable] struct {
	Read                bool
	LastVal, HelpingVal model.Maybe[Pair[V]]
	Tag                 Tag
}

func (m Ack[V]) String() string {
	if !m.Read {
		return fmt.Sprintf("ACK_WRITE(%v)%s", m.HelpingVal, m.Tag.suffix())
	}
	return fmt.Sprintf("ACK_READ(%v, %v)%s", m.LastVal, m.HelpingVal, m.Tag.suffix())
}

// Acks are the replies that end a wait, one from each of some servers.
type Acks[V comparable] []Ack[V]

func (k Kind) String() string { return [...]string{"WRITE", "NEW_HELP_VAL", "READ"}[k] }

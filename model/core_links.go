package model

import "strings"

// Links describes a one-way link. The zero value is reliable, FIFO and unbounded.
type Links struct {
	// Unordered links deliver in any order. Fairness is owed to the link, so a
	// message may be overtaken for ever if others are sent for ever.
	Unordered bool
	// Lossy links may lose any message. Delivery is then strongly fair: a link
	// that is never done being sent on does not lose everything.
	Lossy bool
	// Duplicating links may deliver a message and keep it too.
	Duplicating bool
	// Capacity, if positive, bounds the messages in transit. Sending on a full
	// link loses one of its messages, the new one or another, if the link is lossy.
	// Otherwise the sender's whole step has to wait: for ever if it sends more than
	// fits, and fairness owes nothing to a step that has room only now and then.
	Capacity int
}

func (l Links) blocks() bool { return l.Capacity > 0 && !l.Lossy }

// String describes the links for a verdict.
func (l Links) String() string {
	words := []string{"reliable", "FIFO"}
	if l.Lossy {
		words[0] = "lossy"
	}
	if l.Unordered {
		words[1] = "unordered"
	}
	if l.Duplicating {
		words = append(words, "duplicating")
	}
	if l.Capacity > 0 {
		words = append(words, "capacity-"+Describe(l.Capacity))
	}
	return strings.Join(words, " ") + " links"
}

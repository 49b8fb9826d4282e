package wire

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// Client is a sequential process. After each call its host takes the [Output].
// While an ss_broadcast is running the host calls nothing, and holds replies back.
type Client[V comparable] interface {
	// Hear takes a reply that a [Matcher] has accepted. Once the wait is over, the host calls AfterWait.
	Hear(m Ack[V]) (acks Acks[V], over bool)
	// TimeOut ends a timed wait, and the host calls AfterWait.
	TimeOut() Acks[V]
	AfterWait(step *model.Step, acks Acks[V])
	Flush() Output[V]
}

// Writer is p_w.
type Writer[V comparable] interface {
	Client[V]
	Write(step *model.Step, v V)
	// AfterBroadcast runs when an ss_broadcast that no wait follows has returned.
	AfterBroadcast(step *model.Step)
}

// Reader is p_r.
type Reader[V comparable] interface {
	Client[V]
	Read(step *model.Step)
}

// Output is what a client asks of its host.
type Output[V comparable] struct {
	Broadcast model.Maybe[Request[V]]
	Wait      Wait
	// Result ends the operation.
	Result model.Maybe[V]
}

func (o Output[V]) String() string {
	if o == (Output[V]{}) {
		return "nothing"
	}
	return fmt.Sprintf("broadcast %v, wait for %v, return %v", o.Broadcast, o.Wait, o.Result)
}

// Wait is for replies from so many different servers or, if it is timed, for a
// time-out that outlasts the round trip to every correct server.
type Wait struct {
	From  int
	Timed bool
}

func (w Wait) String() string {
	if w.Timed {
		return fmt.Sprintf("%d replies or a time-out", w.From)
	}
	return fmt.Sprintf("%d replies", w.From)
}

// Pairing is a client's end of its link from one server.
type Pairing struct {
	// Owed counts the replies to come, up to the one that answers the latest request, which has the Tag.
	Owed int
	Tag  Tag
}

// Matcher picks out each server's reply to the latest request. The host keeps a
// [Pairing] for each server, and tells it of each request that has a reply.
type Matcher interface {
	Asked(p Pairing, request Tag) Pairing
	Answers(p Pairing, reply Tag) (Pairing, bool)
}

// Packet is the (bit, m) of the data link.
type Packet struct {
	Bit int
	M   model.Value
}

func (p Packet) String() string { return fmt.Sprintf("(%d, %v)", p.Bit, p.M) }

package stabilizing

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// Pair is a value V with its write sequence number WSN.
type Pair[V comparable] = wire.Pair[V]

// request is WRITE(Val), NEW_HELP_VAL(Val) or READ(NewRead).
type request[V comparable] = wire.Request[V]

// ack is ACK_WRITE(HelpingVal) or ACK_READ(LastVal, HelpingVal).
type ack[V comparable] = wire.Ack[V]

// acks are the replies that end a wait.
type acks[V comparable] = wire.Acks[V]

// Server is what a server keeps for one register.
type Server[V comparable] struct {
	LastVal    Pair[V]
	HelpingVal model.Maybe[Pair[V]]
}

// bare is a value with no sequence number.
func bare[V comparable](v V) Pair[V] { return Pair[V]{WSN: wire.Unnumbered, V: v} }

func write[V comparable](v Pair[V]) request[V] { return request[V]{Kind: wire.Write, Val: v} }

func newHelpVal[V comparable](v Pair[V]) request[V] { return request[V]{Kind: wire.NewHelpVal, Val: v} }

func read[V comparable](newRead bool) request[V] {
	return request[V]{Kind: wire.Read, NewRead: newRead}
}

func ackWrite[V comparable](helpingVal model.Maybe[Pair[V]]) ack[V] {
	return ack[V]{HelpingVal: helpingVal}
}

func ackRead[V comparable](lastVal Pair[V], helpingVal model.Maybe[Pair[V]]) ack[V] {
	return ack[V]{Read: true, LastVal: model.Some(lastVal), HelpingVal: helpingVal}
}

// lastVals returns the values that at least so many replies have as last_val.
func lastVals[V comparable](replies acks[V], least int) []Pair[V] {
	return shared(replies, least, func(m ack[V]) model.Maybe[Pair[V]] { return m.LastVal })
}

// helpingVals returns the values other than ⊥ that at least so many replies have as helping_val.
func helpingVals[V comparable](replies acks[V], least int) []Pair[V] {
	return shared(replies, least, func(m ack[V]) model.Maybe[Pair[V]] { return m.HelpingVal })
}

func shared[V comparable](replies acks[V], least int, field func(ack[V]) model.Maybe[Pair[V]]) (values []Pair[V]) {
	count := map[Pair[V]]int{}
	for _, m := range replies {
		if value := field(m); value.Present {
			if count[value.Value]++; count[value.Value] == least {
				values = append(values, value.Value)
			}
		}
	}
	return values
}

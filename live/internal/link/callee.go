package link

import "slices"

// Callee is the end of a link that listens.
type Callee[M any] struct {
	_ struct{} `cbor:",toarray"`
	// Replies are not acknowledged yet.
	Replies               []Reply[M]
	Served, Floor, Pushed uint64
	// Connection has carried the answers and the pushes up to these.
	Connection, CarriedAnswer, CarriedPush uint64
}

// Arrival is what a request turns out to be.
type Arrival uint8

const (
	// Known has nothing to deliver.
	Known Arrival = iota
	// Next is to be delivered, and then answered.
	Next
	// AfterGap is like Next, but the caller has shed messages that never arrived.
	AfterGap
	// Stale comes from a caller that has lost its state, or gone back to an older one.
	Stale
	// Invalid is nothing that a [Caller] sends.
	Invalid
)

// maxAhead bounds the answers that a caller can make a callee keep.
const maxAhead = 32 * MaxMessages

// Accept takes a request's acknowledgements, and says what to do with its message.
func (c Callee[M]) Accept(r Request[M]) (Callee[M], Arrival) {
	switch {
	case r.Answered > r.Floor || r.Seq != 0 && (r.Seq <= r.Floor || r.Seq-r.Floor > maxAhead):
		return c, Invalid
	case r.Floor < c.Floor:
		return c, Stale
	}
	c.Floor = r.Floor
	c.Replies = without(c.Replies, func(reply Reply[M]) bool {
		return reply.Push && reply.Seq <= r.Heard || !reply.Push && reply.Seq <= r.Floor
	})
	switch {
	case r.Seq <= c.Served:
		return c, Known
	case r.Floor > max(c.Served, r.Answered):
		return c, AfterGap
	}
	return c, Next
}

// Answer records that a request was delivered, with what that step sent back.
func (c Callee[M]) Answer(seq uint64, messages []M) Callee[M] {
	c.Served, c.Replies = seq, with(c.Replies, Reply[M]{Seq: seq, Messages: messages})
	return c
}

// Push queues a message that answers no request of this caller.
func (c Callee[M]) Push(m M) Callee[M] {
	c.Pushed++
	c.Replies = with(c.Replies, Reply[M]{Seq: c.Pushed, Push: true, Messages: []M{m}})
	return c
}

// Transmit returns what a connection has yet to carry.
func (c Callee[M]) Transmit(connection uint64) (_ Callee[M], replies []Reply[M]) {
	if c.Connection != connection {
		c.Connection, c.CarriedAnswer, c.CarriedPush = connection, 0, 0
	}
	for _, reply := range c.Replies {
		if reply.Push && reply.Seq > c.CarriedPush || !reply.Push && reply.Seq > c.CarriedAnswer {
			replies = append(replies, reply)
		}
	}
	c.CarriedAnswer, c.CarriedPush = c.Served, c.Pushed
	return c, replies
}

// Shed gives up the oldest pushes beyond the bounds. The caller's own bounds hold for the answers.
func (c Callee[M]) Shed(size func(M) int) Callee[M] {
	if len(c.Replies) <= alwaysKept {
		return c
	}
	pushes := without(c.Replies, func(r Reply[M]) bool { return !r.Push })
	if dropped := excess(pushes, func(r Reply[M]) int { return size(r.Messages[0]) }); dropped > 0 {
		c.Replies = without(c.Replies, func(r Reply[M]) bool { return r.Push && r.Seq <= pushes[dropped-1].Seq })
	}
	return c
}

func without[T any](items []T, drop func(T) bool) (kept []T) {
	if !slices.ContainsFunc(items, drop) {
		return items
	}
	for _, item := range items {
		if !drop(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// ConvertCallee changes the form of the messages that a callee holds.
func ConvertCallee[A, B any](c Callee[A], convert func(A) B) Callee[B] {
	replies := converted(c.Replies, func(r Reply[A]) Reply[B] {
		return Reply[B]{Seq: r.Seq, Push: r.Push, Messages: converted(r.Messages, convert)}
	})
	return Callee[B]{
		Replies: replies, Served: c.Served, Floor: c.Floor, Pushed: c.Pushed,
		Connection: c.Connection, CarriedAnswer: c.CarriedAnswer, CarriedPush: c.CarriedPush,
	}
}

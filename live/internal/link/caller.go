package link

// Caller is the end of a link that dials.
type Caller[M any] struct {
	_ struct{} `cbor:",toarray"`
	// Queue has the unanswered messages, of which the last is number Sent.
	Queue                 []M
	Sent, Answered, Heard uint64
	// Connection has carried the messages up to Carried.
	Connection, Carried uint64
	// Owes is set if a reply has come since the last request left.
	Owes bool
}

func (c Caller[M]) floor() uint64 { return c.Sent - uint64(len(c.Queue)) }

// Send queues a message.
func (c Caller[M]) Send(m M) Caller[M] {
	c.Queue, c.Sent = with(c.Queue, m), c.Sent+1
	return c
}

// Accept reports whether a reply is new, so that its messages are to be delivered.
func (c Caller[M]) Accept(r Reply[M]) (_ Caller[M], isNew bool) {
	switch {
	case r.Push && r.Seq > c.Heard && c.Sent > 0:
		c.Heard = r.Seq
	case !r.Push && r.Seq > c.Answered && r.Seq <= c.Sent:
		c.Answered = r.Seq
		c.Queue = rest(c.Queue, int(max(r.Seq, c.floor())-c.floor()))
	default:
		return c, false
	}
	c.Owes = true
	return c, true
}

// Transmit returns what a connection has yet to carry. A caller that is waiting
// in an operation lets its next message acknowledge, and prompts a new connection
// for the pushes that the old one lost.
func (c Caller[M]) Transmit(connection uint64, waiting bool) (_ Caller[M], requests []Request[M]) {
	isNew := c.Connection != connection
	if isNew {
		c.Connection, c.Carried = connection, 0
	}
	header := Request[M]{Answered: c.Answered, Floor: c.floor(), Heard: c.Heard}
	for i, m := range c.Queue {
		if request := header; c.floor()+uint64(i) >= c.Carried {
			request.Seq, request.Message = c.floor()+uint64(i)+1, m
			requests = append(requests, request)
		}
	}
	if len(requests) == 0 && (waiting && isNew || !waiting && c.Owes) {
		requests = append(requests, header)
	}
	c.Carried, c.Owes = c.Sent, c.Owes && len(requests) == 0
	return c, requests
}

// Shed gives up the oldest messages beyond the bounds. Those that a connection has carried may still arrive.
func (c Caller[M]) Shed(size func(M) int) Caller[M] {
	c.Queue = rest(c.Queue, excess(c.Queue, size))
	return c
}

// ConvertCaller changes the form of the messages that a caller holds.
func ConvertCaller[A, B any](c Caller[A], convert func(A) B) Caller[B] {
	return Caller[B]{
		Queue: converted(c.Queue, convert), Sent: c.Sent, Answered: c.Answered, Heard: c.Heard,
		Connection: c.Connection, Carried: c.Carried, Owes: c.Owes,
	}
}

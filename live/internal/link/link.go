// Package link makes a reliable FIFO link, both ways, of connections that break
// between processes that restart. It is pure, so that its tests can search it.
//
// Each key has its own links. The [Caller] is the end that dials. It keeps each
// message until the [Callee] has answered it, and the callee keeps each reply until
// the caller has acknowledged it. Their host owes them two things:
//
//   - It stores an end together with the state of its process, and does so before
//     it sends what Transmit returned. The one exception is a callee's step that
//     changed no state and sent to nobody but the caller: if a crash undoes that
//     step, either the caller has the answer, or nobody can tell that it ran.
//   - It takes nothing from a connection once there is a newer one.
package link

import "slices"

// Request goes from a caller to a callee.
type Request[M any] struct {
	_ struct{} `cbor:",toarray"`
	// Seq numbers Message, from 1. A request without one only acknowledges.
	Seq     uint64
	Message M
	// The caller has the answers up to Answered and the pushes up to Heard. It has
	// given up the messages after Answered, up to Floor.
	Answered, Floor, Heard uint64
}

// Reply goes from a callee to a caller. It is an answer or a push.
type Reply[M any] struct {
	_ struct{} `cbor:",toarray"`
	// Seq is that of the request, in an answer. Pushes have numbers of their own.
	Seq uint64
	// Push is set if something other than a request of the caller brought it about.
	Push     bool
	Messages []M
}

// What one end keeps for the other, for one key. The newest few messages stay
// whatever their size, since a running operation may need them.
const (
	MaxMessages = 32
	maxBytes    = 64 << 20
	alwaysKept  = 4
)

// excess returns how many of the oldest items are beyond the bounds.
func excess[T any](items []T, size func(T) int) int {
	kept, bytes := 0, 0
	for _, item := range slices.Backward(items) {
		if bytes += size(item); kept == MaxMessages || kept >= alwaysKept && bytes > maxBytes {
			break
		}
		kept++
	}
	return len(items) - kept
}

// rest copies, so that what is dropped can be collected.
func rest[T any](items []T, dropped int) []T {
	if dropped == 0 {
		return items
	}
	return append([]T(nil), items[dropped:]...)
}

func with[T any](items []T, item T) []T { return append(slices.Clip(items), item) }

func converted[A, B any](items []A, convert func(A) B) []B {
	if len(items) == 0 {
		return nil
	}
	result := make([]B, len(items))
	for i, item := range items {
		result[i] = convert(item)
	}
	return result
}

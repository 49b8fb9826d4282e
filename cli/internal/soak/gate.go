package soak

import (
	"sync"

	"github.com/regspec/regspec/model"
)

// gate holds a member's messages and invocations back until it is their turn.
type gate struct {
	mu      sync.Mutex
	changed sync.Cond
	turns   []turn
	// closed is set while it steers. Of the turns, so many have been let in, and so many taken.
	closed          bool
	admitted, taken int
}

func newGate() *gate {
	g := &gate{}
	g.changed.L = &g.mu
	return g
}

func (g *gate) set(order steer) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.turns, g.closed = order.Turns, !order.Open
	g.changed.Broadcast()
}

// admit waits for the turn of a peer's next message or, if that is Nobody, of an invocation.
func (g *gate) admit(from model.ID) {
	g.mu.Lock()
	defer g.mu.Unlock()
	isDue := func(next turn) bool { return next.From == from && (next.Joined || g.taken == g.admitted) }
	for g.closed && (g.admitted == len(g.turns) || !isDue(g.turns[g.admitted])) {
		g.changed.Wait()
	}
	g.admitted++
}

// take ends a turn, and returns the lies that follow it.
func (g *gate) take() (lies []lie) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.closed && g.taken < g.admitted {
		lies = g.turns[g.taken].Lies
		g.taken++
		g.changed.Broadcast()
	}
	return lies
}

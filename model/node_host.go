package model

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
)

// nodeHost is the environment of a process that runs by itself. It only takes notes.
type nodeHost struct {
	programs map[ID]*program
	runner   *Runner
	choose   func(n int) int
	random   func([]byte)
	table    valueTable

	id      ID
	running Maybe[Kind]
	sent    []sentMessage
	lines   []Line
	settled []Settled
	// An operation that has ended was of a kind, and returned a value unless it was given up.
	ended    bool
	kind     Kind
	returned Maybe[Value]
}

type sentMessage struct {
	to      ID
	message Message
}

func newNodeHost(sys *System, programs map[ID]*program) *nodeHost {
	h, own := &nodeHost{programs: programs}, *sys
	own.randomness = func(bytes []byte) {
		if h.random != nil {
			h.random(bytes)
		} else {
			_, _ = rand.Read(bytes) // never fails
		}
	}
	h.runner = own.NewRunner(h, false)
	return h
}

func (h *nodeHost) begin(id ID, running Maybe[Kind], choose func(int) int, random func([]byte)) {
	h.id, h.running, h.choose, h.random = id, running, choose, random
	h.sent, h.lines, h.settled, h.ended = h.sent[:0], h.lines[:0], h.settled[:0], false
}

// release lets go of large values while the host is idle.
func (h *nodeHost) release() {
	clear(h.table.held)
	clear(h.sent[:cap(h.sent)])
	h.table.held, h.choose, h.random = h.table.held[:0], nil, nil
}

// run takes a step, with the arrival of what the process sends to itself.
func (h *nodeHost) run(before Content, do handler) (after Content, enabled bool) {
	first, running, ended := len(h.sent), h.running, h.ended
	effect := h.runner.Run(ActionFunc(func(step *Step) {
		after = do(before, step.As(h.id, h))
		for at := first; at < len(h.sent); {
			if sent := h.sent[at]; sent.to == h.id {
				h.sent = slices.Delete(h.sent, at, at+1)
				after = h.programs[h.id].receive(after, step, h.id, sent.message)
			} else {
				at++
			}
		}
		if step.forgets() {
			after = before
		}
	}))
	if len(effect.Writes) > 0 || len(effect.FollowUps) > 0 {
		panic(errBeyondState)
	}
	if effect.Disabled {
		h.sent, h.running, h.ended = h.sent[:first], running, ended
		return before, false
	}
	h.lines = append(h.lines, effect.Lines...)
	return after, true
}

var errBeyondState = errors.New("a handler uses a variable or a task, but a real process has only its own state")

// maxSettling is how often a timer may be due within one step.
const maxSettling = 64

func (h *nodeHost) settle(code *program, before, s Content) Content {
	fire := func(t ownStep) (fired bool) {
		at := Settled{t.Timer, len(h.sent), h.ended}
		if s, fired = h.run(s, t.do); fired {
			h.settled = append(h.settled, at)
		}
		return fired
	}
	if blind := func(t ownStep) bool { return t.due == nil }; slices.ContainsFunc(code.timers, blind) && !SameContent(before, s) {
		for _, t := range code.timers {
			if blind(t) {
				fire(t)
			}
		}
	}
	for range maxSettling {
		fired := false
		for _, t := range code.timers {
			fired = t.due != nil && t.due(s) && fire(t) || fired
		}
		if !fired {
			return s
		}
	}
	panic("a timer stays due for ever")
}

func (h *nodeHost) result() Result {
	switch {
	case !h.returned.Present:
		return Result{Kind: GivenUp}
	case h.kind == Write:
		return Result{Kind: Done}
	}
	return h.table.result(h.returned.Value)
}

func (h *nodeHost) Load(int) Content { panic(errBeyondState) }

func (h *nodeHost) Choose(n int) int {
	if h.choose == nil {
		return 0
	}
	return h.choose(n)
}

func (h *nodeHost) Send(step *Step, from, to ID, m Message) {
	if _, linked := step.system.blueprint.links[[2]ID{from, to}]; !linked {
		panic(fmt.Sprintf("%v sent %v to %v, but no link leads there", from, m, to))
	}
	h.sent = append(h.sent, sentMessage{to, m})
}

func (h *nodeHost) Return(_ *Step, client ID, result Value) {
	if !h.running.Present {
		panic(fmt.Sprintf("%v returned with no operation running", client))
	}
	h.end(Some(result))
}

func (h *nodeHost) giveUp(*Step, ID) {
	if h.running.Present {
		h.end(Maybe[Value]{})
	}
}

func (h *nodeHost) end(returned Maybe[Value]) {
	h.ended, h.kind, h.returned, h.running = true, h.running.Value, returned, Maybe[Kind]{}
}

// node is for code that only ever runs in [Nodes].
func (s *Step) node() *nodeHost { return s.host.(*nodeHost) } //nolint:forcetypeassert

// GiveUp ends the running client's operation, if there is one, with no result. The host must be a [Network].
func (s *Step) GiveUp() {
	host, ok := s.environment("GiveUp").(interface{ giveUp(*Step, ID) })
	if !ok {
		panic("this environment lets no operation be given up")
	}
	host.giveUp(s, s.self)
}

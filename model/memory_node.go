package model

import "fmt"

// This file tells [System.Nodes] of a memory's processes. Between real processes an
// RMW is a message, and the number of its round tells a late response from an awaited one.

// Narrow lets a real client send each object only its own part of an RMW. That must have the same effect there.
func (m *Memory[O]) Narrow(part func(object ID, rmw RMW[O]) RMW[O]) { m.narrow = part }

func (m *Memory[O]) addObjectProgram(id ID) {
	m.system.blueprint.add(id, &program{
		initial: boxed(m.options.Initial(id)),
		receive: func(s Content, step *Step, client ID, message Message) Content {
			request, _ := message.(inRound)
			rmw, ok := request.message.(RMW[O])
			if !ok {
				panic(fmt.Sprintf("%v is no RMW", message))
			}
			before := unboxed[O](s)
			after, response := rmw.Apply(step, before)
			if m.tamper != nil && (m.options.Reads == nil || !m.options.Reads(rmw)) {
				after = m.tamper(step, rmw, before, after)
			}
			step.host.Send(step, id, client, inRound{request.round, response})
			return boxed(after)
		},
	})
}

// rounds is a client of a memory, with the round that it is in.
type rounds[S any] struct {
	client  S
	round   int
	waiting bool
}

func addClientProgram[O, S any](m *Memory[O], id ID, role MemoryRole[S]) {
	nextRound := func(s Content, step *Step, handler func(S, *Step) S) Content {
		r, host := unboxed[rounds[S]](s), step.node()
		first := len(host.sent)
		r.client, r.round = handler(r.client, step), r.round+1
		for i, sent := range host.sent[first:] {
			if rmw, ok := sent.message.(RMW[O]); ok && m.narrow != nil {
				sent.message = m.narrow(sent.to, rmw)
			}
			host.sent[first+i].message = inRound{r.round, sent.message}
		}
		if r.waiting = host.running.Present; !r.waiting && role.Forget != nil {
			r.client = role.Forget(r.client)
		}
		return boxed(r)
	}
	ready := func(s Content) bool {
		r := unboxed[rounds[S]](s)
		return r.waiting && role.Ready(r.client)
	}
	m.system.blueprint.add(id, &program{
		initial: boxed(rounds[S]{client: role.Initial}), script: role.Script,
		invoke: func(s Content, step *Step, op Operation) Content {
			return nextRound(s, step, func(s S, step *Step) S { return role.Invoke(s, step, op) })
		},
		receive: func(s Content, step *Step, _ ID, message Message) Content {
			r := unboxed[rounds[S]](s)
			if response, ok := message.(inRound); ok && r.waiting && response.round == r.round {
				r.client = role.Respond(r.client, step, response.message)
			}
			return boxed(r)
		},
		timers: []ownStep{{Timer{Name: "resumes"}, func(s Content, step *Step) Content {
			if !ready(s) {
				step.Disable()
				return s
			}
			return nextRound(s, step, role.Resume)
		}, ready}},
	})
	for _, object := range m.system.servers {
		m.system.blueprint.connect(id, object, Links{Unordered: true})
		m.system.blueprint.connect(object, id, Links{Unordered: true})
	}
}

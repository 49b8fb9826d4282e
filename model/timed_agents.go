package model

import (
	"fmt"
	"slices"
)

// Liar is a server in whose name a made-up message may arrive: an agent is on
// it, or left so recently that what it sent may still be on its way.
type Liar struct {
	Server ID
	// Left is set once the agent has gone, and Ago then counts the ticks since.
	Left bool
	Ago  int
}

// String describes the liar.
func (l Liar) String() string {
	if l.Left {
		return fmt.Sprintf("left %v %d ago", l.Server, l.Ago)
	}
	return "on " + l.Server.String()
}

// Liars returns the servers that host an agent, and those that one left less
// than Delta ticks ago. While a tick's messages arrive, exactly Delta counts too.
func (t *Timed) Liars(step *Step) []Liar { return t.liars.Get(step) }

// IsFaulty reports whether an agent is on a server.
func (t *Timed) IsFaulty(step *Step, server ID) bool {
	return slices.Contains(t.Liars(step), Liar{Server: server})
}

func (t *Timed) ageLiars(step *Step) {
	liars := t.Liars(step)
	if !slices.ContainsFunc(liars, func(l Liar) bool { return l.Left }) {
		return
	}
	liars = slices.Clone(liars)
	for i := range liars {
		if liars[i].Left {
			liars[i].Ago++
		}
	}
	t.liars.Set(step, liars)
}

func (t *Timed) moveAgents(step *Step) {
	liars := t.Liars(step)
	if expired := func(l Liar) bool { return l.Ago == t.options.Delta }; slices.ContainsFunc(liars, expired) {
		liars = slices.DeleteFunc(slices.Clone(liars), expired)
		t.liars.Set(step, liars)
	}
	moves := t.Moves(step)
	if moves >= 0 && !t.moving.Get(step) {
		return
	}
	if t.options.Moves > 0 || moves < 2 {
		t.placed.Set(step, moves+2)
	}
	// Period is at least Delta, so only hosts remain among the liars.
	var next []Liar
	hosts := t.chooseHosts(step, liars)
	for _, l := range liars {
		if !hosts.Has(l.Server) {
			next = append(next, Liar{Server: l.Server, Left: true})
			Emit(step, Released{l.Server})
		}
	}
	for host := range hosts.All() {
		if next = append(next, Liar{Server: host}); !slices.Contains(liars, Liar{Server: host}) {
			Emit(step, Captured{host})
		}
	}
	t.liars.Set(step, next)
}

// inOrder reports whether agents take new servers only in the order of their
// numbers. Every run is a renaming of such a run.
func (t *Timed) inOrder(step *Step) bool { return t.options.Alike && step.reduces() }

// chooseHosts gives each agent a server of its own, which may be the one that it is on.
func (t *Timed) chooseHosts(step *Step, current []Liar) Set[ID] {
	var hosts Set[ID]
	servers := t.system.servers
	for agent := range t.options.Agents {
		open := servers
		if t.inOrder(step) {
			open = servers[:min(len(servers), t.visited.Get(step)+1)]
		} else if agent < len(current) {
			// Counted from its host, so that a repeated choice walks round the servers.
			after := current[agent].Server.Index() + 1
			open = slices.Concat(servers[after:], servers[:after])
		}
		host := Pick(step, slices.DeleteFunc(slices.Clone(open), hosts.Has))
		if hosts = hosts.With(host); t.inOrder(step) {
			t.visited.Set(step, max(t.visited.Get(step), host.Index()+1))
		}
	}
	return hosts
}

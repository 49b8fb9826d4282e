package model

import (
	"fmt"
	"slices"
)

// Idle returns an error if a client that has not crashed is running an operation
// of one of the kinds, or of any kind if none is given. It is the goal of
// termination for scripts that end.
func (net *Network) Idle(step *Step, kinds ...Kind) error {
	return net.idle(step, kinds, func(*node) bool { return true })
}

func (net *Network) idle(step *Step, kinds []Kind, counts func(*node) bool) error {
	for _, client := range net.clients {
		if op, ok := client.session.runs(step, kinds); ok && !client.isCrashed(step) && counts(client) {
			return fmt.Errorf("%v's %v never returns", client.id, op)
		}
	}
	return nil
}

// Terminates declares that every operation of the kinds, or of any kind if none is
// given, returns unless its client crashes, with the premise that one is invoked.
func (net *Network) Terminates(name string, kinds ...Kind) *Property {
	net.terminates = true
	net.watchOneClient()
	premise := net.system.Sometimes(name+": an operation is running", func(step *Step) bool { return net.Idle(step, kinds...) != nil })
	return net.system.Eventually(name, func(step *Step) error {
		return net.idle(step, kinds, func(client *node) bool {
			return net.watched == nil || !client.session.endless || net.watched.Get(step) == client.id
		})
	}).With(premise)
}

// watchOneClient has each run judge one of several endless clients, since they need never be idle together.
func (net *Network) watchOneClient() {
	if !net.terminates || net.watched != nil || len(net.endless) < 2 {
		return
	}
	watched := NewVar(net.system, "watched client", Nobody)
	net.watched = &watched
	net.system.Start(Nobody, func(step *Step) { watched.Set(step, Pick(step, net.endless)) })
}

// deadMessagesCount reports that a fair link could deliver dead messages for
// ever in place of a live one, and that some property could tell.
func (net *Network) deadMessagesCount(kind Links) bool {
	return (kind.Lossy || kind.Unordered && (net.spontaneous || len(net.endless) > 0)) &&
		slices.ContainsFunc(net.system.properties, func(p *Property) bool {
			return p.kind == Recurrence || p.kind == Persistence || p.kind == Convergence
		})
}

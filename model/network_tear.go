package model

import "slices"

// TearBroadcasts drops the assumption that broadcasts are reliable: a client may
// crash while it sends messages for which torn is true, so that any subset of their
// receivers gets them. What its handler sends or returns after that is lost.
//
// The network must have ClientCrashes, and no link on which a client may have to wait.
func (net *Network) TearBroadcasts(torn func(Message) bool) {
	sys := net.system
	sys.Assume("a crash may cut a broadcast short")
	sys.refuseIf(net.torn != nil, "TearBroadcasts is called twice")
	sys.refuseIf(torn == nil, "TearBroadcasts needs to be told which messages may be torn")
	sys.refuseIf(!net.options.ClientCrashes, "TearBroadcasts needs a network with ClientCrashes")
	sys.require(func() string {
		// The crash would be the only way to take the step, so fairness would force it.
		if slices.ContainsFunc(net.clients, func(client *node) bool { return client.mayBlock }) {
			return "TearBroadcasts needs links from clients that are unbounded or lossy"
		}
		return ""
	})
	net.torn = torn
	for _, client := range net.clients {
		net.addTear(client)
	}
}

// tear holds back what a client does from its first torn message on, until the
// adversary has said whether it crashes. No link or reduction sees any of it before.
type tear struct {
	// These are empty between steps. Symmetry cannot rename a list of servers, so order
	// has receivers as plain numbers, and each server's messages are kept apart.
	order     Var[[]heldSlot]
	toServers []Var[[]Message]
	toClients Var[[]Message]
	settle    *Task[struct{}]
}

type heldSlot struct {
	to     int16
	result Value
}

func (t *tear) messages(to ID) Var[[]Message] {
	if to.IsServer() {
		return t.toServers[to.Index()]
	}
	return t.toClients
}

func (t *tear) hold(step *Step, e heldEffect) {
	t.order.Set(step, append(slices.Clip(t.order.Get(step)), heldSlot{int16(e.to), e.result}))
	if list := t.messages(e.to); e.message != nil {
		list.Set(step, append(slices.Clip(list.Get(step)), e.message))
	}
}

func (t *tear) release(step *Step) (held []heldEffect) {
	for _, slot := range t.order.Get(step) {
		e := heldEffect{to: ID(slot.to), result: slot.result}
		if list := t.messages(e.to); e.to != Nobody {
			e.message = list.Get(step)[0]
			list.Set(step, removed(list.Get(step), 0))
		}
		held = append(held, e)
	}
	t.order.Set(step, nil)
	return held
}

// heldEffect is a message, or the end of an operation if there is none.
type heldEffect struct {
	to      ID
	message Message
	result  Value
}

func (net *Network) addTear(client *node) {
	if net.torn == nil || client.tear != nil || client.id.IsServer() {
		return
	}
	sys := net.system
	decide := NewTask(sys, func(step *Step, _ struct{}) { net.decideTear(step, client) })
	t := &tear{order: NewQuietVar[[]heldSlot](sys, "broadcasting", nil, client.id), toClients: NewQuietVar[[]Message](sys, "held back", nil, client.id)}
	for _, server := range sys.servers {
		t.toServers = append(t.toServers, NewQuietVar[[]Message](sys, "held back", nil, client.id, server))
	}
	client.tear, t.settle = t, NewTask(sys, func(step *Step, _ struct{}) {
		// What was sent earlier is hastened while its sender is still up.
		client.tidy(step)
		decide.Later(step, struct{}{})
	})
}

// holds reports whether an effect has to wait for the adversary, and if so keeps it.
func (net *Network) holds(step *Step, process ID, effect heldEffect) bool {
	if net.torn == nil || net.nodes[process] == nil || net.nodes[process].tear == nil {
		return false
	}
	t := net.nodes[process].tear
	if len(t.order.Get(step)) == 0 {
		if !net.isTorn(effect) {
			return false
		}
		t.settle.Later(step, struct{}{})
	}
	t.hold(step, effect)
	return true
}

func (net *Network) isTorn(e heldEffect) bool { return e.message != nil && net.torn(e.message) }

func (net *Network) decideTear(step *Step, client *node) {
	held := client.tear.release(step)
	crashes, cut := step.Either(), span{len(held), len(held)}
	if crashes {
		cut = Pick(step, net.broadcasts(held))
	}
	for i, e := range held {
		switch link := net.Link(client.id, e.to); {
		case e.message == nil:
			if i < cut.from {
				client.session.End(step, e.result)
			}
		case link == nil || net.IsCrashed(step, e.to):
		case i < cut.from || i < cut.to && !step.Either():
			link.put.Later(step, e.message)
		default:
			Emit(step, Lost{client.id, e.to, e.message})
		}
	}
	if crashes {
		net.Crash(step, client.id)
	}
}

type span struct{ from, to int }

// broadcasts finds the runs of torn messages in which no receiver comes twice.
func (net *Network) broadcasts(held []heldEffect) (all []span) {
	for i, e := range held {
		if !net.isTorn(e) {
			continue
		}
		last := len(all) - 1
		if last >= 0 && all[last].to == i && !slices.ContainsFunc(held[all[last].from:i], func(other heldEffect) bool { return other.to == e.to }) {
			all[last].to++
		} else {
			all = append(all, span{i, i + 1})
		}
	}
	return all
}

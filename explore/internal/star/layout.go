package star

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// Unsuited is the error for a system that only the ordinary search can decide. It says why.
type Unsuited string

func (u Unsuited) Error() string { return string(u) }

// mask has a bit for each variable of the centre.
type mask uint64

// layout says which part of a star each variable and rule belongs to.
type layout struct {
	// centre lists its variables by their bits.
	centre  []int
	leaves  []leaf
	clients []client
	// These are by variable. A leaf's variable has no bit, and the centre's has the leaf none.
	bit       []mask
	leafOf    []int
	channelOf []*channel
	// These are by rule: the leaf that it acts on, and the channel that it takes from.
	ruleLeaf    []int
	ruleChannel []*channel
	// mains has the state of every client.
	mains mask
}

const none = -1

type leaf struct {
	id        model.ID
	variables []int
	rules     []int
	// slot is its place among the symmetric servers, or none.
	slot int
}

type client struct {
	id model.ID
	// owned is all its variables, and main the one that is its state.
	owned, main mask
	inbound     []*channel
}

type channel struct {
	model.Channel
	rule, leaf, client int
	toClient           bool
}

func newLayout(star *model.Star, symmetric []model.ID) (*layout, error) {
	width := len(star.Owners)
	l := &layout{bit: make([]mask, width), leafOf: make([]int, width), channelOf: make([]*channel, width)}
	for _, id := range symmetric {
		l.leaves = append(l.leaves, leaf{id: id, slot: len(l.leaves)})
	}
	for variable, owners := range star.Owners {
		servers := model.NewSet(owners...).Filter(model.ID.IsServer)
		switch {
		case len(servers) > 1:
			return nil, Unsuited(fmt.Sprintf("%s lies between servers", star.System.VarName(variable)))
		case len(servers) == 1:
			l.addToLeaf(variable, servers[0])
		case len(l.centre) == 64:
			return nil, Unsuited("more than 64 variables belong to no server")
		default:
			l.addToCentre(variable, owners, star.Main)
		}
	}
	if len(l.leaves) < 2 || len(l.leaves) > 64 {
		return nil, Unsuited("it has fewer than 2 servers, or more than 64")
	}
	rules := star.System.Rules()
	l.ruleChannel = make([]*channel, len(rules))
	for i, rule := range rules {
		if rule.Actor != rule.Peer && l.leafNamed(rule.Actor) != none && l.leafNamed(rule.Peer) != none {
			return nil, Unsuited(fmt.Sprintf("the step %q lies between servers", rule))
		}
		at := max(l.leafNamed(rule.Actor), l.leafNamed(rule.Peer))
		if l.ruleLeaf = append(l.ruleLeaf, at); at != none {
			l.leaves[at].rules = append(l.leaves[at].rules, i)
		}
	}
	for _, c := range star.Channels {
		l.addChannel(c, slices.IndexFunc(rules, func(r model.Rule) bool { return r.String() == c.Rule }))
	}
	return l, nil
}

func (l *layout) leafNamed(id model.ID) int {
	return slices.IndexFunc(l.leaves, func(f leaf) bool { return f.id == id })
}

func (l *layout) clientNamed(id model.ID) int {
	return slices.IndexFunc(l.clients, func(c client) bool { return c.id == id })
}

func (l *layout) addToLeaf(variable int, server model.ID) {
	if l.leafNamed(server) == none {
		l.leaves = append(l.leaves, leaf{id: server, slot: none})
	}
	at := l.leafNamed(server)
	l.leafOf[variable], l.leaves[at].variables = at, append(l.leaves[at].variables, variable)
}

func (l *layout) addToCentre(variable int, owners []model.ID, mains map[model.ID]int) {
	bit := mask(1) << len(l.centre)
	l.leafOf[variable], l.bit[variable], l.centre = none, bit, append(l.centre, variable)
	if len(owners) != 1 {
		return
	}
	if l.clientNamed(owners[0]) == none {
		l.clients = append(l.clients, client{id: owners[0]})
	}
	c := &l.clients[l.clientNamed(owners[0])]
	c.owned |= bit
	if main, has := mains[c.id]; has && main == variable {
		c.main, l.mains = bit, l.mains|bit
	}
}

// addChannel leaves out one that does not join a client and a server. It is then an ordinary variable.
func (l *layout) addChannel(declared model.Channel, rule int) {
	c := &channel{Channel: declared, rule: rule, leaf: l.leafOf[declared.Variable], toClient: !declared.To.IsServer()}
	if c.client = max(l.clientNamed(c.From), l.clientNamed(c.To)); c.leaf == none || c.client == none || rule == none {
		return
	}
	if l.channelOf[c.Variable], l.ruleChannel[rule] = c, c; c.toClient {
		l.clients[c.client].inbound = append(l.clients[c.client].inbound, c)
	}
}

// twin returns the channel that is to another leaf what c is to its own, or nil.
func (l *layout) twin(c *channel, leaf int) *channel {
	for _, variable := range l.leaves[leaf].variables {
		if other := l.channelOf[variable]; other != nil && other.client == c.client && other.toClient == c.toClient {
			return other
		}
	}
	return nil
}

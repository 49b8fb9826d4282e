package star

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// receipt is a letter with a class of its receiver's states.
type receipt struct {
	letter *letter
	class  uint64
}

// reaction is what a receipt does. Unless it matters, it only sends replies to clients.
type reaction struct {
	matters bool
	replies []*letter
}

// trier finds out what a message would do in a state, through the plain
// transition functions. The two may never meet in a run, so nothing is remembered or counted.
type trier struct {
	search    *search
	machine   *model.Machine
	reactions map[receipt]reaction
}

func (t *trier) react(r receipt) reaction {
	known, ok := t.reactions[r]
	if !ok {
		known = t.try(r)
		t.reactions[r] = known
	}
	return known
}

func (t *trier) try(r receipt) (result reaction) {
	defer func() {
		if recover() != nil {
			result = reaction{matters: true}
		}
	}()
	s, example := t.search, r.letter.example
	state := s.space.System.Declared()
	fill := func(variables []int, ids []uint32) {
		for i, variable := range variables {
			if s.channelOf[variable] == nil {
				state[variable] = s.space.Interner.Value(variable, ids[i]).Content
			}
		}
	}
	if !example.toClient {
		server, _ := s.servers.examples.get(r.class)
		fill(s.leaves[server.place].variables, server.ids)
		return t.deliver(state, s.twin(example, server.place), r.letter, func(variable int) bool { return s.leafOf[variable] == server.place })
	}
	// The class does not say which server is which, so the letter must be idle from each.
	centre, _ := s.clientStates.examples.get(r.class)
	fill(s.centre, centre.ids)
	owned := s.clients[example.client].owned
	for _, c := range s.clients[example.client].inbound {
		one := t.deliver(state, c, r.letter, func(variable int) bool { return s.bit[variable]&owned != 0 })
		if one.matters || len(one.replies) > 0 {
			return reaction{matters: true}
		}
	}
	return reaction{}
}

// deliver requires the step to read only channels and the receiver's own variables, and to change only channels.
func (t *trier) deliver(state model.State, c *channel, l *letter, isOwn func(variable int) bool) (result reaction) {
	s, matters := t.search, reaction{matters: true}
	state = slices.Clone(state)
	state[c.Variable] = l.alone
	t.machine.Restore(state)
	result.matters = true // unless it is enabled at all
	var odometer model.Odometer
	for more := true; more; more = odometer.Next() {
		firing, enabled := t.machine.Fire(s.space.System.Rules()[c.rule].Do, odometer.Choose)
		if firing.Peeked || slices.ContainsFunc(firing.Read, func(variable int) bool { return s.channelOf[variable] == nil && !isOwn(variable) }) {
			return matters
		}
		if !enabled {
			continue
		}
		if result.matters = false; slices.ContainsFunc(firing.Flags, func(f model.Flag) bool { return s.watched[f.Property] }) {
			return matters
		}
		for _, variable := range firing.Written {
			content, out := t.machine.Content(variable), s.channelOf[variable]
			if out == nil || out.Split == nil {
				if !model.SameContent(content, state[variable]) {
					return matters
				}
				continue
			}
			sent := s.split(out, content)
			if len(sent) > 0 && (!out.toClient || slices.Contains(sent, nil)) {
				return matters
			}
			result.replies = append(result.replies, sent...)
		}
		t.machine.Undo()
	}
	return result
}

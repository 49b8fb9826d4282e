package star

import (
	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/model"
)

// closed returns a leaf's set with all that the leaf can do by itself, and with no dead message.
func (w *worker) closed(at int, s *set, now *outlook) *set {
	key, reads := model.Mix(s.key, now.key), &w.leafReads[at]
	if known, ok := w.closures.get(w.view(key, mask(reads.Load()))); ok {
		return known
	}
	w.reached.reset()
	members, read := w.queue[:0], mask(0)
	add := func(m *member) {
		if w.reached.add(m) {
			if living := w.living(at, m, now); living == m || w.reached.add(living) {
				members = append(members, living)
			}
		}
	}
	for _, m := range s.members {
		add(m)
	}
	for i, depth, deeper := 0, 0, len(members); i < len(members) && !w.Budget.Halted(); i++ {
		if i == deeper {
			depth, deeper = depth+1, len(members)
		}
		for _, next := range w.moves(at, members[i], &read) {
			add(next)
		}
		if depth > maxOwnSteps || len(members) > maxMembers || w.Budget.Exceeds(int64(len(members))) {
			w.giveUp("one server has very many states by itself")
		}
	}
	w.resolved += int64(len(members)) / 2
	w.unbind(at)
	result := w.setOf(at, members)
	w.queue = members
	w.closures.put(w.view(key, mask(reads.Or(uint64(read)))|read), result)
	return result
}

// A server that goes past these by itself may well have no end, and its states only grow.
const (
	maxMembers  = 1 << 18
	maxOwnSteps = 256
)

// moves is where a member's own steps lead, and what they raise.
type moves struct {
	next  []*member
	flags []model.Flag
}

// moves returns where a member's own steps lead: those that change nothing of
// the centre, and read no client's state. It adds what they read.
func (w *worker) moves(at int, m *member, read *mask) []*member {
	if known := m.moves.Load(); known != nil {
		w.sight(known.flags)
		return known.next
	}
	var found moves
	var own mask
	before, doing := w.appendCentre(nil), w.doing
	r := &runner{barred: w.mains, end: func(e ending) {
		if own |= e.read; e.outcome == finished && w.written(before) == 0 {
			found.next, found.flags = append(found.next, w.successor(at, m)), append(found.flags, w.flags[:e.flags]...)
		}
	}}
	w.bind(at, m)
	for _, rule := range w.leaves[at].rules {
		w.doing = audit.Subject{Part: audit.ARule, Index: rule}
		w.run(r, frame{actions: w.rules[rule].actions}, trail{})
		w.sample(before, w.held, at, m, true)
	}
	if w.doing, *read = doing, *read|own; own == 0 {
		m.moves.Store(&found)
	}
	w.sight(found.flags)
	return found.next
}

// living returns a member without its dead messages.
func (w *worker) living(at int, m *member, now *outlook) *member {
	for i := range m.items {
		it := &m.items[i]
		if !w.drops || !w.isDead(it.letter, m.class, now) {
			continue
		}
		rest := it.without.Load()
		if rest == nil {
			w.bind(at, m)
			content := w.channelOf[it.variable].Without(w.space.Interner.Value(it.variable, w.ids[it.variable]).Content, it.at)
			v, err := w.space.Interner.Intern(it.variable, content, model.AppendContent(nil, content))
			if w.Budget.Fail(err); err != nil {
				return m
			}
			w.ids[it.variable] = v.ID
			rest = w.memberOf(at)
			it.without.Store(rest)
		}
		return w.living(at, rest, now)
	}
	return m
}

package star

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// task is a step, or the rest of one, to be run on each member of one leaf's set.
type task struct {
	actions []uint64
	leaf    int
	// rule is none unless the task is a whole rule.
	rule int
	key  uint64
	// reads has all of the centre that it was ever seen to read.
	reads atomic.Uint64
	// involves has, for a rule, the state of every client that it was ever seen to involve.
	involves atomic.Uint64
}

// branch is what a task does to the centre, with the members that this leaves its leaf in.
type branch struct {
	outcome outcome
	// silent is set if it changes at most one client's state, and its leaf only by taking a message.
	silent        bool
	read, written mask
	writes        []memos.Change
	flags         []model.Flag
	rest          *task
	set           *set
}

func (w *worker) taskOf(todo *frame, leaf, rule int) *task {
	key, actions := model.Mix(model.Mix(saltTask, uint64(leaf)), uint64(rule)), w.actions[:0]
	for ; todo != nil; todo = todo.next {
		for _, action := range todo.actions {
			key, actions = model.Mix(key, action), append(actions, action)
		}
	}
	w.actions = actions
	t, known := w.tasks.get(key)
	if !known {
		t, _ = w.tasks.put(key, &task{actions: slices.Clone(actions), leaf: leaf, rule: rule, key: key})
	}
	return t
}

// view hashes some variables of the centre into a key.
func (w *worker) view(key uint64, of mask) uint64 {
	for key = model.Mix(key, uint64(of)); of != 0; of &= of - 1 {
		key = model.Mix(key, uint64(w.ids[w.centre[bits.TrailingZeros64(uint64(of))]]))
	}
	return key
}

// advance returns the branches of a task on a set, which is nil if it has no leaf.
// It leaves out what the leaf does by itself, since its set has that already.
func (w *worker) advance(t *task, s *set) []branch {
	key := t.key
	if s != nil {
		key = model.Mix(key, s.key)
	}
	if branches, known := w.branches.get(w.view(key, mask(t.reads.Load()))); known {
		return branches
	}
	limits.AwaitCollection()
	g := grouper{worker: w, task: t, before: w.appendCentre(nil)}
	r := &runner{end: g.add}
	if t.rule != none {
		r.channel = w.ruleChannel[t.rule]
	}
	if s == nil {
		w.run(r, frame{actions: t.actions}, trail{})
		w.sample(w.from.centre, w.from.sets, none, nil, false)
	} else {
		for _, g.from = range s.members {
			w.bind(t.leaf, g.from)
			w.run(r, frame{actions: t.actions}, trail{})
			w.sample(w.from.centre, w.from.sets, t.leaf, g.from, t.rule != none)
		}
		w.unbind(t.leaf)
	}
	for i, members := range g.members {
		if len(members) > 0 {
			g.branches[i].set = w.setOf(t.leaf, members)
		}
	}
	w.branches.put(w.view(key, mask(t.reads.Or(uint64(g.read)))|g.read), g.branches)
	return g.branches
}

// grouper gathers the endings of a task by what they do to the centre.
type grouper struct {
	*worker
	task     *task
	before   []uint32
	from     *member
	read     mask
	keys     []uint64
	branches []branch
	members  [][]*member
}

func (g *grouper) add(e ending) {
	g.read |= e.read
	b := branch{outcome: e.outcome, read: e.read}
	key := uint64(e.outcome)
	if e.outcome == disabled {
		// It matters only by whose states it has read.
		if e.read&g.mains != 0 {
			g.file(model.Mix(key, uint64(e.read&g.mains)), b, 0)
		}
		return
	}
	b.written = g.written(g.before)
	if whole := g.task.rule != none && e.outcome == finished; whole && g.from != nil && b.written == 0 && e.read&g.mains == 0 {
		return
	} else if whole && g.isSilent(e, b.written) {
		b.silent, key = true, key+4
	}
	if key = g.view(model.Mix(key, uint64(e.read&g.mains)), b.written); e.outcome == suspended {
		b.rest = g.taskOf(e.rest, e.needs, none)
		key = model.Mix(key, b.rest.key)
	}
	for _, flag := range g.flags[:e.flags] {
		key = model.Mix(model.Mix(key, uint64(flag.Property)), uint64(flag.Amount))
	}
	if at := g.file(key, b, e.flags); g.from != nil {
		g.members[at] = append(g.members[at], g.successor(g.task.leaf, g.from))
	}
}

func (g *grouper) isSilent(e ending, written mask) bool {
	for i, c := range g.clients {
		if e.read&c.main != 0 {
			taken := g.ruleChannel[g.task.rule]
			return e.read&^c.owned == 0 && written&^c.main == 0 && !e.strayed && (taken == nil || taken.toClient && taken.client == i)
		}
	}
	return false
}

func (g *grouper) file(key uint64, b branch, flags int) int {
	if at := slices.Index(g.keys, key); at >= 0 {
		g.branches[at].read |= b.read
		return at
	}
	for i, variable := range g.centre {
		if b.written&(1<<i) != 0 {
			b.writes = append(b.writes, memos.NewChange(variable, g.ids[variable]))
		}
	}
	b.flags = slices.Clone(g.flags[:flags])
	g.keys, g.branches, g.members = append(g.keys, key), append(g.branches, b), append(g.members, nil)
	return len(g.keys) - 1
}

// successor returns the member in the worker's vector, which a step has made of another.
func (w *worker) successor(at int, from *member) *member {
	for i, variable := range w.leaves[at].variables {
		if w.ids[variable] != from.ids[i] {
			to := w.memberOf(at)
			w.servers.link(from.class, to.class)
			return to
		}
	}
	return from
}

package star

import (
	"math/bits"
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// node stands for the states with its centre and any member of each of its sets.
type node struct {
	centre []uint32
	sets   []*set
	// turn is the client that is in the middle of a burst, or none.
	turn    int
	outline outline
	// via led to it from its parent. It is nil for the step from the last start stage, in which only leaves move.
	parent *node
	via    *task
}

// worker expands nodes.
type worker struct {
	*pass
	*stepper.Expander
	// ids is a whole state's vector, with the leaves unbound between runs.
	ids   []uint32
	doing audit.Subject
	// from is the node in hand, via the step, and held its sets as that has left them so far.
	from *node
	via  *task
	held []*set
	// classes are those of its clients' states.
	classes       []uint64
	raised        []model.Flag
	found, bursts []*node
	sighted       []plain.Sighted // by property
	answers       map[question]bool
	twinning      audit.Allowance

	transitions, resolved int64
	// Scratch.
	undo          []memos.Change
	flags         []model.Flag
	read          []int32
	actions       []uint64
	slots         []uint64
	queue         []*member
	options       [][]*member
	seen, reached marks
	looks         int
	_             [64]byte
}

func (w *worker) sight(flags []model.Flag) {
	for _, flag := range flags {
		if seen := &w.sighted[flag.Property]; !seen.Raised || flag.Amount > seen.Peak {
			seen.Raised, seen.Peak = true, flag.Amount
		}
	}
}

func (w *worker) load(n *node) {
	w.from, w.held = n, append(w.held[:0], n.sets...)
	for i, variable := range w.centre {
		w.ids[variable] = n.centre[i]
	}
}

func (w *worker) expand(n *node) {
	if w.load(n); n.turn == none {
		w.probe(n.sets)
	}
	w.classes = w.classes[:0]
	for i := 0; i < len(w.clients) && w.drops; i++ {
		w.classes = append(w.classes, w.classNow(i))
	}
	repeats := w.repeatedLeaves(n)
	for rule, t := range w.rules {
		// A rule that involves a client within its burst did so in the node where that began.
		if t.leaf != none && repeats&(1<<t.leaf) != 0 || n.turn != none && mask(t.involves.Load())&w.clients[n.turn].main == 0 {
			continue
		}
		w.doing, w.via = audit.Subject{Part: audit.ARule, Index: rule}, t
		w.follow(t, 0, w.arrive)
	}
}

// repeatedLeaves has a bit for each leaf that a swap with an earlier one would leave the node as it is.
// Its rules lead only to renamings. A node that may begin a burst has none, so that every rule is seen there.
func (w *worker) repeatedLeaves(n *node) (repeats uint64) {
	if !w.space.Symmetric || n.turn == none {
		return 0
	}
	w.sum(1<<len(w.centre) - 1)
	for at, f := range w.leaves {
		for earlier, e := range w.leaves[:at] {
			if f.slot != none && e.slot != none && w.slots[f.slot] == w.slots[e.slot] && n.sets[at].hash == n.sets[earlier].hash {
				repeats |= 1 << at
			}
		}
	}
	return repeats
}

// follow takes a task through every leaf that it needs, and calls arrive at each
// end. involved has the states of the clients that the step has read or changed.
func (w *worker) follow(t *task, involved mask, arrive func(*branch, mask)) {
	var s *set
	if t.leaf != none {
		s = w.held[t.leaf]
	}
	branches := w.advance(t, s)
	for i := range branches {
		b := &branches[i]
		now := (involved | w.involves(b)) & w.bursting
		if w.doing.Part == audit.ARule && now&^mask(w.rules[w.doing.Index].involves.Load()) != 0 {
			w.rules[w.doing.Index].involves.Or(uint64(now))
		}
		if bits.OnesCount64(uint64(now)) > 1 {
			w.expose(now)
		}
		if b.outcome == disabled || w.Budget.Halted() || w.from.turn != none && now&^w.clients[w.from.turn].main != 0 {
			continue
		}
		undone, raised := len(w.undo), len(w.raised)
		for _, write := range b.writes {
			w.undo = append(w.undo, memos.NewChange(int(write.Variable()), w.ids[write.Variable()]))
			w.ids[write.Variable()] = write.ID()
		}
		if w.raised = append(w.raised, b.flags...); s != nil {
			w.held[t.leaf] = b.set
		}
		if b.outcome == suspended {
			w.follow(b.rest, now, arrive)
		} else {
			arrive(b, now)
		}
		for _, old := range w.undo[undone:] {
			w.ids[old.Variable()] = old.ID()
		}
		if w.undo, w.raised = w.undo[:undone], w.raised[:raised]; s != nil {
			w.held[t.leaf] = s
		}
	}
}

func (w *worker) involves(b *branch) mask {
	involved := b.read & w.mains
	for i := range w.clients {
		if b.written&w.clients[i].owned != 0 {
			involved |= w.clients[i].main
		}
	}
	return involved
}

// arrive ends a step of the centre.
func (w *worker) arrive(last *branch, involved mask) {
	if w.from.turn != none && involved == 0 {
		return
	}
	w.transitions++
	w.sight(w.raised)
	written, turn := w.written(w.from.centre), none
	if written == 0 && slices.Equal(w.held, w.from.sets) {
		return
	}
	for i := range w.clients {
		if written&w.clients[i].owned != 0 && w.drops {
			w.clientStates.link(w.classes[i], w.classNow(i))
		}
		if last.silent && involved != 0 && involved == w.clients[i].main {
			turn = i
		}
	}
	w.visit(turn)
}

// visit keeps the node that the worker has made, if that is new. Taking a message
// leaves a set closed, so within a burst there is nothing to add.
func (w *worker) visit(turn int) {
	var room [16]*set
	sets := append(room[:0], w.held...)
	visited, found := w.inBursts, &w.bursts
	if turn == none {
		visited, found = &w.visited, &w.found
		now := w.outlookNow()
		for at, s := range sets {
			sets[at] = w.closed(at, s, now)
		}
	}
	global := w.sum(1<<len(w.centre) - 1)
	if _, isNew := visited.put(w.fingerprint(global, sets, turn), struct{}{}); isNew {
		limits.AwaitCollection()
		n := &node{centre: w.appendCentre(make([]uint32, 0, len(w.centre))), sets: slices.Clone(sets), turn: turn, parent: w.from, via: w.via}
		n.outline, *found = w.outlineOf(n, global), append(*found, n)
	}
}

// sum adds up the terms of some variables of the centre, by server, and returns the rest.
func (w *worker) sum(of mask) (global uint64) {
	clear(w.slots)
	for ; of != 0; of &= of - 1 {
		variable := w.centre[bits.TrailingZeros64(uint64(of))]
		v := w.space.Interner.Value(variable, w.ids[variable])
		global += v.Hash
		for _, t := range v.Terms {
			if t.Slot >= len(w.slots) {
				w.giveUp("a client relates two servers")
				break
			}
			w.slots[t.Slot] += t.Hash
		}
	}
	return global
}

// seal gives the same hash in whatever order the servers are.
func (w *worker) seal(salt, global uint64) uint64 {
	for _, slot := range w.slots {
		global += model.Mix(0, slot)
	}
	return model.Mix(salt, global)
}

// fingerprint follows a sum of the whole centre, which came to global.
func (w *worker) fingerprint(global uint64, sets []*set, turn int) uint64 {
	for at, s := range sets {
		if slot := w.leaves[at].slot; slot == none {
			global += s.key
		} else {
			global += model.Mix(0, w.slots[slot]+s.hash)
		}
	}
	return model.Mix(model.Mix(saltTurn, uint64(turn)), global)
}

func (w *worker) classNow(client int) uint64 {
	class := w.seal(saltClass, w.sum(w.clients[client].owned))
	w.clientStates.register(class, func() local { return local{ids: w.appendCentre(nil)} })
	return class
}

func (w *worker) outlookNow() *outlook {
	var room [16]uint64
	classes, key := room[:0], saltView
	for i := 0; i < len(w.clients) && w.drops; i++ {
		classes = append(classes, w.classNow(i))
		key = model.Mix(key, classes[i])
	}
	now, known := w.outlooks.get(key)
	if !known {
		now, _ = w.outlooks.put(key, &outlook{key, slices.Clone(classes)})
	}
	return now
}

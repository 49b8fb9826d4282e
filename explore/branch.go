package explore

import (
	"errors"
	"slices"

	"github.com/regspec/regspec/model"
)

var errEndlessStep = errors.New("a step never ends: its tasks keep calling for more")

// branch takes the outcome at a place, finishes the step in every way, and takes it all back.
func (x *expander) branch(at uint32, global uint64, todo frame) {
	undone, frames, taken := len(x.undo), len(x.frames), len(x.taken)
	for at != 0 {
		words := x.words
		h, from := header(words[at]), at+2
		global += words[at+1]
		for _, write := range words[from : from+h.writes()] {
			id := &x.ids[change(write).variable()]
			x.undo = append(x.undo, change(write>>32<<32)|change(*id))
			*id = change(write).id()
		}
		x.taken = append(x.taken, at)
		if h&panics != 0 {
			todo = frame{next: -1}
		} else if from += h.writes(); h.followUps() > 0 {
			if todo.from < todo.to {
				x.frames = append(x.frames, todo)
				todo.next = int32(len(x.frames) - 1)
			}
			todo.from, todo.to = from, from+h.followUps()
		}
		at, todo = x.advance(global, todo)
	}
	for i := len(x.undo) - 1; i >= undone; i-- {
		x.ids[x.undo[i].variable()] = x.undo[i].id()
	}
	x.undo, x.frames, x.taken = x.undo[:undone], x.frames[:frames], x.taken[:taken]
}

// advance runs follow-ups up to one with a single outcome, and returns its
// place. It returns 0 once it has finished the step in every way.
func (x *expander) advance(global uint64, todo frame) (uint32, frame) {
	if len(x.taken) > model.MaxFollowUps {
		x.blame(errEndlessStep)
		return 0, todo
	}
	for {
		if todo.from == todo.to {
			if todo.next < 0 {
				x.commit(global)
				return 0, todo
			}
			todo = x.frames[todo.next]
		}
		m := memo(x.words[todo.from])
		todo.from++
		leaf := find(x.words, m, x.ids)
		if leaf == unknown {
			leaf = x.evaluate(m)
		}
		if leaf == idle {
			continue
		}
		at, count := leaf.place()+1, x.words[leaf.place()]
		if count == 1 {
			return at, todo
		}
		// Remembered outcomes can multiply for longer than any budget lasts.
		for ; count > 0 && !x.budget.halted(); count-- {
			x.branch(at, global, todo)
			at += header(x.words[at]).size()
		}
		return 0, todo
	}
}

func (x *expander) commit(global uint64) {
	var choices []int
	for _, at := range x.taken {
		if header(x.words[at])&raises != 0 || x.detailed {
			aside := x.space.memos.asideOf(x.words, at)
			for i := range aside.flags {
				x.raised = append(x.raised, raised{&aside.flags[i], x.transitions})
			}
			if x.detailed {
				choices = append(choices, aside.choices...)
			}
		}
	}
	if x.stutter() {
		if x.stutters++; !x.starting && !x.detailed {
			x.transitions++
			return
		}
	}
	from := len(x.changes)
	for _, old := range x.undo {
		x.changes = append(x.changes, old>>32<<32|change(x.ids[old.variable()]))
	}
	x.successors = append(x.successors, successor{x.fingerprint(global), x.parent, x.transitions, uint32(from), int32(len(x.undo))})
	if x.detailed {
		x.moves = append(x.moves, move{x.rule, choices})
	}
	x.transitions++
}

// stutter reports whether the step leaves every variable as it was.
func (x *expander) stutter() bool {
	for i, old := range x.undo {
		if x.ids[old.variable()] != old.id() && !slices.ContainsFunc(x.undo[:i], func(earlier change) bool { return earlier.variable() == old.variable() }) {
			return false
		}
	}
	return true
}

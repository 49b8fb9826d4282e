package stepper

import (
	"errors"
	"slices"

	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

var errEndlessStep = errors.New("a step never ends: its tasks keep calling for more")

// branch takes the outcome at a place, finishes the step in every way, and takes it all back.
func (x *Expander) branch(at uint32, global uint64, todo frame) {
	undone, frames, taken := len(x.undo), len(x.frames), len(x.taken)
	for at != 0 {
		words := x.Words
		h, from := memos.Header(words[at]), at+2
		global += words[at+1]
		for _, write := range words[from : from+h.Writes()] {
			id := &x.ids[memos.Change(write).Variable()]
			x.undo = append(x.undo, memos.Change(write>>32<<32)|memos.Change(*id))
			*id = memos.Change(write).ID()
		}
		x.taken = append(x.taken, at)
		if h&memos.Panics != 0 {
			todo = frame{next: -1}
		} else if from += h.Writes(); h.FollowUps() > 0 {
			if todo.from < todo.to {
				x.frames = append(x.frames, todo)
				todo.next = int32(len(x.frames) - 1)
			}
			todo.from, todo.to = from, from+h.FollowUps()
		}
		at, todo = x.advance(global, todo)
	}
	for i := len(x.undo) - 1; i >= undone; i-- {
		x.ids[x.undo[i].Variable()] = x.undo[i].ID()
	}
	x.undo, x.frames, x.taken = x.undo[:undone], x.frames[:frames], x.taken[:taken]
}

// advance runs follow-ups up to one with a single outcome, and returns its
// place. It returns 0 once it has finished the step in every way.
func (x *Expander) advance(global uint64, todo frame) (uint32, frame) {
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
		m := memos.Memo(x.Words[todo.from])
		todo.from++
		leaf := memos.Find(x.Words, m, x.ids)
		if leaf == memos.Unknown {
			leaf = x.evaluate(m)
		}
		if leaf == memos.Idle {
			continue
		}
		at, count := leaf.Place()+1, x.Words[leaf.Place()]
		if count == 1 {
			return at, todo
		}
		// Remembered outcomes can multiply for longer than any budget lasts.
		for ; count > 0 && !x.Budget.Halted(); count-- {
			x.branch(at, global, todo)
			at += memos.Header(x.Words[at]).Size()
		}
		return 0, todo
	}
}

func (x *Expander) commit(global uint64) {
	var choices []int
	for _, at := range x.taken {
		if memos.Header(x.Words[at])&memos.Raises != 0 || x.detailed {
			aside := x.Space.Memos.AsideOf(x.Words, at)
			for i := range aside.Flags {
				x.Raised = append(x.Raised, raised{&aside.Flags[i], x.Transitions})
			}
			if x.detailed {
				choices = append(choices, aside.Choices...)
			}
		}
	}
	if x.stutter() {
		if x.stutters++; !x.Starting && !x.detailed {
			x.Transitions++
			return
		}
	}
	from := len(x.Changes)
	for _, old := range x.undo {
		x.Changes = append(x.Changes, old>>32<<32|memos.Change(x.ids[old.Variable()]))
	}
	x.Successors = append(x.Successors, Successor{x.fingerprint(global), x.Parent, x.Transitions, uint32(from), int32(len(x.undo))})
	if x.detailed {
		x.moves = append(x.moves, plain.Move{Rule: x.rule, Choices: choices})
	}
	x.Transitions++
}

// stutter reports whether the step leaves every variable as it was.
func (x *Expander) stutter() bool {
	for i, old := range x.undo {
		if x.ids[old.Variable()] != old.ID() && !slices.ContainsFunc(x.undo[:i], func(earlier memos.Change) bool { return earlier.Variable() == old.Variable() }) {
			return false
		}
	}
	return true
}

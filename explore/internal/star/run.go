package star

import (
	"fmt"

	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// This file runs a step on the worker's vector, which has the centre and at most one leaf.

// frame is the actions that a step has yet to run.
type frame struct {
	actions []uint64
	next    *frame
}

// trail is what a step has done so far.
type trail struct {
	read mask
	// strayed is set once it has read a leaf's variable other than its rule's channel.
	strayed bool
	// The first so many of the worker's flags are its own.
	flags, actions int
}

type outcome uint8

const (
	finished outcome = iota
	disabled
	// suspended needs another leaf to go on.
	suspended
)

// ending is one way in which a run ends. The worker's vector has the state.
type ending struct {
	trail
	outcome outcome
	rest    *frame
	needs   int
}

// runner is what stays the same throughout a run.
type runner struct {
	channel *channel
	// barred are variables whose reader is of no interest, and ends as disabled.
	barred mask
	end    func(ending)
}

func (w *worker) run(r *runner, todo frame, t trail) {
	for len(todo.actions) == 0 {
		if todo.next == nil {
			r.end(ending{trail: t})
			return
		}
		todo = *todo.next
	}
	if t.actions++; t.actions > model.MaxFollowUps || w.Budget.Halted() {
		w.giveUp("a step never ends")
		return
	}
	w.resolved++
	leaf, read := w.Resolve(memos.Memo(todo.actions[0]), w.ids, w.doing, w.read[:0])
	w.read = read
	local := false
	for _, variable := range read {
		switch bit := w.bit[variable]; {
		case bit&r.barred != 0:
			r.end(ending{trail: t, outcome: disabled})
			return
		case bit != 0:
			t.read |= bit
		case w.ids[variable] != memos.Unbound:
			local, t.strayed = true, t.strayed || r.channel == nil || int(variable) != r.channel.Variable
		case local:
			w.giveUp(fmt.Sprintf("%s reads two servers at once", w.doing.Name(w.space.System)))
			return
		default:
			rest := todo
			r.end(ending{t, suspended, &rest, w.leafOf[variable]})
			return
		}
	}
	switch todo.actions = todo.actions[1:]; leaf {
	case memos.Idle:
		w.run(r, todo, t)
	case memos.Disabled:
		r.end(ending{trail: t, outcome: disabled})
	default:
		w.take(r, leaf, todo, t)
	}
}

// take goes on from each outcome of a leaf.
func (w *worker) take(r *runner, leaf memos.Ref, todo frame, t trail) {
	words, at := w.Words, leaf.Place()+1
	for range words[at-1] {
		h, after, undone := memos.Header(words[at]), t, len(w.undo)
		if h&memos.Panics != 0 {
			w.giveUp("a step panics")
			return
		}
		for _, write := range words[at+2:][:h.Writes()] {
			variable := memos.Change(write).Variable()
			w.undo = append(w.undo, memos.NewChange(int(variable), w.ids[variable]))
			w.ids[variable] = memos.Change(write).ID()
		}
		if h&memos.Raises != 0 {
			w.flags = append(w.flags[:t.flags], w.space.Memos.AsideOf(words, at).Flags...)
			after.flags = len(w.flags)
		}
		next := todo
		if h.FollowUps() > 0 {
			if next = (frame{words[at+2+h.Writes():][:h.FollowUps()], todo.next}); len(todo.actions) > 0 {
				rest := todo
				next.next = &rest
			}
		}
		w.run(r, next, after)
		for i := len(w.undo) - 1; i >= undone; i-- {
			w.ids[w.undo[i].Variable()] = w.undo[i].ID()
		}
		w.undo, at = w.undo[:undone], at+h.Size()
	}
}

// written returns the variables of the centre that differ from before.
func (w *worker) written(before []uint32) (changed mask) {
	for i, variable := range w.centre {
		if w.ids[variable] != before[i] {
			changed |= 1 << i
		}
	}
	return changed
}

// appendCentre appends the centre of the worker's vector.
func (w *worker) appendCentre(ids []uint32) []uint32 {
	for _, variable := range w.centre {
		ids = append(ids, w.ids[variable])
	}
	return ids
}

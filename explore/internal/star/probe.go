package star

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// maxLooks bounds the combinations of one node that a check is run on.
const maxLooks = 1 << 12

// probe runs the checks on every state of a node that they can tell apart.
func (w *worker) probe(sets []*set) {
	w.options = w.options[:0]
	for _, s := range sets {
		w.options = append(w.options, s.members)
	}
	for _, check := range w.checks {
		w.doing, w.looks = audit.Subject{Part: audit.AProperty, Index: check.Property}, 0
		w.look(check.Memo, w.sight)
		if !w.Budget.Halted() {
			w.probeTwins(check)
		}
	}
}

// look gives a leaf's variable each of its values when the check first reads it.
func (w *worker) look(check memos.Memo, raise func([]model.Flag)) {
	if w.looks++; w.looks > maxLooks {
		w.giveUp(fmt.Sprintf("%s reads too many combinations of servers", w.doing.Name(w.space.System)))
		return
	}
	w.resolved++
	leaf, read := w.Resolve(check, w.ids, w.doing, w.read[:0])
	w.read = read
	for _, variable := range read {
		w.expose(w.bit[variable])
	}
	if leaf == memos.Unknown {
		w.lookAtEach(check, raise, int(read[len(read)-1]))
	} else if at := leaf.Place() + 1; leaf != memos.Disabled && memos.Header(w.Words[at])&memos.Panics != 0 {
		w.giveUp("a check panics")
	} else if leaf != memos.Disabled && memos.Header(w.Words[at])&memos.Raises != 0 {
		raise(w.space.Memos.AsideOf(w.Words, at).Flags)
	}
}

func (w *worker) lookAtEach(check memos.Memo, raise func([]model.Flag), variable int) {
	at := w.leafOf[variable]
	all, place := w.options[at], slices.Index(w.leaves[at].variables, variable)
	for rest := slices.Clone(all); len(rest) > 0 && !w.Budget.Halted(); {
		id, alike := rest[0].ids[place], 0
		for i, m := range rest {
			if m.ids[place] == id {
				rest[alike], rest[i] = m, rest[alike]
				alike++
			}
		}
		w.ids[variable], w.options[at], rest = id, rest[:alike], rest[alike:]
		w.look(check, raise)
	}
	w.ids[variable], w.options[at] = memos.Unbound, all
}

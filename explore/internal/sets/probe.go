package sets

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// probe evaluates a property in every state of a node that it can tell apart.
// If one raises it, the result is not nil, and has the private values that it read there.
func (s *setSpace) probe(p *model.Property, memo *setMemo[[]setPick], ids []uint32) []setPick {
	views := slices.Clone(ids)
	for variable := range s.tables {
		if table := &s.tables[variable]; table.private != nil {
			views[variable] = table.viewsOf(ids[variable])
		}
	}
	picks, known := memo.find(views)
	if !known {
		picks = memo.file(views, s.raise(p, memo, views))
	}
	if picks == nil {
		return nil
	}
	// The values that stand for the views need not be in this node's sets.
	return s.raise(p, memo, ids)
}

func (s *setSpace) raise(p *model.Property, memo *setMemo[[]setPick], ids []uint32) []setPick {
	world := &setWorld{space: s, ids: ids}
	runner := s.system.NewRunner(world, false)
	for more := true; more && !s.budget.Halted(); more = world.odometer.Next() {
		world.picks, world.read = []setPick{}, world.read[:0]
		raised := len(runner.Run(p.Probe()).Flags) > 0
		if memo.note(world.read...); raised {
			return world.picks
		}
	}
	return nil
}

// viewsOf returns a set with the same views as the given one, each by the first value ever seen to have it.
func (t *setTable) viewsOf(set uint32) uint32 {
	if views, known := t.views[set]; known {
		return views
	}
	var firsts []uint32
	for _, value := range t.sets[set] {
		view := t.private.View(t.content(value))
		if _, known := t.alike[view]; !known {
			t.alike[view] = value
		}
		firsts = append(firsts, t.alike[view])
	}
	t.views[set] = t.setID(firsts)
	return t.views[set]
}

// distinct returns one of a set's own values for each view in it.
func (t *setTable) distinct(set uint32) []uint32 {
	if t.viewsOf(set) == set {
		return t.sets[set]
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(t.sets[set]), func(value uint32) bool {
		view := t.private.View(t.content(value))
		repeated := seen[view]
		seen[view] = true
		return repeated
	})
}

// setWorld picks a value from a set when a probe first reads it.
type setWorld struct {
	space    *setSpace
	ids      []uint32
	odometer model.Odometer
	picks    []setPick
	read     []int
}

// Load implements [model.World].
func (w *setWorld) Load(variable int) model.Content {
	w.read = append(w.read, variable)
	table := &w.space.tables[variable]
	if table.private == nil {
		return table.content(w.ids[variable])
	}
	at := slices.IndexFunc(w.picks, func(pick setPick) bool { return pick.variable == variable })
	if at < 0 {
		values := table.distinct(w.ids[variable])
		at, w.picks = len(w.picks), append(w.picks, setPick{variable, values[w.Choose(len(values))]})
	}
	return table.content(w.picks[at].value)
}

// Choose implements [model.World].
func (w *setWorld) Choose(n int) int { return w.odometer.Choose(n) }

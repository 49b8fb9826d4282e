package star

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// This file picks one state from each node on the way to a property, from the last node back.

// waypoint is one state of a node.
type waypoint struct {
	*node
	members []*member
}

// isStart reports whether start stages may still follow, so that no leaf can move yet.
func (n *node) isStart() bool { return n.parent == nil || n.via != nil && n.via.rule == none }

// waypoints returns nil if no state of last raises the property, at once or in one step.
func (w *worker) waypoints(last *node, p *model.Property) (path []waypoint) {
	holds := func(n *node) bool { return w.raises(n, p) }
	for n := last; n != nil; n = n.parent {
		next := waypoint{n, w.narrow(n, holds)}
		if next.members == nil {
			return nil
		}
		path, holds = append(path, next), func(n *node) bool { return w.leadsTo(n, next) }
	}
	slices.Reverse(path)
	return path
}

// narrow halves each set in turn, down to one state with a quality that a node has if any of its states does.
func (w *worker) narrow(n *node, holds func(*node) bool) (members []*member) {
	part := &node{centre: n.centre, sets: slices.Clone(n.sets), turn: none}
	if !holds(part) {
		return nil
	}
	for at, s := range n.sets {
		rest := s.members
		for len(rest) > 1 {
			if part.sets[at] = w.setOf(at, slices.Clone(rest[:len(rest)/2])); holds(part) {
				rest = rest[:len(rest)/2]
			} else {
				rest = rest[len(rest)/2:]
			}
		}
		part.sets[at], members = w.setOf(at, slices.Clone(rest)), append(members, rest[0])
	}
	return members
}

func (w *worker) raises(n *node, p *model.Property) bool {
	sighted := w.sighted
	defer func() { w.sighted = sighted }()
	w.sighted = slices.Clone(sighted)
	w.sighted[p.Index()].Raised = false
	w.load(n)
	w.probe(n.sets)
	for _, t := range w.rules {
		w.follow(t, 0, func(*branch, mask) { w.sight(w.raised) })
	}
	for at, s := range n.sets {
		for _, m := range s.members {
			w.moves(at, m, new(mask))
		}
		w.unbind(at)
	}
	return w.sighted[p.Index()].Raised
}

func (w *worker) leadsTo(n *node, next waypoint) (leads bool) {
	if w.load(n); next.via == nil {
		return w.covers(next)
	}
	w.follow(next.via, 0, func(*branch, mask) { leads = leads || w.covers(next) })
	return leads
}

// covers reports whether the leaves can come to a waypoint by themselves, from the centre and the sets in hand.
func (w *worker) covers(next waypoint) bool {
	if w.written(next.centre) != 0 {
		return false
	}
	for at, m := range next.members {
		s := w.held[at]
		if !next.isStart() {
			s, m = w.closed(at, s, w.outlookNow()), w.livingNow(at, m)
		}
		if !slices.Contains(s.members, m) {
			return false
		}
	}
	return true
}

func (w *worker) livingNow(at int, m *member) *member {
	defer w.unbind(at)
	return w.living(at, m, w.outlookNow())
}

package star

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// speller takes the plain transition functions from one waypoint to the next. It drops no
// message, so it also delivers the dead ones that are in the way.
type speller struct {
	*worker
	machine *model.Machine
}

// position is a state of the machine, and the run to it.
type position struct {
	state  model.State
	ids    []uint32
	before *position
	move   plain.Move
	flags  []model.Flag
}

// spell returns a run that raises a property in one of some nodes, or nil. There is
// none if the pass owes the property to a message that it should not have dropped.
func (p *pass) spell(property *model.Property, nodes []*node) *plain.Witness {
	defer func(bursting mask) { p.bursting = bursting }(p.bursting)
	p.bursting = 0
	s := speller{p.workers[0], p.space.System.NewMachine(false)}
	for _, n := range nodes {
		if p.budget.Halted() {
			break
		}
		if path := s.waypoints(n, property); path != nil {
			return s.run(path, property)
		}
	}
	return nil
}

func (s speller) run(path []waypoint, property *model.Property) *plain.Witness {
	at := &position{state: s.machine.State(), ids: s.space.Declared}
	for stage, next := range path[1:] {
		if at = s.step(at, stage, next); at == nil {
			return nil
		}
	}
	ending := plain.InState
	s.machine.Restore(at.state)
	if _, raised := s.machine.Probe(property); !raised {
		if ending, at = plain.InStep, s.raise(at, property); at == nil {
			return nil
		}
	}
	witness := &plain.Witness{Ending: ending, OverSets: true}
	for ; at.before != nil; at = at.before {
		witness.Moves = append(witness.Moves, at.move)
	}
	slices.Reverse(witness.Moves)
	return witness
}

// step goes to the next waypoint, which is that of a stage if the start is not over.
func (s speller) step(at *position, stage int, next waypoint) *position {
	covers := func(p *position) bool { s.hold(p); return s.covers(next) }
	if next.isStart() {
		return first(s.fire(at, s.space.System.Starts(), stage), covers)
	}
	if next.via != nil && !covers(at) {
		at = s.wander(at, next.via.leaf, func(p *position) *position {
			return first(s.fire(p, s.space.System.Rules(), next.via.rule), covers)
		})
	}
	for leaf := 0; at != nil && leaf < len(s.leaves); leaf++ {
		at = s.wander(at, leaf, func(p *position) *position {
			if s.hold(p); s.livingNow(leaf, s.held[leaf].members[0]) != s.livingNow(leaf, next.members[leaf]) {
				return nil
			}
			return p
		})
	}
	return at
}

// raise takes the last step.
func (s speller) raise(at *position, property *model.Property) *position {
	raised := func(p *position) bool {
		return slices.ContainsFunc(p.flags, func(f model.Flag) bool { return f.Property == property.Index() })
	}
	for leaf := none; leaf < len(s.leaves); leaf++ {
		if last := s.wander(at, leaf, func(p *position) (last *position) {
			for rule := 0; last == nil && rule < len(s.rules); rule++ {
				if s.ruleLeaf[rule] == leaf {
					last = first(s.fire(p, s.space.System.Rules(), rule), raised)
				}
			}
			return last
		}); last != nil {
			return last
		}
	}
	return nil
}

// wander searches the steps that change only one leaf, which may be none, until found returns a position.
func (s speller) wander(from *position, leaf int, found func(*position) *position) *position {
	queue, seen := []*position{from}, map[string]bool{fmt.Sprint(from.ids): true}
	for i := 0; i < min(len(queue), maxMembers) && !s.budget.Halted(); i++ {
		if goal := found(queue[i]); goal != nil || leaf == none {
			return goal
		}
		for _, rule := range s.leaves[leaf].rules {
			for _, p := range s.fire(queue[i], s.space.System.Rules(), rule) {
				if key := fmt.Sprint(p.ids); !seen[key] && s.differsOnlyAt(leaf, from, p) {
					seen[key], queue = true, append(queue, p)
				}
			}
		}
	}
	return nil
}

func (s speller) differsOnlyAt(leaf int, a, b *position) bool {
	for variable, id := range a.ids {
		if id != b.ids[variable] && s.leafOf[variable] != leaf {
			return false
		}
	}
	return true
}

// fire returns where a rule leads under each of its choices.
func (s speller) fire(from *position, rules []model.Rule, rule int) (all []*position) {
	s.machine.Restore(from.state)
	var odometer model.Odometer
	for more := true; more; more = odometer.Next() {
		firing, enabled := s.machine.Fire(rules[rule].Do, odometer.Choose)
		if !enabled {
			continue
		}
		p := &position{s.machine.State(), slices.Clone(from.ids), from, plain.Move{Rule: rule, Choices: slices.Clone(firing.Choices)}, slices.Clone(firing.Flags)}
		for _, variable := range firing.Written {
			v, err := s.space.Interner.Intern(variable, p.state[variable], model.AppendContent(nil, p.state[variable]))
			if s.budget.Fail(err); err != nil {
				return nil
			}
			p.ids[variable] = v.ID
		}
		all = append(all, p)
		s.machine.Undo()
	}
	return all
}

// hold gives the worker a position as its centre and sets.
func (s speller) hold(p *position) {
	copy(s.ids, p.ids)
	for at := range s.leaves {
		s.held[at] = s.setOf(at, []*member{s.memberOf(at)})
		s.unbind(at)
	}
}

func first(positions []*position, fits func(*position) bool) *position {
	if at := slices.IndexFunc(positions, fits); at >= 0 {
		return positions[at]
	}
	return nil
}

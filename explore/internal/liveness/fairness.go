package liveness

import (
	"encoding/binary"
	"slices"

	"github.com/regspec/regspec/explore/internal/levels"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/model"
)

// fairnessChecker decides whether a component of the state graph has a fair cycle.
//
// Fairness is owed to each server's own rules, and symmetry loses track of which
// server is which. So it unfolds the component into real states again, from one
// of them; every other unfolding is a renaming of that one.
type fairnessChecker struct {
	states   *stateGraph
	misses   func(state uint32) bool
	rules    []model.Rule
	expander *stepper.Expander
	// family is the same for rules that differ only by symmetric servers.
	family []int
}

func newFairnessChecker(g *stateGraph, misses func(uint32) bool) *fairnessChecker {
	c := &fairnessChecker{states: g, misses: misses, rules: g.Space.System.Rules(), expander: stepper.NewExpander(g.Space, g.Budget)}
	blank := func(id model.ID) model.ID {
		if slices.Contains(g.Space.Interner.Group, id) {
			return model.Server(-2)
		}
		return id
	}
	for _, rule := range c.rules {
		c.family = append(c.family, slices.IndexFunc(c.rules, func(other model.Rule) bool {
			return other.Name == rule.Name && blank(other.Actor) == blank(rule.Actor) && blank(other.Peer) == blank(rule.Peer)
		}))
	}
	return c
}

func (c *fairnessChecker) transitions(ids []uint32) []stepper.Transition {
	return c.expander.List(ids, len(c.states.Space.Starts))
}

func (c *fairnessChecker) enabled(transitions []stepper.Transition) []bool {
	enabled := make([]bool, len(c.rules))
	for _, t := range transitions {
		enabled[t.Rule] = true
	}
	return enabled
}

// starves reports, without unfolding, that some fair rule is enabled throughout
// the component and never taken in it: its family is never taken, has a member
// enabled in every state, and no step disables one.
func (c *fairnessChecker) starves(component []uint32) bool {
	starving := make([]bool, len(c.rules))
	for rule, family := range c.family {
		starving[family] = c.rules[rule].Fairness != model.Unfair
	}
	inside := func(t stepper.Transition) bool { return contains(component, c.states.node(t.Fingerprint)) }
	hopeless := func() bool { return !slices.Contains(starving, true) || c.states.Budget.Halted() }
	for _, state := range component {
		present := make([]bool, len(c.rules))
		for _, t := range c.transitions(c.states.vector(state)) {
			family := c.family[t.Rule]
			present[family] = true
			starving[family] = starving[family] && !inside(t)
		}
		for family := range starving {
			starving[family] = starving[family] && present[family]
		}
		if hopeless() {
			return false
		}
	}
	for family := range starving {
		if starving[family] && !slices.Contains(c.family[family+1:], family) {
			return true
		}
	}
	for _, state := range component {
		transitions := c.transitions(c.states.vector(state))
		before := c.enabled(transitions)
		for _, t := range transitions {
			if !inside(t) {
				continue
			}
			for rule, after := range c.enabled(c.transitions(t.Target)) {
				starving[c.family[rule]] = starving[c.family[rule]] && (after || !before[rule])
			}
		}
		if hopeless() {
			return false
		}
	}
	return true
}

// unfolding is real states of one component. Those not yet expanded have no edges.
type unfolding struct {
	graph
	moves   []plain.Move // by edge
	vectors [][]uint32
	misses  []bool
	enabled [][]bool
	index   map[string]uint32
}

func (u *unfolding) add(ids []uint32, misses bool) uint32 {
	var key []byte
	for _, id := range ids {
		key = binary.AppendUvarint(key, uint64(id))
	}
	v, known := u.index[string(key)]
	if !known {
		v = uint32(len(u.vectors))
		u.index[string(key)] = v
		u.vectors, u.misses = append(u.vectors, ids), append(u.misses, misses)
	}
	return v
}

// fairCycle unfolds in growing portions, since a fair cycle is usually near.
func (c *fairnessChecker) fairCycle(component []uint32) levels.Finding {
	if c.starves(component) {
		return levels.Finding{}
	}
	u := &unfolding{graph: graph{offsets: []int64{0}}, index: map[string]uint32{}}
	u.add(c.states.vector(component[0]), c.misses(component[0]))
	for portion := 256; u.size() < len(u.vectors) && !c.states.Budget.Halted(); portion *= 4 {
		for v := u.size(); v < min(portion, len(u.vectors)) && !c.states.Budget.Halted(); v++ {
			transitions := c.transitions(u.vectors[v])
			for _, t := range transitions {
				if state := c.states.node(t.Fingerprint); contains(component, state) {
					u.targets, u.moves = append(u.targets, u.add(t.Target, c.misses(state))), append(u.moves, t.Move)
				}
			}
			u.offsets, u.enabled = append(u.offsets, int64(len(u.targets))), append(u.enabled, c.enabled(transitions))
			u.vectors[v] = nil
		}
		whole := *u
		whole.offsets = slices.Concat(u.offsets, slices.Repeat(u.offsets[u.size():], len(u.vectors)-u.size()))
		if fair := c.fairComponent(&whole, func(uint32) bool { return true }); fair != nil {
			tail, loop := c.lasso(&whole, fair)
			return levels.Finding{Ending: plain.InLoop, State: int64(component[0]), Ordinal: -1, Tail: tail, Loop: loop}
		}
	}
	return levels.Finding{}
}

// fairComponent returns states that a fair run can stay in while it misses the goal again and again.
func (c *fairnessChecker) fairComponent(u *unfolding, keep func(uint32) bool) []uint32 {
components:
	for _, component := range u.cycles(keep, c.states.Budget.Halted) {
		if !slices.ContainsFunc(component, func(v uint32) bool { return u.misses[v] }) {
			continue
		}
		taken := u.taken(component, len(c.rules))
		var neglected []int
		for rule := range c.rules {
			if taken[rule] {
				continue
			}
			switch c.rules[rule].Fairness {
			case model.WeaklyFair:
				if !slices.ContainsFunc(component, func(v uint32) bool { return !u.enabled[v][rule] }) {
					continue components
				}
			case model.StronglyFair:
				if slices.ContainsFunc(component, func(v uint32) bool { return u.enabled[v][rule] }) {
					neglected = append(neglected, rule)
				}
			}
		}
		if len(neglected) == 0 {
			return component
		}
		// A run may still be fair by avoiding the states that enable those rules.
		inner := c.fairComponent(u, func(v uint32) bool {
			return contains(component, v) && !slices.ContainsFunc(neglected, func(rule int) bool { return u.enabled[v][rule] })
		})
		if inner != nil {
			return inner
		}
	}
	return nil
}

func (u *unfolding) taken(component []uint32, rules int) []bool {
	taken := make([]bool, rules)
	for _, v := range component {
		for edge := u.offsets[v]; edge < u.offsets[v+1]; edge++ {
			if rule := u.moves[edge].Rule; !taken[rule] {
				taken[rule] = contains(component, u.targets[edge])
			}
		}
	}
	return taken
}

// lasso returns moves from the unfolding's first state into a fair component and
// round it, and the index of the move at which the loop starts.
func (c *fairnessChecker) lasso(u *unfolding, component []uint32) ([]plain.Move, int) {
	entry := component[0]
	arrives := func(edge int64) bool { return u.targets[edge] == entry }
	var stem, loop []int64
	if entry != 0 {
		stem = u.shortestPath(0, func(uint32) bool { return true }, arrives)
	}
	at := entry
	extend := func(wanted func(edge int64) bool) {
		loop = append(loop, u.shortestPath(at, func(v uint32) bool { return contains(component, v) }, wanted)...)
		at = u.targets[loop[len(loop)-1]]
	}
	require := func(wanted func(edge int64) bool) {
		if !slices.ContainsFunc(loop, wanted) {
			extend(wanted)
		}
	}
	require(func(edge int64) bool { return u.misses[u.targets[edge]] })
	taken := u.taken(component, len(c.rules))
	for rule := range c.rules {
		switch fairness := c.rules[rule].Fairness; {
		case fairness == model.WeaklyFair:
			require(func(edge int64) bool { return u.moves[edge].Rule == rule || !u.enabled[u.targets[edge]][rule] })
		case fairness == model.StronglyFair && taken[rule]:
			require(func(edge int64) bool { return u.moves[edge].Rule == rule })
		}
	}
	if at != entry {
		extend(arrives)
	}
	var moves []plain.Move
	for _, edge := range slices.Concat(stem, loop) {
		moves = append(moves, u.moves[edge])
	}
	return moves, len(stem)
}

// Package sets searches a system that runs in lockstep, with a set of values for each private variable.
package sets

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Search searches a system that runs in lockstep, with a set of values for each private variable.
func Search(sys *model.System, lockstep model.Lockstep, selected plain.Selection, thorough bool, b *limits.Budget) (*plain.Report, error) {
	if len(sys.Starts()) > 0 {
		return nil, errors.New("a search over sets of local states needs a single initial state")
	}
	if rules := sys.Rules(); len(rules) != 1 || rules[0].String() != lockstep.Rule {
		return nil, fmt.Errorf("a search over sets of local states needs a system whose one rule is %q", lockstep.Rule)
	}
	s := &setSearch{setSpace: newSetSpace(sys, lockstep, thorough, b), named: selected.Named, index: map[string]struct{}{}}
	for _, p := range selected.Properties {
		if p.Kind() != model.Safety && p.Kind() != model.Reachability {
			return nil, fmt.Errorf("a search over sets of local states judges only safety and reachability, and %q is neither", p.Name())
		}
		s.watched = append(s.watched, &setWatch{property: p})
	}
	root, err := s.root()
	if err != nil {
		return nil, err
	}
	return s.conclude(s.run(root))
}

type setSearch struct {
	*setSpace
	// watched has the properties that were named, and then their attachments.
	watched     []*setWatch
	named       int
	nodes       []setNode
	index       map[string]struct{}
	key         []byte
	transitions int64
}

// setNode is a node's numbers, packed, and the node from which it was first reached.
type setNode struct {
	key           string
	parent, depth int32
}

// setWatch is what is known of a property.
type setWatch struct {
	property *model.Property
	probes   setMemo[[]setPick]
	raised   bool
	// It is raised in node if picks is not nil, and otherwise by a step from there.
	node  int32
	picks []setPick
}

// run reports whether it reached every node.
func (s *setSearch) run(root []uint32) bool {
	s.visit(root, setNode{parent: -1})
	for at := int32(0); int(at) < len(s.nodes); at++ {
		if s.decided() || s.budget.Halted() {
			return false
		}
		from := s.nodes[at]
		s.budget.Depth.Store(int64(from.depth))
		s.successors(unpackNode(from.key), func(next []uint32, path []*setBranch) bool {
			s.transitions++
			for _, w := range s.watched {
				if !w.raised && raisedOn(path, w.property) {
					w.raised, w.node = true, at
				}
			}
			s.visit(next, setNode{parent: at, depth: from.depth + 1})
			return true
		})
	}
	return true
}

func (s *setSearch) decided() bool {
	return s.named > 0 && !slices.ContainsFunc(s.watched[:s.named], func(w *setWatch) bool { return !w.raised })
}

func (s *setSearch) visit(ids []uint32, node setNode) {
	s.key = packNode(s.key[:0], ids)
	if _, seen := s.index[string(s.key)]; seen {
		return
	}
	node.key = string(s.key)
	s.index[node.key], s.nodes = struct{}{}, append(s.nodes, node)
	s.budget.Count(1)
	for _, w := range s.watched {
		if !w.raised && w.property.Probe() != nil {
			w.picks = s.probe(w.property, &w.probes, ids)
			w.raised, w.node = w.picks != nil, int32(len(s.nodes)-1)
		}
	}
}

func (s *setSearch) conclude(exhausted bool) (*plain.Report, error) {
	r := &plain.Report{
		OverSets: true,
		States:   int64(len(s.nodes)), Transitions: s.transitions, Depth: int(s.budget.Depth.Load()), Coverage: s.coverage,
		Work: s.runs + s.transitions/4, Reductions: []string{"a set of local states for each process"},
		Audited: plain.Audited{Steps: s.purity.Steps, Repeated: s.purity.Audited},
		Stages:  len(s.stages),
	}
	var err error
	if r.Stopped, err = s.budget.Why(); err == nil && r.Stopped == "" {
		r.Exhausted, err = exhausted, s.interner.CheckAllUnchanged()
	}
	if err != nil {
		return nil, err
	}
	// The search's own budget may have ended.
	s.budget = limits.New(0, 0)
	for i, w := range s.watched {
		seen := plain.Sighted{Raised: w.raised}
		if i < s.named && w.raised {
			seen.Witness = s.witness(w)
		}
		r.Sightings = append(r.Sightings, seen)
	}
	return r, nil
}

// witness follows the nodes back, choosing one value of each set as it goes.
func (s *setSearch) witness(w *setWatch) *plain.Witness {
	run := &plain.Witness{Ending: plain.InState}
	wanted := map[int]uint32{}
	for _, pick := range w.picks {
		wanted[pick.variable] = pick.value
	}
	back := func(from int32, accept func(next []uint32, path []*setBranch) bool) {
		ids := unpackNode(s.nodes[from].key)
		var found []*setBranch
		s.successors(slices.Clone(ids), func(next []uint32, path []*setBranch) bool {
			if accept(next, path) {
				found = slices.Clone(path)
			}
			return found == nil
		})
		run.Moves = append(run.Moves, plain.Move{Choices: s.choicesFor(ids, found, wanted)})
	}
	if w.picks == nil {
		run.Ending = plain.InStep
		back(w.node, func(_ []uint32, path []*setBranch) bool { return raisedOn(path, w.property) })
	}
	for node := s.nodes[w.node]; node.parent >= 0; node = s.nodes[node.parent] {
		back(node.parent, func(next []uint32, _ []*setBranch) bool { return string(packNode(nil, next)) == node.key })
	}
	slices.Reverse(run.Moves)
	return run
}

func raisedOn(path []*setBranch, p *model.Property) bool {
	return slices.ContainsFunc(path, func(b *setBranch) bool { return slices.Contains(b.flags, p.Index()) })
}

func packNode(key []byte, ids []uint32) []byte {
	for _, id := range ids {
		key = binary.AppendUvarint(key, uint64(id))
	}
	return key
}

func unpackNode(key string) []uint32 {
	var ids []uint32
	for rest := []byte(key); len(rest) > 0; {
		id, size := binary.Uvarint(rest)
		ids, rest = append(ids, uint32(id)), rest[size:]
	}
	return ids
}

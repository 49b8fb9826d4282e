package sets

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/model"
)

// setSpace computes the successors of the nodes of a search over sets. A node is a
// number for each variable: of a value if it is shared, and of a set if it is private.
type setSpace struct {
	system *model.System
	// Once the budget has ended, successors are missed.
	budget   *limits.Budget
	interner *intern.Tables
	purity   *audit.Purity
	runs     int64
	machine  *model.Machine
	tables   []setTable
	stages   []setStage
	effects  map[string]*setEffect
	coverage model.Coverage
	scratch  []byte
}

// setTable numbers the values of one variable and, if it is private, their sets.
type setTable struct {
	private *model.Private
	content func(id uint32) model.Content
	setIDs  map[string]uint32
	sets    [][]uint32
	// views has, by set, the set with one value for each view in it. alike has that value by view.
	views map[uint32]uint32
	alike map[string]uint32
}

// setStage remembers what a stage does to one private value, and to a set of them.
type setStage struct {
	model.Stage
	number   int
	moves    setMemo[[]setMove]
	branches setMemo[[]setBranch]
}

// setEffect is all that a stage does outside its private variable. Equal ones are the same pointer.
type setEffect struct {
	order  int
	writes []setPick
	flags  []int
}

// setPick is a variable with the number of a value.
type setPick struct {
	variable int
	value    uint32
}

// setMove is an effect with the private value that it leaves, and setBranch one with the set of all such values.
type (
	setMove struct {
		*setEffect
		value uint32
	}
	setBranch struct {
		*setEffect
		set uint32
	}
)

// setMemo files results under the numbers of every variable that its code has ever read.
type setMemo[T any] struct {
	read    []int
	results map[string]T
	key     []byte
}

func (m *setMemo[T]) keyOf(ids []uint32) []byte {
	m.key = m.key[:0]
	for _, variable := range m.read {
		m.key = binary.AppendUvarint(m.key, uint64(ids[variable]))
	}
	return m.key
}

func (m *setMemo[T]) find(ids []uint32) (T, bool) {
	result, known := m.results[string(m.keyOf(ids))]
	return result, known
}

func (m *setMemo[T]) note(read ...int) {
	for _, variable := range read {
		if !slices.Contains(m.read, variable) {
			m.read, m.results = append(m.read, variable), nil
		}
	}
}

func (m *setMemo[T]) file(ids []uint32, result T) T {
	if m.results == nil {
		m.results = map[string]T{}
	}
	m.results[string(m.keyOf(ids))] = result
	return result
}

func newSetSpace(sys *model.System, lockstep model.Lockstep, thorough bool, b *limits.Budget) *setSpace {
	s := &setSpace{
		system: sys, budget: b, interner: intern.New(sys, nil), purity: audit.NewPurity(thorough),
		machine: sys.NewMachine(false), effects: map[string]*setEffect{}, coverage: model.Coverage{},
	}
	for variable := range sys.Declared() {
		s.tables = append(s.tables, setTable{
			content: func(id uint32) model.Content { return s.interner.Value(variable, id).Content },
			setIDs:  map[string]uint32{}, views: map[uint32]uint32{}, alike: map[string]uint32{},
		})
	}
	for _, stage := range lockstep.Stages {
		if s.stages = append(s.stages, setStage{Stage: stage, number: len(s.stages)}); stage.Private != nil {
			s.tables[stage.Private.Variable].private = stage.Private
		}
	}
	return s
}

func (s *setSpace) root() ([]uint32, error) {
	ids, err := s.interner.InternDeclared()
	for variable, id := range ids {
		if table := &s.tables[variable]; table.private != nil {
			ids[variable] = table.setID([]uint32{id})
		}
	}
	return ids, err
}

// valueID numbers a content that a stage puts in the place of the old-th.
func (s *setSpace) valueID(variable int, old uint32, content model.Content) uint32 {
	s.scratch = model.AppendContent(s.scratch[:0], content)
	v, err := s.interner.Replace(variable, s.interner.Value(variable, old), content, s.scratch)
	if s.budget.Fail(err); err != nil {
		return old
	}
	return v.ID
}

func (t *setTable) setID(values []uint32) uint32 {
	slices.Sort(values)
	values = slices.Compact(values)
	key := string(packNode(nil, values))
	id, known := t.setIDs[key]
	if !known {
		id = uint32(len(t.sets))
		t.setIDs[key], t.sets = id, append(t.sets, slices.Clone(values))
	}
	return id
}

// successors passes each successor of a node to visit, with the branch that each
// stage took, until visit returns false. It uses ids as scratch.
func (s *setSpace) successors(ids []uint32, visit func(next []uint32, path []*setBranch) bool) {
	path := make([]*setBranch, len(s.stages))
	var from func(stage int, ids []uint32) bool
	from = func(stage int, ids []uint32) bool {
		if s.budget.Halted() {
			return false
		}
		if stage == len(s.stages) {
			return visit(ids, path)
		}
		branches := s.branches(&s.stages[stage], ids)
		for i := range branches {
			next := ids
			if i < len(branches)-1 {
				next = slices.Clone(ids)
			}
			path[stage] = &branches[i]
			if s.stages[stage].take(path[stage], next); !from(stage+1, next) {
				return false
			}
		}
		return true
	}
	from(0, ids)
}

func (st *setStage) take(branch *setBranch, ids []uint32) {
	for _, write := range branch.writes {
		ids[write.variable] = write.value
	}
	if st.Private != nil {
		ids[st.Private.Variable] = branch.set
	}
}

// eachMember passes on the node with each single value in place of the stage's set.
func (s *setSpace) eachMember(st *setStage, ids []uint32, visit func(single []uint32)) {
	if st.Private == nil {
		visit(ids)
		return
	}
	single, variable := slices.Clone(ids), st.Private.Variable
	for _, single[variable] = range s.tables[variable].sets[ids[variable]] {
		visit(single)
	}
}

func (s *setSpace) branches(st *setStage, ids []uint32) []setBranch {
	if branches, known := st.branches.find(ids); known {
		return branches
	}
	reached := map[*setEffect][]uint32{}
	s.eachMember(st, ids, func(single []uint32) {
		for _, move := range s.moves(st, single) {
			reached[move.setEffect] = append(reached[move.setEffect], move.value)
		}
	})
	if s.budget.Halted() {
		return nil
	}
	var branches []setBranch
	for _, effect := range slices.SortedFunc(maps.Keys(reached), func(a, b *setEffect) int { return a.order - b.order }) {
		branch := setBranch{setEffect: effect}
		if st.Private != nil {
			branch.set = s.tables[st.Private.Variable].setID(reached[effect])
		}
		branches = append(branches, branch)
	}
	st.branches.note(st.moves.read...)
	return st.branches.file(ids, branches)
}

func (s *setSpace) moves(st *setStage, single []uint32) []setMove {
	if moves, known := st.moves.find(single); known {
		return moves
	}
	var moves []setMove
	kind, before := uint64(st.number), s.runs
	s.fireAll(st, single, func(move setMove, firing *model.Firing) {
		moves, kind = append(moves, move), kind|1<<(32+len(firing.Lines)%32)
		s.coverage.Add(firing.Lines)
	})
	if s.auditPurity(st, single, moves, kind, s.runs-before); st.Private == nil || s.budget.Halted() {
		return moves
	}
	st.moves.note(st.Private.Variable)
	return st.moves.file(single, slices.Clip(moves))
}

func (s *setSpace) auditPurity(st *setStage, single []uint32, first []setMove, kind uint64, cost int64) {
	repeats, _ := s.purity.Repeats(kind, len(first) > 0, cost, s.runs)
	defer func(runs int64) { s.runs = runs }(s.runs)
	for i := range repeats {
		var again []setMove
		s.fireAll(st, single, func(move setMove, _ *model.Firing) { again = append(again, move) })
		for _, variable := range st.moves.read {
			if i == 0 {
				s.budget.Fail(s.interner.CheckUnchanged(variable, s.interner.Value(variable, single[variable])))
			}
		}
		if !slices.Equal(first, again) {
			s.budget.Fail(audit.Impure(fmt.Sprintf("stage %d of %s", st.number+1, audit.Subject{Part: audit.ARule}.Name(s.system))))
		}
	}
}

// fireAll runs a stage's real code under every sequence of choices.
func (s *setSpace) fireAll(st *setStage, single []uint32, visit func(setMove, *model.Firing)) {
	state := make(model.State, len(single))
	for variable, id := range single {
		// Another process's private variable stays nil, so that a stage that reads it fails.
		if table := &s.tables[variable]; table.private == nil || table.private == st.Private {
			state[variable] = table.content(id)
		}
	}
	s.machine.Restore(state)
	var odometer model.Odometer
	for more := true; more && !s.budget.Halted(); more = odometer.Next() {
		s.runs++
		firing, enabled := s.machine.Fire(st.Do, odometer.Choose)
		if st.moves.note(firing.Read...); enabled {
			visit(s.moveOf(st, single, firing), firing)
			s.machine.Undo()
		}
	}
}

func (s *setSpace) moveOf(st *setStage, single []uint32, firing *model.Firing) (move setMove) {
	if st.Private != nil {
		move.value = single[st.Private.Variable]
	}
	var effect setEffect
	var key []byte
	slices.Sort(firing.Written)
	for _, variable := range slices.Compact(firing.Written) {
		private := s.tables[variable].private
		if private != nil && private != st.Private {
			panic(fmt.Sprintf("stage %d writes %s, which is private to another", st.number+1, s.system.VarName(variable)))
		}
		id := s.valueID(variable, single[variable], s.machine.Content(variable))
		if private != nil {
			move.value = id
			continue
		}
		effect.writes, key = append(effect.writes, setPick{variable, id}), packNode(key, []uint32{uint32(2 * variable), id})
	}
	for _, flag := range firing.Flags {
		effect.flags, key = append(effect.flags, flag.Property), packNode(key, []uint32{uint32(2*flag.Property + 1)})
	}
	if move.setEffect = s.effects[string(key)]; move.setEffect == nil {
		move.setEffect = &setEffect{len(s.effects), effect.writes, effect.flags}
		s.effects[string(key)] = move.setEffect
	}
	return move
}

// choicesFor returns choices by which the rule takes a path from a node and
// leaves the wanted private values. It changes wanted to the values that this needs before.
func (s *setSpace) choicesFor(ids []uint32, path []*setBranch, wanted map[int]uint32) []int {
	before := make([][]uint32, len(path))
	for i, branch := range path {
		before[i] = slices.Clone(ids)
		s.stages[i].take(branch, ids)
	}
	var choices []int
	for i, branch := range slices.Backward(path) {
		st, found := &s.stages[i], false
		variable := -1
		if st.Private != nil {
			variable = st.Private.Variable
		}
		want, particular := wanted[variable]
		s.eachMember(st, before[i], func(single []uint32) {
			if found {
				return
			}
			s.fireAll(st, single, func(move setMove, firing *model.Firing) {
				if !found && move.setEffect == branch.setEffect && (!particular || move.value == want) {
					if found, choices = true, slices.Concat(firing.Choices, choices); variable >= 0 {
						wanted[variable] = single[variable]
					}
				}
			})
		})
	}
	return choices
}

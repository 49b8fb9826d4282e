package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// settings say how a system is compiled.
type settings struct {
	symmetric, exact bool
	// thorough audits every step, and trusting none: it is for the search that is itself an audit.
	thorough, trusting bool
	// maxRuns, if positive, ends the search once a worker has run so much code.
	maxRuns int64
}

// space is a system compiled for search: what all workers share to compute successors.
type space struct {
	settings
	system   *model.System
	interner *interner
	memos    *memos
	starts   []memo
	rules    []memo
	// These are by rule, and selected by property.
	fair, fault []bool
	selected    []bool
	declared    []uint32
	store       *exactStore
}

// newSpace compiles a system, for a search that watches some of its properties.
func newSpace(sys *model.System, properties []*model.Property, with settings) (*space, error) {
	group := sys.SymmetricServers()
	if with.symmetric = with.symmetric && len(group) > 1; !with.symmetric {
		group = nil
	}
	sp := &space{settings: with, system: sys, interner: newInterner(sys, group), memos: newMemos(), selected: make([]bool, len(sys.Properties()))}
	if with.exact {
		sp.store = &exactStore{}
	}
	for _, p := range properties {
		sp.selected[p.Index()] = true
	}
	for _, start := range sys.Starts() {
		sp.starts = append(sp.starts, sp.memos.add(model.ActionFunc(start.Do)))
	}
	for _, rule := range sys.Rules() {
		sp.rules = append(sp.rules, sp.memos.add(model.ActionFunc(rule.Do)))
		sp.fair, sp.fault = append(sp.fair, rule.Fairness != model.Unfair), append(sp.fault, rule.Fault)
	}
	var err error
	if sp.declared, err = sp.interner.internDeclared(); err != nil || !with.symmetric {
		return sp, err
	}
	return sp, newSymmetry(sys, false, nil).startsAlike()
}

// checkUnchanged reports a value or a task's argument that some step has changed in place.
func (sp *space) checkUnchanged() error {
	if err := sp.interner.checkAllUnchanged(); err != nil {
		return err
	}
	if argument := sp.memos.changedArgument(); argument != nil {
		return errors.New(changedArgument(argument))
	}
	return nil
}

func changedArgument(argument model.Content) string {
	return fmt.Sprintf("a message or a task's argument was changed in place, and is now %s: %s", model.DescribeContent(argument), copyFirst)
}

// rulesAt returns what runs on the states of a level: first one start stage a level, then the rules.
func (sp *space) rulesAt(level int) []memo {
	if level < len(sp.starts) {
		return sp.starts[level : level+1]
	}
	return sp.rules
}

// saltAt keeps the half-chosen states of a start level apart from all others,
// and a server that has had a stage apart from one that has not.
func (sp *space) saltAt(level int) (global uint64, columns []uint64) {
	const levelSalt, stageSalt = 0x6c6576656c, 0x7374616765
	group := sp.interner.group
	columns = make([]uint64, len(group))
	if level >= len(sp.starts) {
		return 0, columns
	}
	for _, start := range sp.system.Starts()[:level] {
		if at := slices.Index(group, start.Actor); at >= 0 {
			columns[at] += model.Mix(stageSalt, 0)
		}
	}
	return model.Mix(levelSalt, uint64(level)), columns
}

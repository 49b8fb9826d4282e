// Package stepper computes the successors of a state: from the memos where they have
// the answer, and else by running and auditing the code.
package stepper

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// Settings say how a system is compiled.
type Settings struct {
	Symmetric, Exact bool
	// Thorough audits every step, and trusting none: it is for the search that is itself an audit.
	Thorough, Trusting bool
	// OverSets lets the memos grow freely, since one state there stands for many.
	OverSets bool
	// MaxRuns, if positive, ends the search once a worker has run so much code.
	MaxRuns int64
}

// Space is a system compiled for search: what all workers share to compute successors.
type Space struct {
	Settings
	System   *model.System
	Interner *intern.Tables
	Memos    *memos.Table
	Starts   []memos.Memo
	Rules    []memos.Memo
	// These are by rule, and selected by property.
	fair, fault []bool
	selected    []bool
	Declared    []uint32
	// Peeked is set once a rule or a check has looked into a channel.
	Peeked atomic.Bool
	store  *intern.ExactStore
	// twins are by property, and views by a twin's memo.
	twins [][]Twin
	views map[memos.Memo]*view
}

// NewSpace compiles a system, for a search that watches some of its properties.
func NewSpace(sys *model.System, properties []*model.Property, with Settings) (*Space, error) {
	group := sys.SymmetricServers()
	if with.Symmetric = with.Symmetric && len(group) > 1; !with.Symmetric {
		group = nil
	}
	sp := &Space{Settings: with, System: sys, Interner: intern.New(sys, group), Memos: memos.New(), selected: make([]bool, len(sys.Properties()))}
	if with.Exact {
		sp.store = &intern.ExactStore{}
	}
	for _, p := range properties {
		sp.selected[p.Index()] = true
	}
	for _, start := range sys.Starts() {
		sp.Starts = append(sp.Starts, sp.Memos.Add(model.ActionFunc(start.Do)))
	}
	for _, rule := range sys.Rules() {
		sp.Rules = append(sp.Rules, sp.Memos.Add(model.ActionFunc(rule.Do)))
		sp.fair, sp.fault = append(sp.fair, rule.Fairness != model.Unfair), append(sp.fault, rule.Fault)
	}
	var err error
	if sp.Declared, err = sp.Interner.InternDeclared(); err != nil || !with.Symmetric {
		return sp, err
	}
	symmetry := audit.NewSymmetry(sys, false, nil)
	if with.Thorough || with.OverSets {
		sp.addTwins(properties, symmetry)
	}
	return sp, symmetry.StartsAlike()
}

// CheckUnchanged reports a value or a task's argument that some step has changed in place.
func (sp *Space) CheckUnchanged() error {
	if err := sp.Interner.CheckAllUnchanged(); err != nil {
		return err
	}
	if argument := sp.Memos.ChangedArgument(); argument != nil {
		return errors.New(changedArgument(argument))
	}
	return nil
}

func changedArgument(argument model.Content) string {
	return fmt.Sprintf("a message or a task's argument was changed in place, and is now %s: %s", model.DescribeContent(argument), audit.CopyFirst)
}

// RulesAt returns what runs on the states of a level: first one start stage a level, then the rules.
func (sp *Space) RulesAt(level int) []memos.Memo {
	if level < len(sp.Starts) {
		return sp.Starts[level : level+1]
	}
	return sp.Rules
}

// saltAt keeps the half-chosen states of a start level apart from all others,
// and a server that has had a stage apart from one that has not.
func (sp *Space) saltAt(level int) (global uint64, columns []uint64) {
	const levelSalt, stageSalt = 0x6c6576656c, 0x7374616765
	group := sp.Interner.Group
	columns = make([]uint64, len(group))
	if level >= len(sp.Starts) {
		return 0, columns
	}
	for _, start := range sp.System.Starts()[:level] {
		if at := slices.Index(group, start.Actor); at >= 0 {
			columns[at] += model.Mix(stageSalt, 0)
		}
	}
	return model.Mix(levelSalt, uint64(level)), columns
}

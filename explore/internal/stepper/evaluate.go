package stepper

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// evaluator runs an action's real code, under every sequence of choices, when
// its memo has no answer.
type evaluator struct {
	Space  *Space
	Budget *limits.Budget
	ids    []uint32
	// Words is this worker's view of the memos.
	Words    []uint64
	runner   *model.Runner
	odometer model.Odometer
	read     []int32
	wasRead  []bool
	key      []byte
	lines    []model.Line
	Coverage model.Coverage
	// doing is the step or check that the action is part of.
	doing audit.Subject
	// runs counts the code run, and traversed the transitions taken.
	runs, Traversed int64
	// kind sums up the path that the last action took: its lines, and what it wrote, called and raised.
	kind       uint64
	purity     *audit.Purity
	recalls    []recalled
	recallCost int64
	// news is how new the step in hand is.
	news news
	// metPanic is set once code has panicked, which the search will report.
	metPanic bool
	// metUnbound is set while the action in hand has read a variable that has no value.
	metUnbound bool
	// view is set while the action in hand is a twin.
	view *view
}

type news uint8

const (
	allRemembered news = iota
	ranCode
	firstOfItsKind
)

// Load implements [model.World].
func (e *evaluator) Load(variable int) model.Content {
	if e.view != nil {
		source := e.view.source[variable]
		return e.view.Content(source, e.look(source).Content)
	}
	return e.look(variable).Content
}

func (e *evaluator) look(variable int) *intern.Value {
	if !e.wasRead[variable] {
		e.wasRead[variable] = true
		e.read = append(e.read, int32(variable))
	}
	if e.ids[variable] == memos.Unbound {
		e.metUnbound = true
		panic(unbound{})
	}
	return e.Space.Interner.Value(variable, e.ids[variable])
}

// Choose implements [model.World].
func (e *evaluator) Choose(n int) int { return e.odometer.Choose(n) }

// Work returns what the worker has done, in runs.
func (e *evaluator) Work() int64 { return audit.Work(e.runs, e.Traversed) }

// A memo that grows nearly as fast as the search is never asked twice, so it
// stops growing past this many paths plus one for every few states.
const (
	freePaths     = 1 << 18
	statesPerPath = 8
)

// evaluate returns the leaf of an action in the current state.
func (e *evaluator) evaluate(m memos.Memo) memos.Ref {
	var act *memos.Action
	e.Words, act = e.Space.Memos.Current(m)
	if leaf := memos.Find(e.Words, m, e.ids); leaf != memos.Unknown {
		return leaf
	}
	return e.run(m, act)
}

// run runs an action's code in the current state, and remembers what it does.
func (e *evaluator) run(m memos.Memo, act *memos.Action) memos.Ref {
	before := e.runs
	view := e.Space.views[m]
	e.view = view
	outcomes := e.outcomes(act.Code)
	if e.view = nil; e.metUnbound {
		return memos.Unknown
	}
	if e.purity != nil && view == nil && !slices.ContainsFunc(outcomes, memos.Outcome.IsPanic) {
		e.auditPurity(act, outcomes, e.runs-before)
	}
	// A halt cuts the list of outcomes short, and a trace may yet be rebuilt from the memos.
	if e.Budget.Halted() {
		return memos.Disabled
	}
	paths := freePaths + e.Budget.States.Load()/statesPerPath
	if e.Space.OverSets {
		paths = math.MaxInt64
	}
	leaf, words, fresh, err := e.Space.Memos.Remember(m, e.read, e.ids, outcomes, paths)
	if e.Words = words; fresh && view == nil {
		e.Coverage.Add(e.lines)
	}
	if errors.Is(err, memos.ErrReadsDiffer) {
		err = audit.Impure(e.doing.Name(e.Space.System))
	}
	e.Budget.Fail(err)
	return leaf
}

// Past this many outcomes, looking for a repeat costs more than the repeat does.
const maxCompared = 256

func (e *evaluator) outcomes(action model.Action) []memos.Outcome {
	for _, variable := range e.read {
		e.wasRead[variable] = false
	}
	e.read, e.lines, e.kind = e.read[:0], e.lines[:0], 0
	var outcomes []memos.Outcome
	for more, run := true, e.runner.Run; more; more, run = e.odometer.Next(), e.runner.Rerun {
		if e.runs++; e.runs == e.Space.MaxRuns {
			e.Budget.Exhaust("the allowance was used up")
		}
		if e.Budget.Halted() || e.metUnbound {
			e.odometer = model.Odometer{}
			break
		}
		o, enabled := e.runOnce(run, action)
		if enabled && !slices.ContainsFunc(outcomes[:min(len(outcomes), maxCompared)], o.Equals) {
			o.Choices = slices.Clone(e.odometer.Taken())
			outcomes = append(outcomes, o)
		}
		// A panic ends the search, and code that ran out of fuel has no end of further choices.
		if o.IsPanic() {
			e.odometer, e.metPanic = model.Odometer{}, true
			return outcomes[len(outcomes)-1:]
		}
	}
	return outcomes
}

func (e *evaluator) runOnce(run func(model.Action) *model.Effect, action model.Action) (o memos.Outcome, enabled bool) {
	defer func() {
		if cause := recover(); cause != nil && !e.metUnbound {
			o, enabled = memos.Outcome{Aside: memos.Aside{Flags: []model.Flag{{Property: memos.PanicProperty, Why: model.Explain(cause)}}}}, true
		}
	}()
	effect := run(action)
	if effect.Peeked && e.doing.Part != audit.AStart {
		e.Space.Peeked.Store(true)
	}
	if effect.Disabled {
		return o, false
	}
	// Each part sets one bit, so that a kind does not depend on how often or in what order it occurs.
	mark := func(part, number int) { e.kind |= 1 << (uint64(part+4*number) * 0x9e3779b97f4a7c15 >> 58) }
	for _, assignment := range effect.Writes {
		old := e.look(assignment.Variable)
		e.key = model.AppendContent(e.key[:0], assignment.Content)
		v, err := e.Space.Interner.Replace(assignment.Variable, old, assignment.Content, e.key)
		if err != nil {
			e.blame(err)
			return o, false
		}
		if v != old {
			o.Writes, o.Global = append(o.Writes, memos.NewChange(assignment.Variable, v.ID)), o.Global+v.Hash-old.Hash
			o.Terms = addTerms(addTerms(o.Terms, v.Terms, 1), old.Terms, ^uint64(0))
			mark(0, assignment.Variable)
		}
	}
	o.Terms = slices.DeleteFunc(o.Terms, func(t intern.Term) bool { return t.Hash == 0 })
	for _, followUp := range effect.FollowUps {
		e.key = memos.TaskKey(e.key[:0], followUp)
		m, changed := e.Space.Memos.AddTask(followUp, e.key)
		if changed != "" {
			e.blame(intern.ConstChanged(changed))
		}
		o.FollowUps = append(o.FollowUps, m)
		mark(1, followUp.Task())
	}
	for _, flag := range effect.Flags {
		if e.Space.selected[flag.Property] {
			o.Flags = append(o.Flags, flag)
			mark(2, flag.Property)
		}
	}
	mark(3, len(effect.Lines))
	e.lines = append(e.lines, effect.Lines...)
	return o, true
}

func (e *evaluator) blame(err error) {
	if err != nil {
		e.Budget.Fail(fmt.Errorf("in %s, %w", e.doing.Name(e.Space.System), err))
	}
}

func addTerms(sums, terms []intern.Term, factor uint64) []intern.Term {
	for _, t := range terms {
		if at := slices.IndexFunc(sums, func(sum intern.Term) bool { return sum.Slot == t.Slot }); at >= 0 {
			sums[at].Hash += factor * t.Hash
		} else {
			sums = append(sums, intern.Term{Slot: t.Slot, Hash: factor * t.Hash})
		}
	}
	return sums
}

// auditPurity catches an action that changed what it read, that does something
// else when run again, or that acts on a hint which is false of this state.
func (e *evaluator) auditPurity(act *memos.Action, first []memos.Outcome, cost int64) {
	repeats, isFirst := e.purity.Repeats(model.Mix(uint64(act.Family), e.kind), len(first) > 0, cost+int64(len(e.read))/4, e.Work())
	if e.news = max(e.news, ranCode); isFirst {
		e.news = firstOfItsKind
	}
	if e.keepForTheEnd(act.Code, first, cost, isFirst); repeats == 0 {
		return
	}
	for _, variable := range e.read {
		e.blame(e.Space.Interner.CheckUnchanged(int(variable), e.look(int(variable))))
	}
	if act.Changed() {
		e.blame(errors.New(changedArgument(act.Argument)))
	}
	runs := e.runs
	for i := 0; i < repeats && !e.Budget.Halted(); i++ {
		e.runner.Careful(i == 0)
		again := e.outcomes(act.Code)
		switch e.runner.Careful(false); {
		case len(again) == 1 && again[0].IsPanic():
			e.blame(audit.WrongHint(again[0].Flags[0].Why))
		case !slices.EqualFunc(first, again, memos.Outcome.Equals):
			e.Budget.Fail(audit.Impure(e.doing.Name(e.Space.System)))
		}
	}
	e.runs = runs
}

package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// evaluator runs an action's real code, under every sequence of choices, when
// its memo has no answer.
type evaluator struct {
	space  *space
	budget *budget
	ids    []uint32
	// words is this worker's view of the memos.
	words    []uint64
	runner   *model.Runner
	odometer model.Odometer
	read     []int32
	wasRead  []bool
	key      []byte
	lines    []model.Line
	coverage model.Coverage
	// doing is the step or check that the action is part of.
	doing subject
	// runs counts the code run, and traversed the transitions taken.
	runs, traversed int64
	// kind sums up the path that the last action took: its lines, and what it wrote, called and raised.
	kind   uint64
	purity *purity
	// news is how new the step in hand is.
	news news
	// metPanic is set once code has panicked, which the search will report.
	metPanic bool
}

type news uint8

const (
	allRemembered news = iota
	ranCode
	firstOfItsKind
)

// Load implements [model.World].
func (e *evaluator) Load(variable int) model.Content { return e.look(variable).content }

func (e *evaluator) look(variable int) *value {
	if !e.wasRead[variable] {
		e.wasRead[variable] = true
		e.read = append(e.read, int32(variable))
	}
	return e.space.interner.value(variable, e.ids[variable])
}

// Choose implements [model.World].
func (e *evaluator) Choose(n int) int { return e.odometer.Choose(n) }

// work returns what the worker has done, in runs.
func (e *evaluator) work() int64 { return work(e.runs, e.traversed) }

// A memo that grows nearly as fast as the search is never asked twice, so it
// stops growing past this many paths plus one for every few states.
const (
	freePaths     = 1 << 18
	statesPerPath = 8
)

// evaluate returns the leaf of an action in the current state.
func (e *evaluator) evaluate(m memo) ref {
	var act *action
	e.words, act = e.space.memos.current(m)
	if leaf := find(e.words, m, e.ids); leaf != unknown {
		return leaf
	}
	before := e.runs
	outcomes := e.outcomes(act.code)
	if e.purity != nil && !slices.ContainsFunc(outcomes, outcome.isPanic) {
		e.auditPurity(act, outcomes, e.runs-before)
	}
	// A halt cuts the list of outcomes short, and a trace may yet be rebuilt from the memos.
	if e.budget.halted() {
		return disabled
	}
	leaf, words, fresh, err := e.space.memos.remember(m, e.read, e.ids, outcomes, freePaths+e.budget.states.Load()/statesPerPath)
	if e.words = words; fresh {
		e.coverage.Add(e.lines)
	}
	if errors.Is(err, errReadsDiffer) {
		err = impure(e.doing.name(e.space.system))
	}
	e.budget.fail(err)
	return leaf
}

// Past this many outcomes, looking for a repeat costs more than the repeat does.
const maxCompared = 256

func (e *evaluator) outcomes(action model.Action) []outcome {
	for _, variable := range e.read {
		e.wasRead[variable] = false
	}
	e.read, e.lines, e.kind = e.read[:0], e.lines[:0], 0
	var outcomes []outcome
	for more := true; more; more = e.odometer.Next() {
		if e.runs++; e.runs == e.space.maxRuns {
			e.budget.exhaust("the allowance was used up")
		}
		if e.budget.halted() {
			e.odometer = model.Odometer{}
			break
		}
		o, enabled := e.runOnce(action)
		if enabled && !slices.ContainsFunc(outcomes[:min(len(outcomes), maxCompared)], o.equals) {
			o.choices = slices.Clone(e.odometer.Taken())
			outcomes = append(outcomes, o)
		}
		// A panic ends the search, and code that ran out of fuel has no end of further choices.
		if o.isPanic() {
			e.odometer, e.metPanic = model.Odometer{}, true
			return outcomes[len(outcomes)-1:]
		}
	}
	return outcomes
}

func (e *evaluator) runOnce(action model.Action) (o outcome, enabled bool) {
	defer func() {
		if cause := recover(); cause != nil {
			o, enabled = outcome{aside: aside{flags: []model.Flag{{Property: panicProperty, Why: model.Explain(cause)}}}}, true
		}
	}()
	effect := e.runner.Run(action)
	if effect.Disabled {
		return o, false
	}
	// Each part sets one bit, so that a kind does not depend on how often or in what order it occurs.
	mark := func(part, number int) { e.kind |= 1 << (uint64(part+4*number) * 0x9e3779b97f4a7c15 >> 58) }
	for _, assignment := range effect.Writes {
		old := e.look(assignment.Variable)
		e.key = model.AppendContent(e.key[:0], assignment.Content)
		v, err := e.space.interner.replace(assignment.Variable, old, assignment.Content, e.key)
		if err != nil {
			e.blame(err)
			return o, false
		}
		if v != old {
			o.writes, o.global = append(o.writes, newChange(assignment.Variable, v.id)), o.global+v.hash-old.hash
			o.terms = addTerms(addTerms(o.terms, v.terms, 1), old.terms, ^uint64(0))
			mark(0, assignment.Variable)
		}
	}
	o.terms = slices.DeleteFunc(o.terms, func(t term) bool { return t.hash == 0 })
	for _, followUp := range effect.FollowUps {
		e.key = taskKey(e.key[:0], followUp)
		m, changed := e.space.memos.addTask(followUp, e.key)
		if changed != "" {
			e.blame(constChanged(changed))
		}
		o.followUps = append(o.followUps, m)
		mark(1, followUp.Task())
	}
	for _, flag := range effect.Flags {
		if e.space.selected[flag.Property] {
			o.flags = append(o.flags, flag)
			mark(2, flag.Property)
		}
	}
	mark(3, len(effect.Lines))
	e.lines = append(e.lines, effect.Lines...)
	return o, true
}

func (e *evaluator) blame(err error) {
	if err != nil {
		e.budget.fail(fmt.Errorf("in %s, %w", e.doing.name(e.space.system), err))
	}
}

func addTerms(sums, terms []term, factor uint64) []term {
	for _, t := range terms {
		if at := slices.IndexFunc(sums, func(sum term) bool { return sum.slot == t.slot }); at >= 0 {
			sums[at].hash += factor * t.hash
		} else {
			sums = append(sums, term{t.slot, factor * t.hash})
		}
	}
	return sums
}

// auditPurity catches an action that changed what it read, that does something
// else when run again, or that acts on a hint which is false of this state.
func (e *evaluator) auditPurity(act *action, first []outcome, cost int64) {
	repeats, isFirst := e.purity.repeats(model.Mix(uint64(act.family), e.kind), len(first) > 0, cost+int64(len(e.read))/4, e.work())
	if e.news = max(e.news, ranCode); isFirst {
		e.news = firstOfItsKind
	}
	if repeats == 0 {
		return
	}
	for _, variable := range e.read {
		e.blame(e.space.interner.checkUnchanged(int(variable), e.look(int(variable))))
	}
	if act.changed() {
		e.blame(errors.New(changedArgument(act.argument)))
	}
	runs := e.runs
	for i := 0; i < repeats && !e.budget.halted(); i++ {
		e.runner.Careful(i == 0)
		again := e.outcomes(act.code)
		switch e.runner.Careful(false); {
		case len(again) == 1 && again[0].isPanic():
			e.blame(wrongHint(again[0].flags[0].Why))
		case !slices.EqualFunc(first, again, outcome.equals):
			e.budget.fail(impure(e.doing.name(e.space.system)))
		}
	}
	e.runs = runs
}

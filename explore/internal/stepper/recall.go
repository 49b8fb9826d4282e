package stepper

import (
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/model"
)

// recalled is an action that ran early in a search. Code that keeps state outside
// its variables may agree with itself twice in a row, but hardly a whole search later.
type recalled struct {
	code     model.Action
	doing    audit.Subject
	ids      []uint32
	outcomes []memos.Outcome
}

// recallRuns is how many runs a worker keeps for the end, besides the first step of each kind.
const recallRuns = 400

func (e *evaluator) keepForTheEnd(code model.Action, outcomes []memos.Outcome, cost int64, isFirst bool) {
	if len(outcomes) > 0 && (e.recallCost < recallRuns || isFirst && e.recallCost < 4*recallRuns) {
		e.recalls, e.recallCost = append(e.recalls, recalled{code, e.doing, slices.Clone(e.ids), outcomes}), e.recallCost+cost
	}
}

// AuditRecalled runs the worker's earliest steps once more, now that the search is over.
func (x *Expander) AuditRecalled() {
	runs := x.runs
	for _, r := range x.recalls {
		if x.metPanic || x.Budget.Halted() {
			break
		}
		x.doing = r.doing
		copy(x.ids, r.ids)
		if again := x.outcomes(r.code); !x.Budget.Halted() && !slices.EqualFunc(r.outcomes, again, memos.Outcome.Equals) {
			x.Budget.Fail(audit.Impure(r.doing.Name(x.Space.System)))
		}
	}
	x.runs = runs
}

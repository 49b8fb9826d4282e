package stepper

import (
	"errors"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/memos"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// StartAudits makes the expander audit the code that it runs.
func (x *Expander) StartAudits() {
	sp := x.Space
	if sp.Trusting {
		return
	}
	if x.purity = audit.NewPurity(sp.Thorough); sp.Symmetric {
		x.symmetry = audit.NewSymmetry(sp.System, sp.Thorough, x.Budget.Halted)
	}
}

// sample offers the step just taken, some part of which was new, to the audit of symmetry.
func (x *Expander) sample() { x.Sample(x.doing, func() []uint32 { return x.ids }) }

// Sample does that if some code has run since the last call. before returns a whole state in which the step can be taken.
func (x *Expander) Sample(of audit.Subject, before func() []uint32) {
	if x.news == allRemembered {
		return
	}
	first := x.news == firstOfItsKind
	if x.news = allRemembered; x.symmetry == nil {
		return
	}
	state := func() model.State { return x.Space.Interner.State(before()) }
	if x.samples.Offer(of, first, state); x.Space.Thorough && !x.Budget.Halted() && !x.metPanic {
		x.Budget.Fail(x.symmetry.AuditNow(audit.Sample{Subject: of, State: state()}))
	}
}

// Check is a property with the memo of its check.
type Check struct {
	Property int
	Memo     memos.Memo
}

// AuditSymmetry spends what the expander's own work has earned.
func (x *Expander) AuditSymmetry(checks []Check) {
	if x.symmetry == nil {
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			x.Budget.Fail(errors.New("a state cannot be renamed: " + model.Explain(cause)))
		}
	}()
	x.Budget.Fail(x.symmetry.Audit(x.samples.InOrder(), x.Work()))
	x.Budget.Fail(x.auditStates(checks))
}

// AuditStates audits the symmetry of some reachable states, with what so much work of another search has earned.
func (x *Expander) AuditStates(vectors [][]uint32, checks []Check, work int64) {
	x.StartAudits()
	for _, ids := range vectors {
		x.kept.offer(ids)
	}
	x.runs = work
	x.AuditSymmetry(checks)
}

// Tally adds what the expander has audited to a total.
func (x *Expander) Tally(total *plain.Audited) {
	if x.purity != nil {
		total.Steps, total.Repeated = total.Steps+x.purity.Steps, total.Repeated+x.purity.Audited
	}
	if x.symmetry != nil {
		total.Samples, total.Renamed = total.Samples+x.samples.Offered, total.Renamed+min(x.symmetry.Audited, x.samples.Offered)
		total.States += x.kept.audited
	}
}

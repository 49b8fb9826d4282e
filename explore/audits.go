package explore

import "github.com/regspec/regspec/model"

// startAudits makes the expander audit the code that it runs.
func (x *expander) startAudits() {
	sp := x.space
	if sp.trusting {
		return
	}
	if x.purity = newPurity(sp.thorough); sp.symmetric {
		x.symmetry = newSymmetry(sp.system, sp.thorough, x.budget.halted)
	}
}

// sample offers the step just taken, some part of which was new, to the audit of symmetry.
func (x *expander) sample() {
	first := x.news == firstOfItsKind
	if x.news = allRemembered; x.symmetry == nil {
		return
	}
	state := func() model.State { return x.space.interner.state(x.ids) }
	if x.samples.offer(x.doing, first, state); x.space.thorough && !x.budget.halted() && !x.metPanic {
		x.budget.fail(x.symmetry.auditNow(sample{x.doing, state()}))
	}
}

// auditSymmetry spends what the expander's own work has earned.
func (x *expander) auditSymmetry() {
	if x.symmetry != nil {
		x.budget.fail(x.symmetry.audit(x.samples.inOrder(), x.work()))
	}
}

// tally adds what the expander has audited to a total.
func (x *expander) tally(total *audited) {
	if x.purity != nil {
		total.steps, total.repeated = total.steps+x.purity.steps, total.repeated+x.purity.audited
	}
	if x.symmetry != nil {
		total.samples, total.renamed = total.samples+x.samples.offered, total.renamed+min(x.symmetry.audited, x.samples.offered)
	}
}

// Package audit checks what a system promises: that its steps are pure and its
// servers symmetric. It decides how much is checked, and words what is found.
package audit

// Audits are paid for in runs: one run is one rule, task or check executed once.
// Counting them, not seconds, makes what is audited the same on every machine.

// Allowance is what one audit may spend: a fixed number of runs, which covers
// a small system whole, and a share of the search's own work.
type Allowance struct {
	Base, percent, Spent int64
}

// transitionsPerRun is about how many remembered transitions take as long as one run.
const transitionsPerRun = 32

// Work turns what a search has done into runs.
func Work(runs, transitions int64) int64 { return runs + transitions/transitionsPerRun }

// thoroughFactor scales the fixed part for a thorough audit.
const thoroughFactor = 8

// NewAllowance returns so many runs, and so many percent of a search's work.
func NewAllowance(base, percent int64, thorough bool) Allowance {
	if thorough {
		return Allowance{Base: base * thoroughFactor, percent: percent * thoroughFactor}
	}
	return Allowance{Base: base, percent: percent}
}

// Left returns the runs that remain after so much work.
func (a *Allowance) Left(work int64) int64 { return a.Base + work*a.percent/100 - a.Spent }

// Purity decides how often each step that is new to a search is run again.
type Purity struct {
	Allowance
	thorough bool
	// kinds are the kinds of step met so far.
	kinds map[uint64]struct{}
	// Steps were new, and audited of them were run again.
	Steps, Audited int64
}

// NewPurity returns the plan of one worker.
func NewPurity(thorough bool) *Purity {
	return &Purity{Allowance: NewAllowance(12_000, 2, thorough), thorough: thorough, kinds: map[uint64]struct{}{}}
}

// Go starts a range over a small map at one of eight places, so one run in
// eight meets two keys in the other order. Sixty-four all miss that once in 5,000.
const (
	manyRepeats = 64
	fewRepeats  = 4
)

// Repeats returns how often to run a step again, and whether it is the first of
// its kind. cost is the runs that it takes, and work what the worker has done so far.
func (p *Purity) Repeats(kind uint64, enabled bool, cost, work int64) (count int, first bool) {
	_, known := p.kinds[kind]
	if !known {
		p.kinds[kind] = struct{}{}
	}
	switch left := p.Left(work); {
	case enabled && p.Spent+manyRepeats*cost < p.Base/2:
		count = manyRepeats
	case (!known || enabled && p.Spent < p.Base*3/4) && left > fewRepeats*cost:
		count = fewRepeats
	case !known || left > cost || p.thorough:
		count = 1
	}
	p.Steps, p.Audited, p.Spent = p.Steps+1, p.Audited+int64(min(count, 1)), p.Spent+int64(count)*cost
	return count, !known
}

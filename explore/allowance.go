package explore

// Audits are paid for in runs: one run is one rule, task or check executed once.
// Counting them, not seconds, makes what is audited the same on every machine.

// allowance is what one audit may spend: a fixed number of runs, which covers
// a small system whole, and a share of the search's own work.
type allowance struct {
	base, percent, spent int64
}

// transitionsPerRun is about how many remembered transitions take as long as one run.
const transitionsPerRun = 32

// work turns what a search has done into runs.
func work(runs, transitions int64) int64 { return runs + transitions/transitionsPerRun }

// thoroughFactor scales the fixed part for a thorough audit.
const thoroughFactor = 8

func newAllowance(base, percent int64, thorough bool) allowance {
	if thorough {
		return allowance{base: base * thoroughFactor, percent: percent * thoroughFactor}
	}
	return allowance{base: base, percent: percent}
}

// left returns the runs that remain after so much work.
func (a *allowance) left(work int64) int64 { return a.base + work*a.percent/100 - a.spent }

// purity decides how often each step that is new to a search is run again.
type purity struct {
	allowance
	thorough bool
	// kinds are the kinds of step met so far.
	kinds map[uint64]struct{}
	// steps were new, and audited of them were run again.
	steps, audited int64
}

// newPurity returns the plan of one worker.
func newPurity(thorough bool) *purity {
	return &purity{allowance: newAllowance(12_000, 2, thorough), thorough: thorough, kinds: map[uint64]struct{}{}}
}

// Go starts a range over a small map at one of eight places, so one run in
// eight meets two keys in the other order. Sixty-four all miss that once in 5,000.
const (
	manyRepeats = 64
	fewRepeats  = 4
)

// repeats returns how often to run a step again, and whether it is the first of
// its kind. cost is the runs that it takes, and work what the worker has done so far.
func (p *purity) repeats(kind uint64, enabled bool, cost, work int64) (count int, first bool) {
	_, known := p.kinds[kind]
	if !known {
		p.kinds[kind] = struct{}{}
	}
	switch left := p.left(work); {
	case enabled && p.spent+manyRepeats*cost < p.base/2:
		count = manyRepeats
	case (!known || enabled && p.spent < p.base*3/4) && left > fewRepeats*cost:
		count = fewRepeats
	case !known || left > cost || p.thorough:
		count = 1
	}
	p.steps, p.audited, p.spent = p.steps+1, p.audited+int64(min(count, 1)), p.spent+int64(count)*cost
	return count, !known
}

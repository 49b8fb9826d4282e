package explore

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/model"
)

// HintError says that a hint which a system gave its environment is wrong, or
// that it changes a verdict. The system can still be searched without reductions.
type HintError struct{ how string }

// Error says what is wrong, and shows a run.
func (e *HintError) Error() string {
	return e.how + "\nMend the hint, or turn the reductions off"
}

// crossChecker compares a search that made reductions with the system that makes
// none: with all of it if that is small, and else with its first states and seeded runs.
type crossChecker struct {
	allowance
	plain    *model.System
	selected selection
	reduced  *report
	budget   *budget
}

// crossCheck returns what it covered.
func crossCheck(plain *model.System, selected selection, reduced *report, thorough bool, b *budget) (string, error) {
	c := &crossChecker{newAllowance(8_000, 3, thorough), plain, selected, reduced, b}
	states, whole, err := c.search()
	if err != nil || whole {
		return fmt.Sprintf("hints against %s states without reductions, which decide the same", humanize.Comma(states)), err
	}
	runs, err := c.simulate()
	return fmt.Sprintf("hints against the first %s states and %s runs without reductions", humanize.Comma(states), humanize.Comma(runs)), err
}

func (c *crossChecker) search() (states int64, whole bool, err error) {
	runs := c.base / 2
	// With every property named, each gets its run.
	all := selection{c.selected.properties, len(c.selected.properties)}
	found, err := breadthFirst(c.plain, all, settings{trusting: true, maxRuns: runs}, 1, c.budget.part(runs))
	if err != nil {
		return 0, false, &HintError{"without reductions, " + err.Error()}
	}
	if c.spent += runs; found.panic != nil {
		return 0, false, c.panicked(Replay(c.plain, outline(c.plain, "", found.panic)))
	}
	for i, p := range all.properties {
		seen, reduced := found.sightings[i], c.reduced.sightings[i]
		if c.hides(i, seen.raised, seen.peak) {
			return 0, false, c.hidden(p, outline(c.plain, p.Name(), seen.witness))
		}
		if found.exhausted && reduced.raised && (!seen.raised || reduced.peak > seen.peak) {
			return 0, false, &HintError{fmt.Sprintf("a reduction makes up a run: %q (%s) is raised with the reductions, and never without them", p.Name(), p.Site())}
		}
	}
	return found.states, found.stopped == "", nil
}

// hides reports whether the reduced search should have seen this of its i-th property, and did not.
func (c *crossChecker) hides(i int, raised bool, peak int) bool {
	reduced := c.reduced.sightings[i]
	return c.reduced.exhausted && raised && (!reduced.raised || peak > reduced.peak)
}

func (c *crossChecker) simulate() (runs int64, err error) {
	names := make([]string, len(c.selected.properties))
	for i, p := range c.selected.properties {
		names[i] = p.Name()
	}
	simulator, err := NewSimulator(c.plain, names...)
	if err != nil {
		return 0, err
	}
	for simulator.MaxSteps = 400; c.left(c.reduced.work) > 0 && !c.budget.halted(); runs++ {
		simulator.walker.maxCost = c.left(c.reduced.work) + c.base
		run, err := simulator.Run(model.Adversary{Seed: uint64(runs), Skew: int(runs % 4), Lying: 1 + int(runs%3), Stubborn: runs%2 == 1})
		if panicked, ok := errors.AsType[*PanicError](err); ok {
			return runs, c.panicked(panicked.Trace, nil)
		} else if err != nil {
			return runs, err
		}
		c.spent += run.walk.cost + 1
		for i, p := range c.selected.properties {
			if c.hides(i, run.Raised(p), run.Peak(p)) {
				trace, err := simulator.Shrink(run, p)
				if err != nil {
					return runs, err
				}
				return runs, c.hidden(p, trace)
			}
		}
	}
	return runs, nil
}

func (c *crossChecker) panicked(trace *Trace, err error) error {
	if err != nil {
		return err
	}
	return &HintError{fmt.Sprintf("in a run without reductions, at %s, %s%s", trace.Where, trace.Why, after(trace))}
}

func (c *crossChecker) hidden(p *model.Property, trace *Trace) error {
	return &HintError{fmt.Sprintf("a reduction hides a run: without the reductions %q (%s) is raised, and with them it is not, or not as high%s", p.Name(), p.Site(), after(trace))}
}

func after(trace *Trace) string {
	return "\nThe run: " + strings.ReplaceAll(strings.TrimSpace(trace.Schedule()), "\n", "; ")
}

package explore

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/bfs"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/stepper"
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
	audit.Allowance
	unreduced *model.System
	selected  plain.Selection
	reduced   *plain.Report
	budget    *limits.Budget
	symmetric bool
}

// crossCheck returns what it covered.
func crossCheck(unreduced *model.System, selected plain.Selection, reduced *plain.Report, options Options, b *limits.Budget) (string, error) {
	c := &crossChecker{audit.NewAllowance(8_000, 3, options.CheckPurity), unreduced, selected, reduced, b, !options.NoSymmetry}
	states, whole, err := c.search()
	if err != nil || whole {
		return fmt.Sprintf("hints against %s states without reductions, which decide the same", humanize.Comma(states)), err
	}
	runs, err := c.simulate()
	return fmt.Sprintf("hints against the first %s states and %s runs without reductions", humanize.Comma(states), humanize.Comma(runs)), err
}

// statesPerRun is how many states it may search for each run of its allowance. Most take no code to be run.
const statesPerRun = 8

func (c *crossChecker) search() (states int64, whole bool, err error) {
	// A step in lockstep costs a run for each of its stages.
	runs := c.Base / 2 / int64(max(1, c.reduced.Stages))
	// With every property named, each gets its run.
	all := plain.Selection{Properties: c.selected.Properties, Named: len(c.selected.Properties)}
	found, err := bfs.Search(c.unreduced, all, stepper.Settings{Trusting: true, MaxRuns: runs, Symmetric: c.symmetric}, 1, c.budget.Part(statesPerRun*runs))
	if err != nil {
		return 0, false, &HintError{"without reductions, " + err.Error()}
	}
	if c.Spent += c.Base / 2; found.Panic != nil {
		return 0, false, c.panicked(Replay(c.unreduced, outline(c.unreduced, "", found.Panic)))
	}
	for i, p := range all.Properties {
		seen, reduced := found.Sightings[i], c.reduced.Sightings[i]
		if c.hides(i, seen.Raised, seen.Peak) {
			return 0, false, c.hidden(p, outline(c.unreduced, p.Name(), seen.Witness))
		}
		if found.Exhausted && reduced.Raised && (!seen.Raised || reduced.Peak > seen.Peak) {
			return 0, false, &HintError{fmt.Sprintf("a reduction makes up a run: %q (%s) is raised with the reductions, and never without them", p.Name(), p.Site())}
		}
	}
	return found.States, found.Stopped == "", nil
}

// hides reports whether the reduced search should have seen this of its i-th property, and did not.
func (c *crossChecker) hides(i int, raised bool, peak int) bool {
	reduced := c.reduced.Sightings[i]
	return c.reduced.Exhausted && raised && (!reduced.Raised || peak > reduced.Peak)
}

func (c *crossChecker) simulate() (runs int64, err error) {
	names := make([]string, len(c.selected.Properties))
	for i, p := range c.selected.Properties {
		names[i] = p.Name()
	}
	simulator, err := NewSimulator(c.unreduced, names...)
	if err != nil {
		return 0, err
	}
	for simulator.MaxSteps = 400; c.Left(c.reduced.Work) > 0 && !c.budget.Halted(); runs++ {
		simulator.walker.MaxCost = c.Left(c.reduced.Work) + c.Base
		run, err := simulator.Run(model.Adversary{Seed: uint64(runs), Skew: int(runs % 4), Lying: 1 + int(runs%3), Stubborn: runs%2 == 1})
		if panicked, ok := errors.AsType[*PanicError](err); ok {
			return runs, c.panicked(panicked.Trace, nil)
		} else if err != nil {
			return runs, err
		}
		c.Spent += run.walk.Cost + 1
		for i, p := range c.selected.Properties {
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

package explore

import (
	"context"
	"errors"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/sets"
	"github.com/regspec/regspec/internal/watchdog"
	"github.com/regspec/regspec/model"
)

// Options bound and tune a search. The zero value counts the states.
type Options struct {
	// Properties are the names of those to check, all in one pass.
	Properties []string
	// Workers defaults to the number of cores. Counts and verdicts do not depend on it.
	Workers int
	// NoSymmetry turns server symmetry off.
	NoSymmetry bool
	// MaxStates, if positive, ends the search as incomplete past that many states.
	MaxStates int64
	// MaxMemory is in bytes, for the whole process. It defaults to most of what is available.
	MaxMemory int64
	// CheckPurity audits every step, where a search otherwise audits a small system
	// whole and a sample of a large one.
	CheckPurity bool
	// Exact stores whole states, so that none can be missed by sharing a fingerprint.
	Exact bool
	// Sets says when to keep a set of local states for each server. An Exact search never does.
	Sets SetsUse
	// Progress, if set, is called a few times a second, from another goroutine.
	Progress func(states int64, depth int)
}

// Search explores every state of a system, breadth first, until each property is
// decided. A safety counterexample is a shortest one. When ctx ends or a limit is
// reached, the undecided properties are [Incomplete].
//
// It audits what the system promises: that steps are pure, that the servers are
// symmetric and that hints are true. A broken promise is an error. The error is a
// [*PanicError] if the system's code panicked.
func Search(ctx context.Context, sys *model.System, options Options) (*Result, error) {
	unreduced := sys.HintTester()
	if unreduced == nil && sys.Star() != nil && options.Sets != SetsNever && !options.Exact {
		unreduced = sys
	}
	return supervise(ctx, sys, unreduced, options, newStrategy(sys, options).search)
}

// SearchSets is [Search] for a system that runs in lockstep. A node has one value
// for each shared variable and a set of values for each private one, and stands
// for every combination of them. The search branches only on what a stage does to
// shared variables, so every combination is reachable and no other state is.
//
// It judges safety and reachability, on one core, and counts nodes as states. It
// stores them whole. Its traces are ordinary runs of the system's rule.
func SearchSets(ctx context.Context, sys *model.System, lockstep model.Lockstep, options Options) (*Result, error) {
	// That the stages and views do what the rule and the properties do is a hint too.
	unreduced := sys.HintTester()
	if unreduced == nil {
		unreduced = sys
	}
	return supervise(ctx, sys, unreduced, options, func(selected plain.Selection, b *limits.Budget) (*plain.Report, error) {
		return sets.Search(sys, lockstep, selected, options.CheckPurity, b)
	})
}

// supervise runs a search within its budget, compares it with runs of unreduced, which may be nil, and judges it.
func supervise(ctx context.Context, sys, unreduced *model.System, options Options, search func(plain.Selection, *limits.Budget) (*plain.Report, error)) (*Result, error) {
	selected, err := plain.SelectProperties(sys, options.Properties)
	if err != nil {
		return nil, err
	}
	b := limits.New(options.MaxStates, options.MaxMemory)
	expired, stop := b.Watch(ctx, options.Progress)
	defer stop()
	result, finished, err := watchdog.Await(expired, func() (_ *Result, err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = errors.New("the specification panicked: " + model.Explain(cause))
			}
		}()
		found, err := search(selected, b)
		if _, ok := errors.AsType[audit.WrongHint](err); ok {
			return nil, &HintError{err.Error()}
		} else if err != nil {
			return nil, err
		}
		var compared string
		if unreduced != nil && (unreduced != sys || found.OverSets) && found.Panic == nil && found.Stopped == "" {
			if compared, err = crossCheck(unreduced, selected, found, options, b); err != nil {
				return nil, err
			}
			if found.Stopped, _ = b.Why(); found.Stopped != "" {
				found.Exhausted = false
			}
		}
		return judge(sys, selected, found, compared)
	})
	if finished {
		return result, err
	}
	limit, err := b.Why()
	if err != nil {
		return nil, err
	}
	states, depth := b.Reached()
	return judge(sys, selected, &plain.Report{
		Stopped: limit + watchdog.Stuck, Sightings: make([]plain.Sighted, len(selected.Properties)),
		States: states, Depth: depth, Coverage: model.Coverage{},
	}, "")
}

// Interruption says why a context ended, in the words of [Result.Stopped].
func Interruption(ctx context.Context) string { return limits.Interruption(ctx) }

// DefaultMemory returns the bytes that a search may use when [Options] sets no
// limit: three quarters of what the machine or the container has available.
func DefaultMemory() int64 { return limits.DefaultMemory() }

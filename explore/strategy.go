package explore

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore/internal/bfs"
	"github.com/regspec/regspec/explore/internal/limits"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/star"
	"github.com/regspec/regspec/explore/internal/stepper"
	"github.com/regspec/regspec/explore/internal/walks"
	"github.com/regspec/regspec/model"
)

// SetsUse says when a search keeps a set of local states for each server. That
// decides the safety of clients and servers on a [model.Network] or a [model.Memory],
// and counts each combination of sets as one state. Where it would not be sound,
// the search goes state by state, and [Result.Notes] says why.
type SetsUse uint8

const (
	// SetsIfLarge goes state by state first, which is all that a small system or an early violation needs.
	SetsIfLarge SetsUse = iota
	// SetsAlways tries sets at once.
	SetsAlways
	// SetsNever goes state by state.
	SetsNever
)

// statesOneByOne is how many states make a system large.
const statesOneByOne = 20_000

// strategy chooses between the search over states and that over sets of them.
type strategy struct {
	system   *model.System
	sets     SetsUse
	settings stepper.Settings
	workers  int
	selected plain.Selection
	budget   *limits.Budget
}

func newStrategy(sys *model.System, options Options) strategy {
	s := strategy{
		system: sys, sets: options.Sets, workers: options.Workers,
		settings: stepper.Settings{Symmetric: !options.NoSymmetry, Exact: options.Exact, Thorough: options.CheckPurity},
	}
	if s.workers <= 0 {
		s.workers = runtime.GOMAXPROCS(0)
	}
	return s
}

func (s strategy) oneByOne(selected plain.Selection, b *limits.Budget) (*plain.Report, error) {
	return bfs.Search(s.system, selected, s.settings, s.workers, b)
}

func (s strategy) search(selected plain.Selection, b *limits.Budget) (*plain.Report, error) {
	s.selected, s.budget = selected, b
	shape := s.system.Star()
	if s.sets == SetsNever || s.settings.Exact {
		found, err := s.oneByOne(s.selected, s.budget)
		if err == nil && s.sets != SetsNever {
			found.Notes = append(found.Notes, stateByState+"an exact search keeps no sets")
		}
		return found, err
	}
	if shape == nil {
		return s.fallBack(star.Unsuited(whyNoStar(s.system)))
	}
	if err := star.Suits(shape, s.selected); err != nil {
		return s.fallBack(err)
	}
	if s.sets == SetsIfLarge {
		first, err := s.oneByOne(s.selected, s.budget.Part(statesOneByOne))
		if err == nil && first.Stopped == "" {
			first.Notes = append(first.Notes, stateByState+"that was soon over")
		}
		if err != nil || first.Stopped == "" || s.budget.Halted() {
			return first, err
		}
	}
	found, err := star.Search(shape, s.selected, s.settings, s.workers, s.budget.Part(0))
	if err != nil {
		return s.fallBack(err)
	}
	return s.addWitnesses(found)
}

const stateByState = "searched state by state, since "

// whyNoStar words the cause. A system does not say whether its reductions were
// dropped, so that stays open, for a caller that built it to settle.
func whyNoStar(sys *model.System) string {
	for _, fact := range sys.Environment() {
		// These are words of [model.Links.String].
		if strings.HasSuffix(fact, " links") && (strings.HasPrefix(fact, "lossy ") || strings.Contains(fact, " duplicating ") || strings.Contains(fact, " capacity-")) {
			return "it has " + fact + ", and sets need links that are not lossy, duplicating or bounded, or its reductions are off"
		}
	}
	return "it has no link, shared object or quorum call of package model, or its reductions are off"
}

func (s strategy) fallBack(cause error) (*plain.Report, error) {
	if _, unsuited := errors.AsType[star.Unsuited](cause); !unsuited {
		return nil, cause
	}
	found, err := s.oneByOne(s.selected, s.budget.Part(0))
	if err == nil {
		found.Notes = append(found.Notes, stateByState+cause.Error())
	}
	return found, err
}

// statesForShortest is how far a shortest run is looked for, where sets have given a longer one.
var statesForShortest int64 = 1_000_000

// addWitnesses searches state by state for the properties that sets have raised, which gives shortest runs.
func (s strategy) addWitnesses(found *plain.Report) (*plain.Report, error) {
	var raised plain.Selection
	limit := statesForShortest
	for i, p := range s.selected.Properties[:s.selected.Named] {
		if seen := found.Sightings[i]; seen.Raised {
			if raised.Properties, raised.Named = append(raised.Properties, p), raised.Named+1; seen.Witness == nil {
				limit = 0
			}
		}
	}
	if raised.Named == 0 {
		return found, nil
	}
	all := raised.Named == s.selected.Named
	if all {
		raised = s.selected
	}
	runs, err := s.oneByOne(raised, s.budget.Part(limit))
	if err != nil || runs.Panic != nil {
		return runs, err
	}
	for i, p := range raised.Properties[:raised.Named] {
		seen := &found.Sightings[slices.Index(s.selected.Properties, p)]
		switch {
		case runs.Sightings[i].Raised:
			*seen = runs.Sightings[i]
			continue
		case runs.Stopped == "":
			return nil, &HintError{fmt.Sprintf("a reduction hides a run: a search over sets raises %q (%s), and one with the hints does not", p.Name(), p.Site())}
		case seen.Witness != nil:
			seen.Witness = walks.NewWalker(viewOf(s.system, true), []*model.Property{p}).Shorten(seen.Witness, p)
			found.Notes = append(found.Notes, fmt.Sprintf("the run to %q comes from the sets, and may not be a shortest one", p.Name()))
		default:
			seen.Raised, found.Exhausted = false, false
			found.Stopped = fmt.Sprintf("some run raises %q, but it was not spelled out before %s", p.Name(), runs.Stopped)
		}
		all = false
	}
	if all {
		runs.Notes = append(runs.Notes, stateByState+"sets found a run, and this search finds a shortest one")
		return runs, nil
	}
	return found, nil
}

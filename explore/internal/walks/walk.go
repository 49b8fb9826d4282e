// Package walks makes seeded runs through the plain transition functions, and shrinks them.
package walks

import (
	"errors"
	"slices"

	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Walker makes seeded runs of a system through the plain transition functions.
type Walker struct {
	system     *model.System
	properties []*model.Property
	selected   []bool
	Machine    *model.Machine
	// maxCost, if positive, cuts a run short by the code that it has run.
	MaxCost int64
	// declared has the keys of the values from which every run starts.
	declared []string
	// A probe is run again only once a variable that it read has been written.
	current []bool  // by property
	readers [][]int // the properties of each variable
}

// Walk is one run, and what it showed.
type Walk struct {
	Steps  int
	Rested bool
	// Cost is about how many rules, tasks and checks it ran.
	Cost   int64
	Moves  []plain.Move
	raised []sighting // by property
	// Panic is set if the code panicked after the last move.
	Panic string
}

// sighting is a property first raised after that many moves.
type sighting struct {
	ending        plain.Ending
	moves, amount int
}

func (r *Walk) HasRaised(p *model.Property) bool { return r.raised[p.Index()].ending != "" }

func (r *Walk) Peak(p *model.Property) int { return r.raised[p.Index()].amount }

// NewWalker returns a walker that watches some properties.
func NewWalker(sys *model.System, watched []*model.Property) *Walker {
	s := &Walker{
		system: sys, properties: watched, selected: make([]bool, len(sys.Properties())), Machine: sys.NewMachine(false),
		current: make([]bool, len(sys.Properties())), readers: make([][]int, len(sys.Declared())),
	}
	for _, p := range watched {
		s.selected[p.Index()] = true
	}
	for _, content := range sys.Declared() {
		s.declared = append(s.declared, keyIfAny(content))
	}
	return s
}

// keyIfAny is empty for a content that only a search would refuse.
func keyIfAny(content model.Content) (key string) {
	defer func() { _ = recover() }()
	return string(model.AppendContent(nil, content))
}

// checkDeclared catches a run that has spoiled the start of the next.
func (s *Walker) checkDeclared() error {
	for variable, content := range s.system.Declared() {
		if keyIfAny(content) != s.declared[variable] {
			return audit.ChangedInPlace(s.system, variable, content)
		}
	}
	return nil
}

const (
	restCheckPeriod = 32
	startTries      = 1000
)

// Walk makes one run. Liveness is judged wherever the run may rest.
func (s *Walker) Walk(adversary model.Adversary, maxSteps int, coverage model.Coverage) (run *Walk, err error) {
	run = s.begin()
	defer func() {
		if cause := recover(); cause != nil {
			run.Panic = model.Explain(cause)
		}
	}()
	scheduler := newScheduler(s.system, s.Machine, adversary)
	if err := s.start(run, scheduler.choose); err != nil {
		return nil, err
	}
	s.probe(run, false)
	for ; run.Steps < maxSteps && (s.MaxCost == 0 || run.Cost < s.MaxCost); run.Steps++ {
		scheduler.reweigh(run.Steps)
		var rule int
		var firing *model.Firing
		if run.Steps%restCheckPeriod < restCheckPeriod-1 || !plain.MayRest(s.system, s.Machine) {
			rule, firing = scheduler.fire(nil, false)
		}
		if firing == nil {
			if run.Rested = plain.MayRest(s.system, s.Machine); run.Rested {
				s.probe(run, true)
			}
			// Faults alone could go on for ever, so they do not keep a run alive.
			if rule, firing = scheduler.fire(func(r model.Rule) bool { return !isFault(r) }, true); firing == nil {
				break
			}
		}
		run.Rested = false
		coverage.Add(firing.Lines)
		s.record(run, rule, firing)
		s.probe(run, false)
	}
	return run, s.checkDeclared()
}

func (s *Walker) begin() *Walk {
	s.Machine.Restore(s.system.Declared())
	clear(s.current)
	return &Walk{raised: make([]sighting, len(s.selected))}
}

func (s *Walker) start(run *Walk, choose func(n int) int) error {
	for i, stage := range s.system.Starts() {
		firing, enabled := s.Machine.Fire(stage.Do, choose)
		for tries := 1; !enabled; tries++ {
			if tries == startTries {
				return errors.New("no initial state was found: a start stage is disabled under nearly every choice")
			}
			firing, enabled = s.Machine.Fire(stage.Do, choose)
		}
		s.record(run, i, firing)
	}
	return nil
}

func (s *Walker) record(run *Walk, rule int, firing *model.Firing) {
	run.Moves = append(run.Moves, plain.Move{Rule: rule, Choices: slices.Clone(firing.Choices)})
	run.Cost += int64(4 + len(firing.Read)/8 + len(firing.Written))
	for _, variable := range firing.Written {
		for _, property := range s.readers[variable] {
			s.current[property] = false
		}
		s.readers[variable] = s.readers[variable][:0]
	}
	for _, flag := range firing.Flags {
		if s.selected[flag.Property] {
			run.sight(flag, plain.InStep)
		}
	}
}

func (r *Walk) sight(flag model.Flag, ending plain.Ending) {
	if seen := &r.raised[flag.Property]; seen.ending == "" || flag.Amount > seen.amount {
		*seen = sighting{ending, len(r.Moves), flag.Amount}
	}
}

// probe evaluates the properties of any state, or those of a state at rest.
func (s *Walker) probe(run *Walk, resting bool) {
	for _, p := range s.properties {
		kind, ending := p.Kind(), plain.InState
		if resting != (plain.IsLiveness(kind) || kind == model.Deadlock) || (run.HasRaised(p) && kind != model.Measure) {
			continue
		}
		if plain.IsLiveness(kind) {
			ending = plain.AtRest
		}
		if s.current[p.Index()] {
			continue
		}
		before := len(s.Machine.Last().Read)
		flag, raised := s.Machine.Probe(p)
		if !resting {
			s.remember(p.Index(), s.Machine.Last().Read[before:])
		}
		if raised && (kind != model.Deadlock || plain.IsDeadlocked(s.system, s.Machine)) {
			run.sight(flag, ending)
		}
	}
}

func (s *Walker) remember(property int, read []int) {
	s.current[property] = true
	for _, variable := range read {
		if !slices.Contains(s.readers[variable], property) {
			s.readers[variable] = append(s.readers[variable], property)
		}
	}
}

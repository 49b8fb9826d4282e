package explore

import (
	"errors"
	"slices"

	"github.com/regspec/regspec/model"
)

// walker makes seeded runs of a system through the plain transition functions.
type walker struct {
	system     *model.System
	properties []*model.Property
	selected   []bool
	machine    *model.Machine
	// maxCost, if positive, cuts a run short by the code that it has run.
	maxCost int64
	// declared has the keys of the values from which every run starts.
	declared []string
	// A probe is run again only once a variable that it read has been written.
	current []bool  // by property
	readers [][]int // the properties of each variable
}

// walk is one run, and what it showed.
type walk struct {
	steps  int
	rested bool
	// cost is about how many rules, tasks and checks it ran.
	cost   int64
	moves  []move
	raised []sighting // by property
	// panic is set if the code panicked after the last move.
	panic string
}

// sighting is a property first raised after that many moves.
type sighting struct {
	ending        ending
	moves, amount int
}

func (r *walk) hasRaised(p *model.Property) bool { return r.raised[p.Index()].ending != "" }

func (r *walk) peak(p *model.Property) int { return r.raised[p.Index()].amount }

// newWalker returns a walker that watches some properties.
func newWalker(sys *model.System, watched []*model.Property) *walker {
	s := &walker{
		system: sys, properties: watched, selected: make([]bool, len(sys.Properties())), machine: sys.NewMachine(false),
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
func (s *walker) checkDeclared() error {
	for variable, content := range s.system.Declared() {
		if keyIfAny(content) != s.declared[variable] {
			return changedInPlace(s.system, variable, content)
		}
	}
	return nil
}

const (
	restCheckPeriod = 32
	startTries      = 1000
)

// walk makes one run. Liveness is judged wherever the run may rest.
func (s *walker) walk(adversary model.Adversary, maxSteps int, coverage model.Coverage) (run *walk, err error) {
	run = s.begin()
	defer func() {
		if cause := recover(); cause != nil {
			run.panic = model.Explain(cause)
		}
	}()
	scheduler := newScheduler(s.system, s.machine, adversary)
	if err := s.start(run, scheduler.choose); err != nil {
		return nil, err
	}
	s.probe(run, false)
	for ; run.steps < maxSteps && (s.maxCost == 0 || run.cost < s.maxCost); run.steps++ {
		scheduler.reweigh(run.steps)
		var rule int
		var firing *model.Firing
		if run.steps%restCheckPeriod < restCheckPeriod-1 || !mayRest(s.system, s.machine) {
			rule, firing = scheduler.fire(nil, false)
		}
		if firing == nil {
			if run.rested = mayRest(s.system, s.machine); run.rested {
				s.probe(run, true)
			}
			// Faults alone could go on for ever, so they do not keep a run alive.
			if rule, firing = scheduler.fire(func(r model.Rule) bool { return !isFault(r) }, true); firing == nil {
				break
			}
		}
		run.rested = false
		coverage.Add(firing.Lines)
		s.record(run, rule, firing)
		s.probe(run, false)
	}
	return run, s.checkDeclared()
}

func (s *walker) begin() *walk {
	s.machine.Restore(s.system.Declared())
	clear(s.current)
	return &walk{raised: make([]sighting, len(s.selected))}
}

func (s *walker) start(run *walk, choose func(n int) int) error {
	for i, stage := range s.system.Starts() {
		firing, enabled := s.machine.Fire(stage.Do, choose)
		for tries := 1; !enabled; tries++ {
			if tries == startTries {
				return errors.New("no initial state was found: a start stage is disabled under nearly every choice")
			}
			firing, enabled = s.machine.Fire(stage.Do, choose)
		}
		s.record(run, i, firing)
	}
	return nil
}

func (s *walker) record(run *walk, rule int, firing *model.Firing) {
	run.moves = append(run.moves, move{rule, slices.Clone(firing.Choices)})
	run.cost += int64(4 + len(firing.Read)/8 + len(firing.Written))
	for _, variable := range firing.Written {
		for _, property := range s.readers[variable] {
			s.current[property] = false
		}
		s.readers[variable] = s.readers[variable][:0]
	}
	for _, flag := range firing.Flags {
		if s.selected[flag.Property] {
			run.sight(flag, inStep)
		}
	}
}

func (r *walk) sight(flag model.Flag, ending ending) {
	if seen := &r.raised[flag.Property]; seen.ending == "" || flag.Amount > seen.amount {
		*seen = sighting{ending, len(r.moves), flag.Amount}
	}
}

// probe evaluates the properties of any state, or those of a state at rest.
func (s *walker) probe(run *walk, resting bool) {
	for _, p := range s.properties {
		kind, ending := p.Kind(), inState
		if resting != (isLiveness(kind) || kind == model.Deadlock) || (run.hasRaised(p) && kind != model.Measure) {
			continue
		}
		if isLiveness(kind) {
			ending = atRest
		}
		if s.current[p.Index()] {
			continue
		}
		before := len(s.machine.Last().Read)
		flag, raised := s.machine.Probe(p)
		if !resting {
			s.remember(p.Index(), s.machine.Last().Read[before:])
		}
		if raised && (kind != model.Deadlock || isDeadlocked(s.system, s.machine)) {
			run.sight(flag, ending)
		}
	}
}

func (s *walker) remember(property int, read []int) {
	s.current[property] = true
	for _, variable := range read {
		if !slices.Contains(s.readers[variable], property) {
			s.readers[variable] = append(s.readers[variable], property)
		}
	}
}

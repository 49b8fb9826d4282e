package explore

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/explore/internal/walks"
	"github.com/regspec/regspec/model"
)

// Simulator makes seeded runs of a system through the plain transition
// functions. It is for one goroutine at a time.
type Simulator struct {
	// MaxSteps cuts a run short. NewSimulator sets it to 20,000.
	MaxSteps int
	// Coverage counts the lines executed by all runs so far.
	Coverage model.Coverage

	system *model.System
	walker *walks.Walker
}

// Run is what one simulated run showed.
type Run struct {
	Steps int
	// Rested is whether the run ended where a fair run may stay. If it was cut
	// short instead, it says nothing of liveness.
	Rested bool

	walk *walks.Walk
}

// Raised reports whether the run violated or reached a property.
func (r *Run) Raised(p *model.Property) bool { return r.walk.HasRaised(p) }

// Peak returns the largest value that a gauge had in the run.
func (r *Run) Peak(p *model.Property) int { return r.walk.Peak(p) }

// NewSimulator returns a simulator that watches the named properties and their attachments.
func NewSimulator(sys *model.System, properties ...string) (*Simulator, error) {
	watched, err := plain.SelectProperties(sys, properties)
	if err != nil {
		return nil, err
	}
	return &Simulator{MaxSteps: 20_000, Coverage: model.Coverage{}, system: sys, walker: walks.NewWalker(sys, watched.Properties)}, nil
}

// Run makes one run. Liveness is judged wherever the run may rest; cycles are
// left to [Search]. The error is a [*PanicError] if the system's code panicked.
func (s *Simulator) Run(adversary model.Adversary) (*Run, error) {
	made, err := s.walker.Walk(adversary, s.MaxSteps, s.Coverage)
	if err != nil {
		return nil, err
	}
	if made.Panic != "" {
		return nil, s.panicked(made)
	}
	return &Run{made.Steps, made.Rested, made}, nil
}

// panicked finds the step that panics after the run so far, and returns its trace.
func (s *Simulator) panicked(run *walks.Walk) error {
	tell := func(moves []plain.Move) *Trace {
		trace, _ := Replay(s.system, outline(s.system, "", &plain.Witness{Ending: plain.InPanic, Moves: moves}))
		return trace
	}
	trace, choices := tell(run.Moves), slices.Clone(s.walker.Machine.Last().Choices)
	candidates := len(s.system.Rules())
	if len(run.Moves) < len(s.system.Starts()) {
		candidates = 1
	}
	for rule := 0; trace == nil && rule < candidates; rule++ {
		trace = tell(append(slices.Clip(run.Moves), plain.Move{Rule: rule, Choices: choices}))
	}
	if trace == nil {
		return fmt.Errorf("the specification panicked, but not when run again: %s", run.Panic)
	}
	return &PanicError{trace}
}

// Trace tells a whole run.
func (s *Simulator) Trace(run *Run) (*Trace, error) {
	return Replay(s.system, outline(s.system, "", &plain.Witness{Ending: plain.Ending(Uneventful), Moves: run.walk.Moves}))
}

// Shrink returns a short trace that raises a property as the run did.
func (s *Simulator) Shrink(run *Run, p *model.Property) (*Trace, error) {
	if !run.Raised(p) {
		return nil, fmt.Errorf("the run does not raise %q", p.Name())
	}
	return Replay(s.system, outline(s.system, p.Name(), s.walker.Shrink(run.walk, p)))
}

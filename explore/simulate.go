package explore

import (
	"fmt"
	"slices"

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
	walker *walker
}

// Run is what one simulated run showed.
type Run struct {
	Steps int
	// Rested is whether the run ended where a fair run may stay. If it was cut
	// short instead, it says nothing of liveness.
	Rested bool

	walk *walk
}

// Raised reports whether the run violated or reached a property.
func (r *Run) Raised(p *model.Property) bool { return r.walk.hasRaised(p) }

// Peak returns the largest value that a gauge had in the run.
func (r *Run) Peak(p *model.Property) int { return r.walk.peak(p) }

// NewSimulator returns a simulator that watches the named properties and their attachments.
func NewSimulator(sys *model.System, properties ...string) (*Simulator, error) {
	watched, err := selectProperties(sys, properties)
	if err != nil {
		return nil, err
	}
	return &Simulator{MaxSteps: 20_000, Coverage: model.Coverage{}, system: sys, walker: newWalker(sys, watched.properties)}, nil
}

// Run makes one run. Liveness is judged wherever the run may rest; cycles are
// left to [Search]. The error is a [*PanicError] if the system's code panicked.
func (s *Simulator) Run(adversary model.Adversary) (*Run, error) {
	made, err := s.walker.walk(adversary, s.MaxSteps, s.Coverage)
	if err != nil {
		return nil, err
	}
	if made.panic != "" {
		return nil, s.panicked(made)
	}
	return &Run{made.steps, made.rested, made}, nil
}

// panicked finds the step that panics after the run so far, and returns its trace.
func (s *Simulator) panicked(run *walk) error {
	tell := func(moves []move) *Trace {
		trace, _ := Replay(s.system, outline(s.system, "", &witness{ending: inPanic, moves: moves}))
		return trace
	}
	trace, choices := tell(run.moves), slices.Clone(s.walker.machine.Last().Choices)
	candidates := len(s.system.Rules())
	if len(run.moves) < len(s.system.Starts()) {
		candidates = 1
	}
	for rule := 0; trace == nil && rule < candidates; rule++ {
		trace = tell(append(slices.Clip(run.moves), move{rule, choices}))
	}
	if trace == nil {
		return fmt.Errorf("the specification panicked, but not when run again: %s", run.panic)
	}
	return &PanicError{trace}
}

// Trace tells a whole run.
func (s *Simulator) Trace(run *Run) (*Trace, error) {
	return Replay(s.system, outline(s.system, "", &witness{ending: ending(Uneventful), moves: run.walk.moves}))
}

// Shrink returns a short trace that raises a property as the run did.
func (s *Simulator) Shrink(run *Run, p *model.Property) (*Trace, error) {
	if !run.Raised(p) {
		return nil, fmt.Errorf("the run does not raise %q", p.Name())
	}
	return Replay(s.system, outline(s.system, p.Name(), s.walker.shrink(run.walk, p)))
}

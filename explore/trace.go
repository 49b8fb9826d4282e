package explore

import (
	"fmt"
	"io"
	"slices"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/model"
)

// TraceFormat is the version of the JSON form of [Trace] that this release writes.
const TraceFormat = 1

// Trace is one run. Start and each step's Rule and Choices are all that [Replay]
// needs; the rest tells the story, so that a saved trace reads without its protocol.
type Trace struct {
	Format int    `json:"format"`
	Origin Origin `json:"origin"`
	// Property is what the run violates or witnesses, and Why says how.
	Property string `json:"property,omitempty"`
	Why      string `json:"why,omitempty"`
	Ending   Ending `json:"ending"`
	// Where is the file and line of a panic.
	Where string `json:"where,omitempty"`
	// Loop is the index of the first step that repeats, if the ending is [InLoop].
	Loop int `json:"loop,omitempty"`
	// OverSets is set if a search over sets made the run. It then lacks the reductions
	// that such a search does without, and so has steps for what they would skip.
	OverSets bool `json:"overSets,omitempty"`

	Processes []string `json:"processes"`
	Faulty    []string `json:"faulty,omitempty"`
	// Start has the choices of each start stage, and Initial the state that they give.
	Start   [][]int     `json:"start,omitempty"`
	Initial []Change    `json:"initial"`
	Steps   []TraceStep `json:"steps"`
}

// Origin says how to build a trace's system again. Whoever built it fills this in.
type Origin struct {
	Protocol string   `json:"protocol"`
	Args     []string `json:"args,omitempty"`
	Reading  string   `json:"reading,omitempty"`
	// Repairs are the errata whose repairs are switched on.
	Repairs    []string `json:"repairs,omitempty"`
	Properties []string `json:"properties,omitempty"`
	Arbitrary  bool     `json:"arbitrary,omitempty"`
	Plain      bool     `json:"plain,omitempty"`
	Simulated  bool     `json:"simulated,omitempty"`
}

// Ending says how a trace shows its property.
type Ending string

// The endings.
const (
	// InStep: the last step raises the property.
	InStep Ending = "step"
	// InState: the last state does.
	InState Ending = "state"
	// AtRest: the last state misses a liveness goal, and a fair run may stay in it.
	AtRest Ending = "rest"
	// InLoop: the steps from Loop on repeat for ever, fairly, and miss the goal.
	InLoop Ending = "loop"
	// LeavingLegal: the last step leads from a legal state to one that is not.
	LeavingLegal Ending = "escape"
	// InPanic: the specification panics in the last step or state.
	InPanic Ending = "panic"
	// Uneventful: the run shows no property.
	Uneventful Ending = "none"
)

// TraceStep is one atomic step.
type TraceStep struct {
	Rule    string `json:"rule"`
	Choices []int  `json:"choices,omitempty"`
	Actor   string `json:"actor,omitempty"`
	// Lines are the addresses of the lines that ran, in order and without repeats.
	Lines   []string     `json:"lines,omitempty"`
	Events  []TraceEvent `json:"events,omitempty"`
	Changes []Change     `json:"changes,omitempty"`
}

// TraceEvent is a [model.Event] as text.
type TraceEvent struct {
	// Kind is invoke, return, send, receive, forge, lose, crash, capture, release, tick or note.
	Kind string `json:"kind"`
	Text string `json:"text"`
	// Time is the number of ticks so far.
	Time int `json:"time,omitempty"`
	// Process is the client of an operation, or the process that a fault befalls.
	Process   string `json:"process,omitempty"`
	Operation string `json:"operation,omitempty"`
	Value     string `json:"value,omitempty"`
	From      string `json:"from,omitempty"`
	To        string `json:"to,omitempty"`
	Message   string `json:"message,omitempty"`
}

// Change is a field of the state taking a value.
type Change struct {
	Name string `json:"name"`
	From string `json:"from,omitempty"`
	To   string `json:"to"`
	// Quiet marks bookkeeping, such as a link or a monitor, which the events tell already.
	Quiet bool `json:"quiet,omitempty"`
}

// outline returns a trace with just the moves.
func outline(sys *model.System, property string, w *plain.Witness) *Trace {
	sys = viewOf(sys, w.OverSets)
	trace := &Trace{Property: property, Ending: Ending(w.Ending), OverSets: w.OverSets}
	for i, m := range w.Moves {
		if i < len(sys.Starts()) {
			trace.Start = append(trace.Start, m.Choices)
		} else {
			trace.Steps = append(trace.Steps, TraceStep{Rule: sys.Rules()[m.Rule].String(), Choices: m.Choices})
		}
	}
	if w.Ending == plain.InLoop {
		trace.Loop = len(trace.Steps) - w.Loop
	}
	return trace
}

// ReadTrace reads a trace that was saved as JSON, in UTF-8 or, after a byte-order mark, UTF-16.
func ReadTrace(r io.Reader) (*Trace, error) {
	trace, err := files.ReadVersioned[Trace](r, "trace", TraceFormat)
	if err != nil {
		return nil, err
	}
	if !slices.Contains([]Ending{InStep, InState, AtRest, InLoop, LeavingLegal, InPanic, Uneventful}, trace.Ending) {
		return nil, fmt.Errorf("not a trace: %q is no ending", trace.Ending)
	}
	if trace.Ending == InLoop && (trace.Loop < 0 || trace.Loop >= len(trace.Steps)) {
		return nil, fmt.Errorf("the trace loops from step %d, but has %d steps", trace.Loop+1, len(trace.Steps))
	}
	return trace, nil
}

package model

import "slices"

// MaxFollowUps is how many tasks one step may run.
const MaxFollowUps = 1 << 16

// Machine runs a system one step at a time through the plain transition
// functions, remembering nothing. Replay, simulation and scripted adversaries use it.
type Machine struct {
	state   State
	runner  *Runner
	choose  func(n int) int
	undo    []Assignment
	pending []FollowUp
	last    Firing
}

// Firing is what a whole step did, follow-ups included.
type Firing struct {
	Choices []int
	Flags   []Flag
	Lines   []Line
	Events  []Event // only when narrating
	// Read and Written list variables, with repeats.
	Read, Written []int
	// Peeked is [Effect.Peeked] of any part.
	Peeked bool
}

// NewMachine returns a machine in the declared state. Fire [System.Starts]
// first. It collects events if narrate is set.
func (sys *System) NewMachine(narrate bool) *Machine {
	m := &Machine{state: sys.Declared()}
	m.runner = sys.NewRunner(machineWorld{m}, narrate)
	return m
}

// Careful is [Runner.Careful] for the machine's steps.
func (m *Machine) Careful(on bool) { m.runner.Careful(on) }

// State returns a copy of the current state.
func (m *Machine) State() State { return slices.Clone(m.state) }

// Restore goes back to a state that [Machine.State] returned.
func (m *Machine) Restore(state State) { copy(m.state, state) }

// Fire takes one step, asking choose for each choice among n > 1 options, and
// reports whether it was enabled. If not, the state is unchanged. The firing is
// valid until the next call.
func (m *Machine) Fire(do func(*Step), choose func(n int) int) (*Firing, bool) {
	f := &m.last
	f.Choices, f.Flags, f.Lines, f.Events = f.Choices[:0], f.Flags[:0], f.Lines[:0], f.Events[:0]
	f.Read, f.Written, f.Peeked = f.Read[:0], f.Written[:0], false
	m.choose, m.undo, m.pending = choose, m.undo[:0], m.pending[:0]
	for action, count := Action(ActionFunc(do)), 0; ; count++ {
		if count > MaxFollowUps {
			panic("a step never ends: its tasks keep calling for more")
		}
		effect := m.runner.Run(action)
		if f.Peeked = f.Peeked || effect.Peeked; effect.Disabled {
			m.Undo()
			return f, false
		}
		for _, write := range effect.Writes {
			m.undo = append(m.undo, Assignment{write.Variable, m.state[write.Variable]})
			m.state[write.Variable] = write.Content
			f.Written = append(f.Written, write.Variable)
		}
		f.Flags = append(f.Flags, effect.Flags...)
		f.Lines = append(f.Lines, effect.Lines...)
		f.Events = append(f.Events, effect.Events...)
		for _, followUp := range slices.Backward(effect.FollowUps) {
			m.pending = append(m.pending, followUp)
		}
		if len(m.pending) == 0 {
			return f, true
		}
		action, m.pending = m.pending[len(m.pending)-1], m.pending[:len(m.pending)-1]
	}
}

// Last returns what the last [Machine.Fire] did, or had done when it panicked.
func (m *Machine) Last() *Firing { return &m.last }

// Undo takes the last [Machine.Fire] back.
func (m *Machine) Undo() {
	for _, old := range slices.Backward(m.undo) {
		m.state[old.Variable] = old.Content
	}
	m.undo = m.undo[:0]
}

// Changed reports whether the last [Machine.Fire] left any variable different.
func (m *Machine) Changed() bool {
	for i, old := range m.undo {
		first := !slices.ContainsFunc(m.undo[:i], func(a Assignment) bool { return a.Variable == old.Variable })
		if first && !SameContent(old.Content, m.state[old.Variable]) {
			return true
		}
	}
	return false
}

// Probe evaluates a property in the current state and returns its flag, if raised.
func (m *Machine) Probe(p *Property) (Flag, bool) {
	if p.probe == nil {
		return Flag{}, false
	}
	if flags := m.runner.Run(ActionFunc(p.probe)).Flags; len(flags) > 0 {
		return flags[0], true
	}
	return Flag{}, false
}

// Content returns the current content of a variable.
func (m *Machine) Content(variable int) Content { return m.state[variable] }

// Inspect lets look read the variables. What it writes is discarded.
func (m *Machine) Inspect(look func(*Step)) { m.runner.Run(ActionFunc(look)) }

type machineWorld struct{ *Machine }

func (w machineWorld) Load(variable int) Content {
	w.last.Read = append(w.last.Read, variable)
	return w.state[variable]
}

func (w machineWorld) Choose(n int) int {
	choice := w.choose(n)
	w.last.Choices = append(w.last.Choices, choice)
	return choice
}

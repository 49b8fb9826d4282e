package plain

import "github.com/regspec/regspec/model"

// Audited counts the steps that were new to a search, and how many of them each audit took.
type Audited struct {
	// Of steps, which are single rules, tasks and checks, repeated were run again.
	Steps, Repeated int64
	// Of samples, which are whole steps and checks, renamed were run with servers swapped.
	Samples, Renamed int64
	// States were expanded again with servers swapped.
	States int64
}

// Report is all that a search has found.
type Report struct {
	// Exhausted is set if it reached every state, and stopped says which limit it met, if any.
	Exhausted bool
	Stopped   string
	// Sightings go with the properties of the selection.
	Sightings []Sighted
	// panic, if set, is a run that ends in one.
	Panic                     *Witness
	States, Transitions, Work int64
	Depth                     int
	// Stages is how many stages one step has, if the system runs in lockstep.
	Stages int
	// Hashed is how many states were told apart by their fingerprints alone.
	Hashed     int64
	Coverage   model.Coverage
	Reductions []string
	// OverSets is set if its nodes stood for many states each.
	OverSets bool
	// Notes say why a faster search did not apply.
	Notes   []string
	Audited Audited
}

// Sighted is what a search saw of one property.
type Sighted struct {
	Raised bool
	Peak   int
	// Witness is set for a property that was asked for by name.
	Witness *Witness
}

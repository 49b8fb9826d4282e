package model

// This file is the seam between systems and the engines that run them.
// Specifications need none of it.

// Action is code that runs in a step: a rule, a probe or a follow-up.
type Action interface {
	Run(step *Step)
}

// ActionFunc makes an [Action] of a rule's Do.
type ActionFunc func(*Step)

// Run calls f.
func (f ActionFunc) Run(step *Step) { f(step) }

// FollowUp is a [Task] with its argument, which is its [Content].
type FollowUp interface {
	Action
	Content
	// Task tells the tasks of a system apart.
	Task() int
}

// World answers an action's questions.
type World interface {
	// Load returns the content of a variable.
	Load(variable int) Content
	// Choose returns one of 0 … n-1, for n > 1.
	Choose(n int) int
}

// Assignment is a variable's new content.
type Assignment struct {
	Variable int
	Content  Content
}

// Flag is a property being raised.
type Flag struct {
	Property int
	Why      string
	Amount   int
}

// Effect is all that one action did, without what its follow-ups will do.
type Effect struct {
	Disabled  bool
	Writes    []Assignment
	FollowUps []FollowUp
	Flags     []Flag
	Lines     []Line
	Events    []Event // only when narrating
}

// Runner runs actions one at a time against a world.
type Runner struct{ step Step }

// NewRunner returns a runner, which collects events if narrate is set.
func (sys *System) NewRunner(world World, narrate bool) *Runner {
	return &Runner{Step{system: sys, world: world, narrate: narrate}}
}

// Run runs an action. The effect is valid until the next call.
func (r *Runner) Run(action Action) *Effect {
	e := &r.step.effect
	e.Disabled, e.Writes, e.FollowUps = false, e.Writes[:0], e.FollowUps[:0]
	e.Flags, e.Lines, e.Events = e.Flags[:0], e.Lines[:0], e.Events[:0]
	action.Run(r.step.As(Nobody, nil))
	return e
}

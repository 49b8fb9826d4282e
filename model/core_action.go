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
	Disabled bool
	// Peeked is set if code other than an environment's has looked into a [Channel].
	Peeked    bool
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

// Careful makes the runner's steps check what they otherwise take on trust: that
// their values can be encoded, and what a hint says of the state at hand. They panic if not.
func (r *Runner) Careful(on bool) { r.step.careful = on }

// Run runs an action. The effect is valid until the next call.
func (r *Runner) Run(action Action) *Effect {
	r.step.bursts = nil
	return r.Rerun(action)
}

// Rerun is [Runner.Run] for the action that ran last, in the same state, under other choices.
func (r *Runner) Rerun(action Action) *Effect {
	e := &r.step.effect
	e.Disabled, e.Writes, e.FollowUps = false, e.Writes[:0], e.FollowUps[:0]
	e.Peeked, e.Flags, e.Lines, e.Events = false, e.Flags[:0], e.Lines[:0], e.Events[:0]
	r.step.fuel, r.step.probing = stepFuel, nil
	action.Run(r.step.As(Nobody, nil))
	return e
}

// Odometer enumerates every sequence of choices that a piece of code can take:
// run the code with [Odometer.Choose], and again while [Odometer.Next] is true.
// The zero value is ready, and ready again once Next has returned false.
type Odometer struct {
	choices, options []int
	at               int
}

// Choose returns the current sequence's next choice among n options.
func (o *Odometer) Choose(n int) int {
	if n == seeds {
		n = 1 // see [Step.Random]
	}
	if o.at == len(o.choices) {
		o.choices, o.options = append(o.choices, 0), append(o.options, n)
	}
	o.at++
	return o.choices[o.at-1]
}

// Taken returns the choices of the current run so far.
func (o *Odometer) Taken() []int { return o.choices[:o.at] }

// Next moves to the next sequence and reports whether there is one.
func (o *Odometer) Next() bool {
	last := o.at - 1
	for last >= 0 && o.choices[last]+1 >= o.options[last] {
		last--
	}
	o.choices, o.options, o.at = o.choices[:last+1], o.options[:last+1], 0
	if last >= 0 {
		o.choices[last]++
	}
	return last >= 0
}

package env

import "github.com/regspec/regspec/model"

// Timer fires at any time and any number of times. A fair run needs it only once,
// after an arbitrary start, so a run that stops it after that is fair too.
type Timer struct {
	owner model.ID
	// owed is set until the process has written all the timer's registers.
	owed model.Var[bool]
}

// simulatedFirings lets a simulation come to rest, which is where it judges termination.
const simulatedFirings = 3

// NewTimer declares a timer of a process. A firing while the process is busy
// with the timer's registers changes nothing, and is left out.
func NewTimer[V comparable](p Place[V], owner model.ID, busy func(*model.Step) bool, fire func(*model.Step)) *Timer {
	t := &Timer{owner, model.NewQuietVar(p.Sys, p.Label("unwritten"), p.Arbitrary(), owner)}
	firings := model.NewQuietVar(p.Sys, p.Label("refreshes"), 0, owner)
	p.Sys.Add(model.Rule{Actor: owner, Name: "refreshes " + p.name, Fairness: model.WeaklyFair, Do: func(step *model.Step) {
		if !t.owed.Get(step) || busy(step) {
			step.Disable()
			return
		}
		fire(step)
	}})
	p.Sys.Add(model.Rule{Actor: owner, Name: "refreshes " + p.name + " again", Weight: 0.05, Do: func(step *model.Step) {
		if t.owed.Get(step) || busy(step) || firings.Get(step) == simulatedFirings {
			step.Disable()
			return
		}
		if p.config.Simulated {
			firings.Set(step, firings.Get(step)+1)
		}
		fire(step)
	}})
	return t
}

// Paid notes that the last of the registers has been written.
func (t *Timer) Paid(step *model.Step) { t.owed.Set(step, false) }

// Owes reports whether the timer is a process's, and some of its registers are unwritten.
func (t *Timer) Owes(step *model.Step, process model.ID) bool {
	return t.owner == process && t.owed.Get(step)
}

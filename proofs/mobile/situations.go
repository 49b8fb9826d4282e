package mobile

import "github.com/regspec/regspec/model"

// The situations of which the claims speak.
const (
	movesInWrite   = "the agents move while a WRITE is on its way"
	movesInRead    = "the agents move while a READ is on its way"
	movesTwice     = "an agent leaves its host at the second move"
	writeInRead    = "a write begins during a read"
	readReturns    = "a read returns"
	readAfterWrite = "a read begins after a write has returned"
)

// watchSituations declares them, with no state of its own.
func (o *observer) watchSituations() {
	milestones := map[string]*model.Property{}
	for _, name := range []string{movesInWrite, movesInRead, movesTwice, writeInRead, readReturns, readAfterWrite} {
		milestones[name] = o.System.Milestone(name)
	}
	note := func(step *model.Step, name string, met bool) {
		if met {
			milestones[name].Reach(step)
		}
	}
	model.On(o.System, func(step *model.Step, _ model.Released) { note(step, movesTwice, o.Clock.Moves(step) > 1) })
	model.On(o.System, func(step *model.Step, e model.Returned) { note(step, readReturns, e.Kind == model.Read) })
	model.On(o.System, func(step *model.Step, e model.Invoked) {
		c := o.config
		crosses := c.Agents > 0 && o.Clock.Phase(step) > c.Period-c.Delta && (c.Moves == 0 || o.Clock.Moves(step) < c.Moves)
		note(step, map[model.Kind]string{model.Write: movesInWrite, model.Read: movesInRead}[e.Kind], crosses)
		for i, script := range c.Clients {
			session := o.Clock.Session(model.Client(i))
			op, running := session.Running(step)
			note(step, writeInRead, e.Kind == model.Write && running && op.Kind == model.Read)
			note(step, readAfterWrite, e.Kind == model.Read && script[:session.Done(step)].Count(model.Write) > 0)
		}
	})
}

package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

// The situations that the claims speak of.
const (
	afterFault   = "an operation ends after an arbitrary start"
	secondWrite  = "a client begins a second write"
	overlap      = "a read overlaps a write"
	secondRead   = "a read overlaps a write after another read has ended"
	writesAtOnce = "two writes overlap"
)

// watchSituations declares them. None adds to the state.
func watchSituations(in *spec.Instance, clients model.Workload, arbitrary bool) {
	sys := in.System
	running := func(step *model.Step, kind model.Kind) (count int) {
		for _, session := range in.Sessions {
			if op, ok := session.Running(step); ok && op.Kind == kind {
				count++
			}
		}
		return count
	}
	hasEnded := func(step *model.Step, session *model.Session, kind model.Kind) bool {
		script := clients[session.Client().Index()]
		return script[:session.Done(step)].Count(kind) > 0
	}
	overlaps := func(step *model.Step) bool { return running(step, model.Read) > 0 && running(step, model.Write) > 0 }
	sys.Sometimes(overlap, overlaps)
	sys.Sometimes(writesAtOnce, func(step *model.Step) bool { return running(step, model.Write) > 1 })
	sys.Sometimes(secondRead, func(step *model.Step) bool {
		return overlaps(step) && slices.ContainsFunc(in.Sessions, func(s *model.Session) bool { return hasEnded(step, s, model.Read) })
	})
	sys.Sometimes(secondWrite, func(step *model.Step) bool {
		return slices.ContainsFunc(in.Sessions, func(s *model.Session) bool {
			op, ok := s.Running(step)
			return ok && op.Kind == model.Write && hasEnded(step, s, model.Write)
		})
	})
	recovers := sys.Milestone(afterFault)
	model.On(sys, func(step *model.Step, _ model.Returned) {
		if arbitrary {
			recovers.Reach(step)
		}
	})
}

// Package situations declares what an instance must reach to test the part of
// multi-writer regularity that asks two reads to agree on the order of two writes.
package situations

import "github.com/regspec/regspec/model"

// The names of the milestones.
const (
	WritesOverlap   = "two writes run at once"
	TwoOfEachReturn = "two reads and two writes have returned"
)

// Declare adds the milestones, and no state. There is a session for each script.
func Declare(sys *model.System, clients model.Workload, sessions []*model.Session) {
	sys.Sometimes(WritesOverlap, func(step *model.Step) bool {
		writing := 0
		for _, session := range sessions {
			if op, running := session.Running(step); running && op.Kind == model.Write {
				writing++
			}
		}
		return writing >= 2
	})
	sys.Sometimes(TwoOfEachReturn, func(step *model.Step) bool {
		var returned model.Workload
		for i, session := range sessions {
			returned = append(returned, clients[i][:session.Done(step)])
		}
		return returned.Count(model.Read) >= 2 && returned.Count(model.Write) >= 2
	})
}

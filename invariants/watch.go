package invariants

import (
	"strconv"

	"github.com/regspec/regspec/model"
)

// Watch declares, for each level, a safety property with the level's name. It
// fails on the step in which a read returns a value that the level forbids.
//
// Each level adds a [Monitor] to the system's state, so watch only the levels
// that will be checked.
func Watch(sys *model.System, levels ...Level) {
	for _, level := range levels {
		watch(sys, NewMonitor(level))
	}
}

// WatchWorkload is [Watch] for a system that runs a workload once. It gives the
// same verdicts from fewer states, because after the last read has begun the
// monitors forget what only a later read could need.
func WatchWorkload(sys *model.System, workload model.Workload, levels ...Level) {
	for _, level := range levels {
		start := NewMonitor(level)
		start.upcoming = workload.Count(model.Read)
		watch(sys, start.reduced())
	}
}

func watch(sys *model.System, start Monitor) {
	property := sys.Assertion(start.level.String())
	monitor := model.NewQuietVar(sys, start.level.String(), start)
	model.On(sys, func(step *model.Step, e model.Invoked) {
		m := monitor.Get(step)
		if e.Kind == model.Read && m.upcoming == 0 && !m.violated {
			property.Fail(step, e.Client.String()+"'s read cannot be judged: the workload has only "+strconv.Itoa(start.upcoming)+" reads")
			monitor.Set(step, Monitor{level: m.level, violated: true})
			return
		}
		monitor.Set(step, m.Invoked(e))
	})
	model.On(sys, func(step *model.Step, e model.Returned) {
		m, err := monitor.Get(step).Returned(e)
		if err != nil {
			property.Fail(step, err.Error())
		}
		monitor.Set(step, m)
	})
}

// HistoryOf returns the operations among a run's events. The times are the
// events' positions. A return without an invocation is left out.
func HistoryOf(events []model.Event) History[model.Value] {
	h := History[model.Value]{Initial: model.Initial}
	running := map[model.ID]int{}
	for at, event := range events {
		switch e := event.(type) {
		case model.Invoked:
			op := Operation[model.Value]{Client: e.Client.String(), Call: int64(at), Return: Unfinished}
			if e.Kind == model.Write {
				op.Kind, op.Value = Write, e.Value
			}
			running[e.Client] = len(h.Ops)
			h.Ops = append(h.Ops, op)
		case model.Returned:
			if i, ok := running[e.Client]; ok {
				h.Ops[i].Return = int64(at)
				if e.Kind == model.Read {
					h.Ops[i].Value = e.Value
				}
				delete(running, e.Client)
			}
		}
	}
	return h
}

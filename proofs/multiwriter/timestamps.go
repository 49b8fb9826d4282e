package multiwriter

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/multiwriter"
)

const (
	readsAreRecent   = "lemma-5.3"
	writesAreOrdered = "lemma-5.4"
	readsAreWritten  = "lemma-5.5"

	writeAfterOthers = "a write begins after another client's has ended"
	writeAfterOwn    = "a write begins after its own client's has ended"
	sameCounter      = "two writes take the same counter"
)

// watchTimestamps declares Lemmas 5.3 to 5.5. The reads embedded in writes count
// as reads, since the proof of Lemma 5.4 needs them to.
func watchTimestamps(sys *model.System, clients model.Workload) {
	afterWrite := sys.Milestone("a read begins after a write has ended")
	twoWrites := sys.Milestone("a write begins after another has ended")
	afterOthers, afterOwn, tie := sys.Milestone(writeAfterOthers), sys.Milestone(writeAfterOwn), sys.Milestone(sameCounter)
	recent := sys.Assertion(readsAreRecent).With(afterWrite)
	ordered := sys.Assertion(writesAreOrdered).With(twoWrites)
	genuine := sys.Assertion(readsAreWritten).With(afterWrite)

	// The paper counts the initial state as the first write.
	written := model.NewVar(sys, "written", model.NewSet(spec.Pair{}))
	ended := model.NewVar(sys, "ended", spec.Timestamp{})
	// A client's floor is the newest write that ended before its operation began.
	var floors []model.Var[spec.Timestamp]
	for i := range clients {
		floors = append(floors, model.NewVar(sys, "floor", spec.Timestamp{}, model.Client(i)))
	}

	model.On(sys, func(step *model.Step, e model.Invoked) {
		floors[e.Client.Index()].Set(step, ended.Get(step))
		if ended.Get(step) == (spec.Timestamp{}) {
			return
		}
		if afterWrite.Reach(step); e.Kind == model.Read {
			return
		}
		if twoWrites.Reach(step); ended.Get(step).Writer == e.Client {
			afterOwn.Reach(step)
		} else {
			afterOthers.Reach(step)
		}
	})
	model.On(sys, func(step *model.Step, e spec.Found) {
		if floor := floors[e.Client.Index()].Get(step); e.Pair.TS.Less(floor) {
			recent.Fail(step, fmt.Sprintf("%v's read finds %v, though a write with the timestamp %v had ended before it began", e.Client, e.Pair, floor))
		}
		if !written.Get(step).Has(e.Pair) {
			genuine.Fail(step, fmt.Sprintf("%v's read finds %v, which no write has sent", e.Client, e.Pair))
		}
	})
	model.On(sys, func(step *model.Step, e spec.Stamped) {
		ts, floor := e.Pair.TS, floors[e.Pair.TS.Writer.Index()]
		if !floor.Get(step).Less(ts) {
			ordered.Fail(step, fmt.Sprintf("%v, though a write with the timestamp %v had ended before it began", e, floor.Get(step)))
		}
		if slices.ContainsFunc(written.Get(step), func(p spec.Pair) bool { return p.TS == ts }) {
			ordered.Fail(step, fmt.Sprintf("%v, which another write has already", e))
		}
		if slices.ContainsFunc(written.Get(step), func(p spec.Pair) bool { return p.TS.Counter == ts.Counter }) {
			tie.Reach(step)
		}
		written.Set(step, written.Get(step).With(e.Pair))
		floor.Set(step, spec.Timestamp{})
	})
	model.On(sys, func(step *model.Step, e model.Returned) {
		floors[e.Client.Index()].Set(step, spec.Timestamp{})
		if e.Kind == model.Read {
			return
		}
		own := written.Get(step).Filter(func(p spec.Pair) bool { return p.Val == e.Value })
		if len(own) == 0 {
			ordered.Fail(step, fmt.Sprintf("write(%v) ends without a timestamp", e.Value))
		} else if ended.Get(step).Less(own[0].TS) {
			ended.Set(step, own[0].TS)
		}
	})
}

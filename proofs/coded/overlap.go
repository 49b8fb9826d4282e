package coded

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// limitOverlap keeps a client from invoking an operation that would make a read
// overlap too many writes. A write that is cut short overlaps everything until a reset.
func (in instance) limitOverlap() {
	limit := in.setup.Int("overlap")
	if writes := in.Config.Clients.Count(model.Write); writes <= limit || in.Config.Clients.Count(model.Read) == 0 {
		return
	}
	in.Assume(fmt.Sprintf("writes that overlap a read: at most %d", limit))
	if in.Config.Restarts > 0 {
		in.setup.Narrower("a write that is cut short overlaps every read until a reset")
	}
	if in.setup.Text("concurrent") == "records" {
		in.limitConcurrency(limit)
		return
	}
	in.setup.Wider("a write overlaps a read only while it runs, and Definition 14 goes on while its record changes")
	type overlaps struct {
		Writing, Abandoned int
		// Reads has, for each client that is reading, the writes so far.
		Reads []model.Maybe[int]
	}
	state := model.NewQuietVar(in.System.System, "overlaps", overlaps{Reads: make([]model.Maybe[int], len(in.Config.Clients))})
	update := func(step *model.Step, change func(o *overlaps)) {
		o := state.Get(step)
		o.Reads = slices.Clone(o.Reads)
		change(&o)
		if slices.ContainsFunc(o.Reads, func(writes model.Maybe[int]) bool { return writes.Value > limit }) {
			step.Disable()
		}
		state.Set(step, o)
	}
	end := func(step *model.Step, client model.ID, kind model.Kind, abandoned int) {
		update(step, func(o *overlaps) {
			if o.Reads[client.Index()] = (model.Maybe[int]{}); kind == model.Write {
				o.Writing, o.Abandoned = o.Writing-1, o.Abandoned+abandoned
			}
		})
	}
	on(in, func(step *model.Step, e model.Invoked) {
		update(step, func(o *overlaps) {
			if e.Kind == model.Read {
				o.Reads[e.Client.Index()] = model.Some(o.Writing + o.Abandoned)
				return
			}
			o.Writing++
			for i, writes := range o.Reads {
				if writes.Present {
					o.Reads[i].Value++
				}
			}
		})
	})
	on(in, func(step *model.Step, e model.Returned) { end(step, e.Client, e.Kind, 0) })
	on(in, func(step *model.Step, e model.Aborted) { end(step, e.Client, e.Operation.Kind, 1) })
	on(in, func(step *model.Step, _ spec.ResetDone) { update(step, func(o *overlaps) { o.Abandoned = 0 }) })
}

// read is what Definition 14 needs to know of one read, even after it has ended.
type read struct {
	Client model.ID
	Ended  bool
	Tag    spec.Tag
	// Running counts the writes that ran beside it. Of the Older tags, which were
	// stored when it began, those in Touched have had a record changed since.
	Running        int
	Older, Touched model.Set[spec.Tag]
}

// limitConcurrency allows only runs that meet Definition 15, and errs towards allowing
// fewer. It counts the read's own tag and the highest one, which gossip has yet to
// touch, and counts a write twice if it both runs and is touched.
func (in instance) limitConcurrency(limit int) {
	in.setup.Narrower("some writes count as concurrent with a read that are not")
	reads, writing := model.NewQuietVar[[]read](in.System.System, "reads", nil), model.NewQuietVar(in.System.System, "writing", 0)
	update := func(step *model.Step, change func(r *read)) {
		all := slices.Clone(reads.Get(step))
		for i := range all {
			if change(&all[i]); all[i].Running+len(all[i].Touched.Without(spec.Tag{})) > limit {
				step.Disable()
			}
		}
		reads.Set(step, all)
	}
	on(in, func(step *model.Step, e model.Invoked) {
		if e.Kind == model.Write {
			writing.Set(step, writing.Get(step)+1)
		} else {
			reads.Set(step, append(slices.Clip(reads.Get(step)), read{
				Client: e.Client, Running: writing.Get(step), Older: in.storedTags(step), Touched: model.NewSet(in.highestStored(step)),
			}))
		}
		update(step, func(r *read) {
			if e.Kind == model.Write && !r.Ended {
				r.Running++
			}
		})
	})
	on(in, func(step *model.Step, e model.Returned) {
		if e.Kind == model.Write {
			writing.Set(step, writing.Get(step)-1)
		}
		update(step, func(r *read) { r.Ended = r.Ended || r.Client == e.Client })
	})
	on(in, func(step *model.Step, e spec.Called) {
		update(step, func(r *read) {
			if r.Client == e.Client && !r.Ended && stamps(e.Request) {
				r.Tag, r.Touched = e.Request.Tag, r.Touched.With(e.Request.Tag)
			}
		})
	})
	on(in, func(step *model.Step, e spec.Stored) {
		changed := model.Set[spec.Record](e.After).Filter(func(record spec.Record) bool { return !slices.Contains(e.Before, record) })
		update(step, func(r *read) {
			for _, record := range changed {
				if r.Ended && r.Tag == record.Tag {
					step.Disable() // the read would not be done, and later writes would count
				}
				if r.Older.Has(record.Tag) {
					r.Touched = r.Touched.With(record.Tag)
				}
			}
		})
	})
}

func (in instance) storedTags(step *model.Step) (tags model.Set[spec.Tag]) {
	for _, j := range in.Servers() {
		for _, r := range in.Store(step, j) {
			tags = tags.With(r.Tag)
		}
	}
	return tags
}

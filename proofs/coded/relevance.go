package coded

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties assume that at most δ writes overlap a read.
const (
	fewChanges     = "claim-17"
	fewNewerTags   = "claim-17-corrected"
	fewFinalized   = "claim-18"
	staysReadable  = "lemma-11"
	relevantByKind = "theorem-5"
	relevantInSome = "theorem-5-union"
	repliesAreKept = "theorem-5-corrected"
)

var relevanceProperties = []string{fewChanges, fewNewerTags, fewFinalized, staysReadable, relevantByKind, relevantInSome, repliesAreKept}

// onReadReply observes a server answering the finalize request of a running read.
func (in instance) onReadReply(observe func(step *model.Step, j, reader model.ID, t spec.Tag)) {
	on(in, func(step *model.Step, e spec.Served) {
		if !e.Request.Reader || e.Request.Phase != spec.Fin || e.Request.Tag == (spec.Tag{}) {
			return
		}
		if current, _ := in.Request(step, e.Client); current == e.Request {
			observe(step, e.Server, e.Client, e.Request.Tag)
		}
	})
}

func above(records spec.Store, t spec.Tag) (count int) {
	for _, r := range records {
		if t.Less(r.Tag) {
			count++
		}
	}
	return count
}

func (in instance) watchRelevance() {
	if !in.wants(relevanceProperties...) {
		return
	}
	in.limitOverlap()
	delta := in.Config.Delta
	answered := in.Milestone("a server answers a read of a written tag")
	newer := in.Assertion(fewNewerTags).With(answered)
	readable := in.Assertion(staysReadable).With(answered)
	unreadable := in.watchDropped("unreadable", func(records spec.Store) spec.Store { return records.ReadFinalized(delta) })
	in.onReadReply(func(step *model.Step, j, _ model.ID, t spec.Tag) {
		answered.Reach(step)
		records := in.Store(step, j)
		if count := above(records, t); count > delta {
			newer.Fail(step, fmt.Sprintf("%v answers a read of %v while it has %d higher tags", j, t, count))
		}
		if unreadable(j).Get(step).Has(t) {
			readable.Fail(step, fmt.Sprintf("%v answers a read of %v, which has been outside its T_readFinalized", j, t))
		}
	})
	in.watchReplies(in.Assertion(relevantByKind).With(answered), in.Assertion(relevantInSome).With(answered), in.Assertion(repliesAreKept).With(answered))
	if in.wants(fewFinalized) {
		in.watchFinalized(in.Assertion(fewFinalized).With(answered))
	}
	if in.wants(fewChanges) {
		in.watchChanges(in.Assertion(fewChanges).With(answered))
	}
}

// watchFinalized is Claim 18, which leaves out what was FINALIZED when the read
// began. With concurrent=time nothing is left out, which asks more and needs no state.
func (in instance) watchFinalized(few *model.Property) {
	atStart := perNode[model.PerServer[spec.Store]](in, "FINALIZED when the read began", in.clients())
	on(in, func(step *model.Step, e model.Invoked) {
		if e.Kind == model.Read && in.setup.Text("concurrent") == "records" {
			var stores model.PerServer[spec.Store]
			for _, j := range in.Servers() {
				stores = append(stores, in.Store(step, j).Finalized())
			}
			atStart(e.Client).Set(step, stores)
		}
	})
	in.onReadReply(func(step *model.Step, j, reader model.ID, t spec.Tag) {
		count := above(in.Store(step, j).Finalized(), t)
		if stores := atStart(reader).Get(step); len(stores) > 0 {
			count -= above(stores.At(j), t)
		}
		if count > in.Config.Delta {
			few.Fail(step, fmt.Sprintf("%v answers a read of %v with %d higher tags FINALIZED since it began", j, t, count))
		}
	})
}

// watchDropped remembers the tags that a server has ever stored outside a subset of its records.
func (in instance) watchDropped(name string, subset func(spec.Store) spec.Store) func(model.ID) model.Var[model.Set[spec.Tag]] {
	dropped := perNode[model.Set[spec.Tag]](in, name, in.Servers())
	on(in, func(step *model.Step, e spec.Stored) {
		kept, tags := subset(e.After), dropped(e.Server).Get(step)
		for _, r := range e.After {
			if _, found := kept.Find(r.Tag); !found {
				tags = tags.With(r.Tag)
			}
		}
		dropped(e.Server).Set(step, tags)
	})
	return dropped
}

// watchReplies is Theorem 5. By Definition 16, a reply makes every record with
// its tag or a higher one relevant in all earlier states. The corrected statement asks
// only for the record with the reply's tag, and of a query only when it is answered.
func (in instance) watchReplies(byKind, inSome, kept *model.Property) {
	irrelevant := in.watchDropped("irrelevant", in.Config.Relevant)
	check := func(step *model.Step, j model.ID, t spec.Tag, set string, has func(spec.Store, spec.Tag) bool) {
		records := in.Store(step, j)
		for _, r := range records {
			if r.Tag.Less(t) || r.Tag == (spec.Tag{}) {
				continue
			}
			if !has(records, r.Tag) {
				byKind.Fail(step, fmt.Sprintf("%v's reply with %v makes %v relevant, which is not in its %s", j, t, r, set))
			}
			if irrelevant(j).Get(step).Has(r.Tag) {
				inSome.Fail(step, fmt.Sprintf("%v's reply with %v makes %v relevant, which has been outside relevant(S)", j, t, r))
			}
		}
	}
	on(in, func(step *model.Step, e spec.Served) {
		if e.Request.Phase != spec.Qry {
			return
		}
		set, least := "T_writeQuery", spec.Pre
		if e.Request.Reader {
			set, least = "T_readQuery", spec.Fin
		}
		if current, _ := in.Request(step, e.Client); current == e.Request {
			reported := e.Reply.Value.Tag
			check(step, e.Server, reported, set, func(records spec.Store, t spec.Tag) bool { return t == records.Max(least) })
			if in.Config.Relevant(in.Store(step, e.Server)).Max(least) != reported {
				kept.Fail(step, fmt.Sprintf("%v reports %v, which is not its %s within relevant(S)", e.Server, reported, set))
			}
		}
	})
	in.onReadReply(func(step *model.Step, j, _ model.ID, t spec.Tag) {
		check(step, j, t, "T_readFinalized", func(records spec.Store, t spec.Tag) bool {
			_, found := records.ReadFinalized(in.Config.Delta).Find(t)
			return found
		})
		if irrelevant(j).Get(step).Has(t) {
			kept.Fail(step, fmt.Sprintf("%v answers a read of %v, which has been outside relevant(S)", j, t))
		}
	})
}

// watchChanges is Claim 17 for the two ends of its interval: when a server first
// stores a read's tag, and when it answers that read.
func (in instance) watchChanges(few *model.Property) {
	type arrival struct {
		Tag   spec.Tag
		Store spec.Store
	}
	arrivals := perNode[[]arrival](in, "stores on arrival", in.Servers())
	on(in, func(step *model.Step, e spec.Stored) {
		for _, r := range e.After {
			if _, known := e.Before.Find(r.Tag); !known {
				arrivals(e.Server).Set(step, append(slices.Clip(arrivals(e.Server).Get(step)), arrival{r.Tag, e.After}))
			}
		}
	})
	in.onReadReply(func(step *model.Step, j, _ model.ID, t spec.Tag) {
		for _, a := range arrivals(j).Get(step) {
			first, last := model.Set[spec.Record](a.Store), model.Set[spec.Record](in.Store(step, j))
			if differ := len(first.Union(last)) - len(first.Filter(last.Has)); a.Tag == t && differ > in.Config.Delta {
				few.Fail(step, fmt.Sprintf("%v's store goes from %v to %v, which differ in %d records", j, a.Store, spec.Store(last), differ))
			}
		}
	})
}

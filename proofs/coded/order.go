package coded

import (
	"fmt"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties speak of the tags of operations.
const (
	coversQuorum      = "claim-6"
	staysFinalized    = "lemma-8"
	tagsFollowTime    = "lemma-9"
	queriesFollowTime = "claim-8"
	tagsAreUnique     = "lemma-10"
	readsPreWritten   = "claim-9"
	enoughShares      = "claim-10"
	readsVisible      = "claim-13"
	readsFinalized    = "claim-14"
)

var orderProperties = []string{
	coversQuorum, staysFinalized, tagsFollowTime, queriesFollowTime, tagsAreUnique, readsPreWritten, enoughShares, readsVisible, readsFinalized,
}

// stamps reports whether a request is the first to carry its operation's tag.
func stamps(m spec.Request) bool { return m.Phase == spec.Pre || (m.Reader && m.Phase == spec.Fin) }

// ends reports whether a request is the last of its operation.
func ends(m spec.Request) bool { return m.Phase == spec.FIN || (m.Reader && m.Phase == spec.Fin) }

func (in instance) watchOrder() {
	if in.wants(coversQuorum) {
		in.watchQueryQuorum()
	}
	if in.wants(staysFinalized, tagsFollowTime, queriesFollowTime) {
		in.watchRealTime()
	}
	if in.wants(tagsAreUnique, readsPreWritten) {
		in.watchWrites()
	}
	in.watchReadFloor(readsVisible, "visible", in.visible)
	in.watchReadFloor(readsFinalized, "FINALIZED", func(step *model.Step) (t spec.Tag) {
		for _, j := range in.Servers() {
			t = t.Max(in.Store(step, j).Finalized().Max(spec.Pre))
		}
		return t
	})
	shares := in.Assertion(enoughShares).With(in.Property("a read ends"))
	on(in, func(step *model.Step, e spec.Answered) {
		if count := spec.Shares(e.Replies); e.Request.Reader && e.Request.Phase == spec.Fin && count < in.Config.K {
			shares.Fail(step, fmt.Sprintf("%v gets %d shares of %v, and needs %d", e.Client, count, e.Request.Tag, in.Config.K))
		}
	})
}

// watchQueryQuorum is Claim 6.
func (in instance) watchQueryQuorum() {
	informed := in.Milestone("a query's quorum had a finalized tag at its start")
	covers := in.Assertion(coversQuorum).With(informed)
	atStart := perNode[model.PerServer[spec.Tag]](in, "finalized at the start", in.clients())
	floor := perNode[spec.Tag](in, "quorum's floor", in.clients())
	on(in, func(step *model.Step, e model.Invoked) {
		var tags model.PerServer[spec.Tag]
		for _, j := range in.Servers() {
			tags = append(tags, in.Store(step, j).Max(spec.Fin))
		}
		atStart(e.Client).Set(step, tags)
	})
	on(in, func(step *model.Step, e spec.Answered) {
		if e.Request.Phase != spec.Qry {
			return
		}
		var highest spec.Tag
		for j, t := range atStart(e.Client).Get(step).All() {
			if e.Replies.At(j).Present {
				highest = highest.Max(t)
			}
		}
		atStart(e.Client).Set(step, nil)
		floor(e.Client).Set(step, highest)
	})
	in.onStamp(floor, covers, informed, "a server of its query's quorum had finalized")
}

// onStamp requires an operation's tag to reach its floor, and a write's to pass it.
func (in instance) onStamp(floor func(model.ID) model.Var[spec.Tag], p, premise *model.Property, source string) {
	on(in, func(step *model.Step, e spec.Called) {
		if !stamps(e.Request) {
			return
		}
		t, least := e.Request.Tag, floor(e.Client).Get(step)
		if least != (spec.Tag{}) {
			premise.Reach(step)
		}
		if t.Less(least) || (t == least && !e.Request.Reader) {
			p.Fail(step, fmt.Sprintf("%v's operation takes the tag %v, though %s %v before it began", e.Client, t, source, least))
		}
		floor(e.Client).Set(step, spec.Tag{})
	})
}

// watchRealTime is Lemmas 8 and 9 and Claim 8.
func (in instance) watchRealTime() {
	ended := model.NewQuietVar[model.Set[spec.Tag]](in.System.System, "ended", nil)
	floor := perNode[spec.Tag](in, "floor", in.clients())
	follows := in.Milestone("an operation begins after one with a tag has ended")
	queries := in.Assertion(queriesFollowTime).With(follows)
	on(in, func(step *model.Step, e model.Invoked) {
		if tags := ended.Get(step); len(tags) > 0 {
			floor(e.Client).Set(step, tags[len(tags)-1])
		}
	})
	on(in, func(step *model.Step, e spec.Answered) {
		if found, least := spec.MaxTag(e.Replies), floor(e.Client).Get(step); e.Request.Phase == spec.Qry && found.Less(least) {
			queries.Fail(step, fmt.Sprintf("%v's query finds %v, though an operation had ended with %v before it began", e.Client, found, least))
		}
		// The default triple stands for t0 at every server.
		if ends(e.Request) && e.Request.Tag != (spec.Tag{}) {
			ended.Set(step, ended.Get(step).With(e.Request.Tag))
		}
	})
	in.onStamp(floor, in.Assertion(tagsFollowTime).With(follows), follows, "an operation had ended with")
	in.Always(staysFinalized, func(step *model.Step) error {
		for _, t := range ended.Get(step) {
			if count := in.holders(step, t, spec.Fin); count < in.quorum() {
				return fmt.Errorf("an operation has ended with the tag %v, which is finalized at only %d servers", t, count)
			}
		}
		return nil
	}).With(follows)
}

// watchWrites is Lemma 10 and Claim 9.
func (in instance) watchWrites() {
	taken := model.NewQuietVar[model.Set[spec.Tag]](in.System.System, "taken", nil)
	preWritten := model.NewQuietVar[model.Set[spec.Tag]](in.System.System, "pre-written", nil)
	second, found := in.Milestone("a second write takes a tag"), in.Milestone("a read finds a write's tag")
	unique, genuine := in.Assertion(tagsAreUnique).With(second), in.Assertion(readsPreWritten).With(found)
	on(in, func(step *model.Step, e spec.Called) {
		switch t := e.Request.Tag; {
		case e.Request.Phase == spec.Pre:
			if len(taken.Get(step)) > 0 {
				second.Reach(step)
			}
			if taken.Get(step).Has(t) {
				unique.Fail(step, fmt.Sprintf("a second write takes the tag %v", t))
			}
			taken.Set(step, taken.Get(step).With(t))
		case stamps(e.Request) && t != spec.Tag{}:
			if found.Reach(step); !preWritten.Get(step).Has(t) {
				genuine.Fail(step, fmt.Sprintf("%v's query returns %v, whose pre-write is not complete", e.Client, t))
			}
		}
	})
	on(in, func(step *model.Step, e spec.Answered) {
		if e.Request.Phase == spec.Pre && e.Replies.Count(func(reply spec.Reply) bool { return reply.Present }) >= in.quorum() {
			preWritten.Set(step, preWritten.Get(step).With(e.Request.Tag))
		}
	})
}

// watchReadFloor requires a read's tag to reach what highest was when it began.
func (in instance) watchReadFloor(name, kind string, highest func(*model.Step) spec.Tag) {
	if !in.wants(name) {
		return
	}
	floor := perNode[spec.Tag](in, kind+" at the start", in.clients())
	on(in, func(step *model.Step, e model.Invoked) {
		if e.Kind == model.Read {
			floor(e.Client).Set(step, highest(step))
		}
	})
	premise := in.Milestone("a read begins when a tag is " + kind)
	in.onStamp(floor, in.Assertion(name).With(premise), premise, "the highest "+kind+" tag was")
}

// holders counts the servers that store a tag in a phase or a later one.
func (in instance) holders(step *model.Step, t spec.Tag, least spec.Phase) (count int) {
	for _, j := range in.Servers() {
		if r, found := in.Store(step, j).Find(t); found && r.Phase >= least {
			count++
		}
	}
	return count
}

// visible returns the highest tag that a quorum has finalized (Definition 11).
func (in instance) visible(step *model.Step) (t spec.Tag) {
	for _, j := range in.Servers() {
		for _, r := range in.Store(step, j) {
			if t.Less(r.Tag) && in.holders(step, r.Tag, spec.Fin) >= in.quorum() {
				t = r.Tag
			}
		}
	}
	return t
}

package coded

import (
	"fmt"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties are what section 12.1 says of incarnation numbers.
const (
	livesSpread  = "incarnations-spread"
	resetsRarely = "resets-rarely"
)

// isLifeUpdate reports whether a request announces an incarnation number, which no write's tag does.
func isLifeUpdate(m spec.Request) bool { return m.Tag.Z == 0 && m.Tag.Life > 0 }

// watchLivesSpread requires every server to end up gossiping each number that a quorum has taken.
func (in instance) watchLivesSpread() {
	taken, gossiped := perNode[int](in, "incarnation", in.clients()), perNode[[]int](in, "gossiped incarnations", in.Servers())
	restarted := in.Milestone("a client takes an incarnation number")
	on(in, func(step *model.Step, e spec.Answered) {
		if isLifeUpdate(e.Request) {
			restarted.Reach(step)
			taken(e.Client).Set(step, e.Request.Tag.Life)
		}
	})
	on(in, func(step *model.Step, e model.Sent) {
		if m, ok := e.Message.(spec.Gossip); ok {
			gossiped(e.From).Set(step, m.Lives)
		}
	})
	in.Eventually(livesSpread, func(step *model.Step) error {
		for i, client := range in.clients() {
			for _, j := range in.Servers() {
				if life, lives := taken(client).Get(step), gossiped(j).Get(step); life > 0 && (i >= len(lives) || lives[i] < life) {
					return fmt.Errorf("%v never gossips %v's incarnation number %d", j, client, life)
				}
			}
		}
		return nil
	}).With(restarted)
}

// watchNeedlessResets requires a tag or an incarnation number at MAXINT before each call of globalReset.
func (in instance) watchNeedlessResets(done *model.Property) {
	rarely := in.Assertion(resetsRarely).With(done)
	lastLife := model.NewQuietVar(in.System.System, "an incarnation number is at MAXINT", false)
	on(in, func(step *model.Step, e spec.Called) {
		if isLifeUpdate(e.Request) && e.Request.Tag.Life >= in.Config.MaxInt {
			lastLife.Set(step, true)
		}
	})
	on(in, func(step *model.Step, _ spec.ResetDone) { lastLife.Set(step, false) })
	on(in, func(step *model.Step, e spec.ResetCalled) {
		if !in.hasOverflow(step) && !lastLife.Get(step) {
			rarely.Fail(step, fmt.Sprintf("%v, though nothing has reached MAXINT", e))
		}
	})
}

// checkOvertaken is what is left of Claim 12 when clients come back: the records
// that earlier incarnations left are few once δ+1 higher ones are FINALIZED.
func (in instance) checkOvertaken(_ *model.Step, records spec.Store) error {
	count := 0
	for _, r := range in.Config.NotYetFIN(in.Config.Relevant(records)) {
		if above(records.Finalized(), r.Tag) > in.Config.Delta {
			count++
		}
	}
	if count > in.Config.N {
		return fmt.Errorf("%d records stay relevant below δ+1 FINALIZED ones, and N is %d", count, in.Config.N)
	}
	return nil
}

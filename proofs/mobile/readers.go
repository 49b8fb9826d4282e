package mobile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/mobile"
)

// watchForgetting declares what READ_ACK is for: δ after a read has returned, no
// server knows of it. An echo that was on its way may still have brought it back.
func (o *observer) watchForgetting() {
	delta := o.config.Delta
	const never = -1
	var idles []model.Var[int]
	for i := range o.config.Clients {
		idles = append(idles, model.NewVar(o.System, "since its read", never, model.Client(i)))
	}
	model.On(o.System, func(step *model.Step, e model.Invoked) { idles[e.Client.Index()].Set(step, never) })
	model.On(o.System, func(step *model.Step, e model.Returned) {
		if e.Kind == model.Read {
			idles[e.Client.Index()].Set(step, 0)
		}
	})
	model.On(o.System, func(step *model.Step, _ model.Ticked) {
		for _, idle := range idles {
			if ticks := idle.Get(step); ticks == delta {
				idle.Set(step, never)
			} else if ticks != never {
				idle.Set(step, ticks+1)
			}
		}
	})
	due := func(step *model.Step) int {
		return slices.IndexFunc(idles, func(idle model.Var[int]) bool { return idle.Get(step) == delta })
	}
	o.System.Always(readForgotten, func(step *model.Step) error {
		at := due(step)
		if at < 0 {
			return nil
		}
		client, echoesWereIn := model.Client(at), o.Clock.Phase(step) >= 2*delta
		count := o.countFree(step, func(_ model.ID, s spec.Snapshot) bool {
			return hasClient(s.PendingRead, client) || (echoesWereIn && hasClient(s.EchoRead, client))
		})
		if count > 0 {
			return fmt.Errorf("%d servers still know of %v's read, which returned δ ago", count, client)
		}
		return nil
	}).With(o.System.Sometimes(readForgotten+": a read returned δ ago", func(step *model.Step) bool { return due(step) >= 0 }))
}

// watchHearing declares the cause of mobile/cum-bound: a read returns nothing after
// agents have swallowed its READ at so many servers that fewer than #reply are left.
func (o *observer) watchHearing() {
	heard := o.System.Assertion(readHeard)
	var swallowed []model.Var[int]
	for i := range o.config.Clients {
		swallowed = append(swallowed, model.NewVar(o.System, "READs swallowed", 0, model.Client(i)))
	}
	model.On(o.System, func(step *model.Step, e model.Received) {
		if !e.From.IsServer() && o.Clock.IsFaulty(step, e.To) && strings.HasPrefix(e.Message.String(), "READ(") {
			count := swallowed[e.From.Index()]
			count.Set(step, count.Get(step)+1)
		}
	})
	model.On(o.System, func(step *model.Step, e model.Returned) {
		count := swallowed[e.Client.Index()]
		if left := o.config.N - count.Get(step); e.Kind == model.Read && e.Value == model.Bottom && left < o.config.Reply {
			heard.Fail(step, fmt.Sprintf("%v's READ reached %d servers with no agent, and it needs %d replies", e.Client, left, o.config.Reply))
		}
		count.Set(step, 0)
	})
}

package coded

import (
	"fmt"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties are Definition 2, asked of Algorithm 2.
const (
	accessIsGenuine = "claim-1"
	requestEnds     = "claim-2"
	serviceCycles   = "service-cycles"
	// Algorithm 3 needs this too, but Definition 2 does not say what a call returns.
	returnsTags = "returns-tags"
)

// progress is how far the current request has got with one server.
type progress uint8

const (
	requested progress = iota
	acknowledged
	received
)

func (p progress) String() string { return [...]string{"requested", "acknowledged", "received"}[p] }

func (in instance) watchServices() {
	if in.wants(accessIsGenuine, returnsTags) {
		in.watchAccess()
	}
	pending := func(step *model.Step, client model.ID) bool {
		_, present := in.Request(step, client)
		return present
	}
	in.Eventually(requestEnds, func(step *model.Step) error {
		for _, client := range in.clients() {
			if pending(step, client) {
				return fmt.Errorf("%v's pingTx is never cleared", client)
			}
		}
		return nil
	}).With(in.Property("an operation is running"))
	// Once this is true, whatever is delivered was given to gossip by its sender.
	gossipIsGenuine := func(step *model.Step) error {
		for _, j := range in.Servers() {
			for _, triple := range in.Gossiping(step, j) {
				if triple != spec.Greeting {
					return fmt.Errorf("%v still has the gossip %v, which no server sent", j, triple)
				}
			}
		}
		return nil
	}
	in.Converges(stabilizes, gossipIsGenuine)
	waits := []wait{{"the recovery of gossip", func(step *model.Step) bool { return gossipIsGenuine(step) != nil }}}
	for _, client := range in.clients() {
		waits = append(waits, wait{client.String() + "'s request", func(step *model.Step) bool { return pending(step, client) }})
	}
	in.within(serviceCycles, waits...)
}

// watchAccess requires each return of qrmAccess to follow from steps (i) to (iv), and to leave nothing behind.
func (in instance) watchAccess() {
	type access struct {
		Request spec.Request
		With    model.PerServer[progress]
	}
	current := perNode[access](in, "access", in.clients())
	returns := in.Milestone("a call of qrmAccess returns")
	genuine, whole := in.Assertion(accessIsGenuine).With(returns), in.Assertion(returnsTags).With(returns)
	advance := func(step *model.Step, client, j model.ID, from progress) {
		if a := current(client).Get(step); len(a.With) > 0 && a.With.At(j) == from {
			current(client).Set(step, access{a.Request, a.With.With(j, from+1)})
		}
	}
	on(in, func(step *model.Step, e spec.Called) {
		current(e.Client).Set(step, access{e.Request, model.NewPerServer(in.Config.N, requested)})
	})
	on(in, func(step *model.Step, e spec.Served) {
		if m := current(e.Client).Get(step).Request; m.Tag == e.Request.Tag && m.Phase == e.Request.Phase {
			advance(step, e.Client, e.Server, requested)
		}
	})
	on(in, func(step *model.Step, e spec.Counted) { advance(step, e.Client, e.Server, acknowledged) })
	on(in, func(step *model.Step, e spec.Answered) {
		a := current(e.Client).Get(step)
		if len(a.With) == 0 {
			return
		}
		returns.Reach(step)
		if count := a.With.Count(func(p progress) bool { return p == received }); count < in.quorum() {
			genuine.Fail(step, fmt.Sprintf("%v's call returns when only %d servers have acknowledged it", e.Client, count))
		} else if e.Request.Phase == spec.Qry && spec.MaxTag(e.Replies) != spec.Greeting.Pre {
			whole.Fail(step, fmt.Sprintf("%v's query returns without the tag that the servers sent", e.Client))
		}
		if !in.IsClear(step, e.Client) {
			genuine.Fail(step, fmt.Sprintf("%v's call returns, but its request or replies are still stored", e.Client))
		}
		current(e.Client).Set(step, access{})
	})
}

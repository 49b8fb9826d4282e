package coded

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// These properties bound a time in asynchronous cycles.
const (
	operationCycles = "operation-cycles"
	gossipCycles    = "gossip-cycles"
	recoveryCycles  = "recovery-cycles"
	agreementCycles = "agreement-cycles"
	overflowCycles  = "overflow-cycles"
	resetCycles     = "reset-cycles"
	// Each has a gauge.
	longestRecovery = "most-" + recoveryCycles
	longestOverflow = "most-" + overflowCycles
)

var (
	unboundedCycles = []string{operationCycles, gossipCycles, recoveryCycles, longestRecovery}
	boundedCycles   = []string{agreementCycles, overflowCycles, longestOverflow, resetCycles}
	cycleProperties = slices.Concat(unboundedCycles, boundedCycles, []string{serviceCycles})
)

// cycleBounds are the constants that stand for the paper's O(1) and O(Ψ), whatever
// N is. A wait may begin in the middle of a cycle, which then counts too.
var cycleBounds = map[string]int{
	// One trip.
	serviceCycles: 2,
	gossipCycles:  2,
	// Four round trips.
	operationCycles: 5,
	// An operation, its last tokens, a pre-write, and gossip that is heard and passed on.
	recoveryCycles: 10,
	// The last operations, then gossip of 'pre', 'fin' and 'FIN' tags.
	agreementCycles: 9,
	// Ψ: four orders, of which the wipe may have to be repeated, after the rest of a made-up reset.
	resetCycles: 12,
	// The two together.
	overflowCycles: 21,
}

// wait is something that should not stay pending for long.
type wait struct {
	what    string
	pending func(*model.Step) bool
}

// leg is a trip that the current cycle still needs. Kind indexes tokenKinds.
type leg struct {
	Kind     int
	From, To model.ID
	Departed bool
}

const (
	gossipLeg = iota
	quorumLeg
	resetLeg
)

var tokenKinds = []model.Message{gossipLeg: spec.Gossip{}, quorumLeg: spec.Ping{}, resetLeg: spec.Order{}}

func (l leg) Compare(other leg) int {
	return cmp.Or(cmp.Compare(l.Kind, other.Kind), l.From.Compare(other.From), l.To.Compare(other.To))
}

func (in instance) legs() (all model.Set[leg]) {
	for _, j := range in.Servers() {
		for _, k := range in.Servers() {
			if j != k || in.Config.N == 1 {
				all = all.With(leg{Kind: gossipLeg, From: j, To: k})
			}
		}
		for _, client := range in.clients() {
			all = all.With(leg{Kind: quorumLeg, From: client, To: j})
		}
	}
	for _, node := range slices.Concat(in.Servers(), in.clients()) {
		if in.Config.Wave {
			all = all.With(leg{Kind: resetLeg, From: model.Server(0), To: node})
		}
	}
	return all
}

// within declares that no wait touches more cycles than its bound. A cycle ends
// when each gossip token has left and arrived within it, and each other token has
// made a round trip or has nothing to do. The clock runs only during a wait.
func (in instance) within(name string, waits ...wait) {
	gaugeName := "most-" + name
	if !in.wants(name, gaugeName) {
		return
	}
	sys, bound, all := in.System.System, cycleBounds[name], in.legs()
	if in.setup.Mutant(oneLess) {
		bound--
	}
	longest := in.Gauge(gaugeName, nil)
	property := in.Assertion(name).With(longest)
	owed := model.NewQuietVar[model.Set[leg]](sys, name+": owed", nil)
	spent := model.NewQuietVar(sys, name, make([]int, len(waits)))
	in.followLegs(owed)
	in.AfterEveryStep(func(step *model.Step) {
		counts := slices.Clone(spent.Get(step))
		ticking := slices.Max(counts) > 0
		ends := ticking && !slices.ContainsFunc(owed.Get(step), func(l leg) bool { return !in.Rests(step, l.From, l.To, tokenKinds[l.Kind]) })
		for i, w := range waits {
			switch {
			case !w.pending(step):
				counts[i] = 0
			case counts[i] == 0 || (ends && counts[i] <= bound):
				counts[i]++
				if longest.Record(step, counts[i]); counts[i] > bound {
					property.Fail(step, fmt.Sprintf("%s takes more than %d asynchronous cycles", w.what, bound))
				}
			}
		}
		if spent.Set(step, counts); slices.Max(counts) == 0 {
			owed.Set(step, nil)
		} else if ends || !ticking {
			owed.Set(step, all)
		}
	})
}

func (in instance) followLegs(owed model.Var[model.Set[leg]]) {
	// A random schedule waits long for its slowest token, and so fits much into one cycle.
	tight := in.setup.Text("pace") == "tight"
	if tight {
		in.Assume("each token leaves once in a cycle")
		in.setup.Narrower("each token leaves once in a cycle")
	}
	depart := func(step *model.Step, l leg) {
		switch legs := owed.Get(step); {
		case legs.Has(l) && !slices.Contains(legs, l):
			owed.Set(step, legs.Without(l).With(l))
		case tight && len(legs) > 0:
			step.Disable()
		}
	}
	arrive := func(step *model.Step, l leg) {
		if legs := owed.Get(step); slices.Contains(legs, l) {
			owed.Set(step, legs.Without(l))
		}
	}
	on(in, func(step *model.Step, e model.Sent) {
		switch e.Message.(type) {
		case spec.Gossip:
			depart(step, leg{gossipLeg, e.From, e.To, true})
		case spec.Ping:
			depart(step, leg{quorumLeg, e.From, e.To, true})
		case spec.Order:
			depart(step, leg{resetLeg, e.From, e.To, true})
		}
	})
	on(in, func(step *model.Step, e model.Received) {
		switch e.Message.(type) {
		case spec.Gossip:
			arrive(step, leg{gossipLeg, e.From, e.To, true})
		case spec.Pong:
			arrive(step, leg{quorumLeg, e.To, e.From, true})
		case spec.Report:
			arrive(step, leg{resetLeg, e.To, e.From, true})
		}
	})
}

func (in instance) timeStorage(recovering func(*model.Step) bool) {
	in.within(recoveryCycles, wait{"recovery", recovering})
	var operations []wait
	for _, client := range in.clients() {
		operations = append(operations, wait{client.String() + "'s operation", func(step *model.Step) bool { return in.IsBusy(step, client) }})
	}
	in.within(operationCycles, operations...)
	if in.wants(gossipCycles) {
		in.timeGossip()
	}
	in.within(agreementCycles, wait{"agreement on an overflow", func(step *model.Step) bool { return in.awaitsAgreement(step) != nil }})
	in.within(resetCycles, wait{"a reset", func(step *model.Step) bool { return in.ResetFree(step) != nil }})
	in.within(overflowCycles, wait{"an overflow", func(step *model.Step) bool { return in.overflowIsOver(step) != nil }})
}

// timeGossip follows one gossip of each server at a time, until all have heard it or a later one.
func (in instance) timeGossip() {
	followed := perNode[spec.Triple](in, "followed gossip", in.Servers())
	on(in, func(step *model.Step, e spec.Gossiped) {
		if followed(e.Server).Get(step) == (spec.Triple{}) {
			followed(e.Server).Set(step, e.After)
		}
	})
	var waits []wait
	for _, i := range in.Servers() {
		waits = append(waits, wait{i.String() + "'s gossip", func(step *model.Step) bool {
			gossip := followed(i).Get(step)
			if gossip != (spec.Triple{}) && in.heardByAll(step, i, gossip) != nil {
				return true
			}
			followed(i).Set(step, spec.Triple{})
			return false
		}})
	}
	in.within(gossipCycles, waits...)
}

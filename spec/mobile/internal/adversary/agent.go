// Package adversary is what the mobile paper's agents say and leave behind, and
// the reductions that spare a search the choices that cannot matter.
package adversary

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// Target is what the adversary knows of the code that it attacks.
type Target struct {
	model.TimedOptions
	Clients model.Workload
	// Slow is Figures 6 to 8, and Rewritten the repaired algorithm.
	Slow, Rewritten bool
	// TagsReads says that reads have identifiers, and SecretTags that agents cannot foresee them.
	TagsReads, SecretTags bool
	// ClearsForwards says that maintenance empties fw_vals, and KeepsThree that a server stores three pairs.
	ClearsForwards, KeepsThree bool
	// KeepsNewest says that a server keeps the newest pairs that it can vouch for, whatever comes later.
	KeepsNewest bool
	// LooksBack says that votes or echoes of one period count in the next.
	LooksBack bool
	// Silent agents tell no lie, and leave only the forgery behind.
	Silent bool
}

// Agent chooses lies and corrupt states.
//
// Processes count each pair by itself, so if any made-up pair can reach a
// threshold, one can. A search therefore offers every pair that is ever written,
// at any time, and one forgery that is newer than all of them. An aimed adversary
// draws its forgery's number, and a tactic, once for each run.
type Agent struct {
	Target
	clock *model.Timed
	plan  model.Var[plan]
	// written has ⟨⊥, 0⟩ and the pair of each write.
	written []wire.Pair
}

type plan struct {
	forgery wire.Pair
	tactic  tactic
}

type tactic uint8

const (
	// anything tells each lie or not, and leaves any pairs behind.
	anything tactic = iota
	// forge always tells the forgery, and leaves it behind.
	forge
	// silent tells no lie, and leaves any pairs behind.
	silent
	tactics
)

func (t tactic) String() string { return [...]string{"anything", "forge", "silent"}[t] }

// New adds the adversary's variable to a system.
func New(sys *model.System, clock *model.Timed, target Target) *Agent {
	writes := target.Clients.Count(model.Write)
	forgery := func(sn int) wire.Pair { return wire.Pair{Val: model.Forged, SN: int32(sn)} }
	a := &Agent{Target: target, clock: clock, plan: model.NewVar(sys, "plan", plan{forgery: forgery(writes + 1)})}
	for sn := range writes + 1 {
		a.written = append(a.written, wire.Pair{Val: model.Value(sn), SN: int32(sn)})
	}
	if !a.Aimed {
		sys.Assume("lies are about written pairs and one forgery")
		return a
	}
	sys.Assume("one forgery in each run")
	sys.Start(model.Nobody, func(step *model.Step) {
		a.plan.Set(step, plan{forgery(1 + step.Choose(writes+2)), tactic(step.Choose(int(tactics)))})
	})
	return a
}

// CorruptServer returns what an agent leaves on a server of Figures 3 to 8.
func (a *Agent) CorruptServer(step *model.Step) state.Server {
	s := state.Server{Pairs: a.leavePairs(step)}
	if s.Extras = a.leaveExtras(s.Pairs); a.LooksBack {
		s.EchoVals = s.Earlier
	}
	return s
}

// CorruptKeeper returns what an agent leaves on a server of the repaired algorithm.
func (a *Agent) CorruptKeeper(step *model.Step) state.Keeper {
	s := state.Keeper{Pairs: a.leavePairs(step)}
	s.Extras = a.leaveExtras(s.Pairs)
	s.Votes, s.Earlier = unanimous(s.Val), unanimous(s.Val)
	return s
}

func (a *Agent) leavePairs(step *model.Step) state.Pairs {
	pairs, plan := state.InitialPairs, a.plan.Get(step)
	pick := func() wire.Pair {
		if plan.tactic == forge || a.Silent {
			return plan.forgery
		}
		return model.Pick(step, append(slices.Clip(a.written), plan.forgery))
	}
	if pairs.Val = pick(); !a.Slow {
		pairs.Old = pick()
	}
	if a.KeepsThree {
		pairs.Older = pairs.Old
	}
	return pairs
}

// leaveExtras makes the variables of the repairs bear out the pairs that are left.
func (a *Agent) leaveExtras(left state.Pairs) state.Extras {
	extras := state.Extras{Vouched: state.InitialPairs}
	if !a.Slow {
		extras.Vouched = left
	}
	if a.LooksBack {
		extras.Earlier, extras.Echoed = unanimous(left.Val), model.NewSet(left.Val, left.Old)
	}
	return extras
}

func unanimous(p wire.Pair) state.Votes { return state.Votes{{Pair: p, By: ^state.Senders(0)}} }

// lies chooses the pairs that a liar backs now, among those for which that is news.
func (a *Agent) lies(step *model.Step, isNews func(wire.Pair) bool, tell func(wire.Pair) model.Message) []model.Message {
	if a.Silent {
		return nil
	}
	var lies []model.Message
	plan := a.plan.Get(step)
	if plan.tactic != silent && isNews(plan.forgery) && (plan.tactic == forge || step.Either()) {
		lies = append(lies, tell(plan.forgery))
	}
	for _, p := range a.written {
		if plan.tactic == anything && isNews(p) && a.bothers(step) {
			lies = append(lies, tell(p))
		}
	}
	return lies
}

// bothers decides on a lie other than the forgery. An aimed adversary tells few, or all would be told at once.
func (a *Agent) bothers(step *model.Step) bool {
	tosses := 1
	if a.Aimed {
		tosses = 3
	}
	return step.Heads(tosses)
}

// LieToServer chooses what arrives in a liar's name at a server of Figures 3 to 8.
func (a *Agent) LieToServer(s state.Server, step *model.Step, liar model.ID) []model.Message {
	lies := a.lies(step, func(p wire.Pair) bool {
		return !(s.EchoVals.Of(p) | s.FwVals.Of(p)).Has(liar) && (a.Plain || !a.serverIgnores(s, p))
	}, func(p wire.Pair) model.Message { return a.back(step, p) })
	if a.Aimed && !a.Silent && a.plan.Get(step).tactic == anything && a.clock.IsFaulty(step, liar) {
		lies = append(lies, a.announceReads(step, s)...)
	}
	return lies
}

// LieToKeeper chooses what arrives in a liar's name at a server of the repaired algorithm.
func (a *Agent) LieToKeeper(s state.Keeper, step *model.Step, liar model.ID) []model.Message {
	return a.lies(step, func(p wire.Pair) bool {
		return !s.Votes.Of(p).Has(liar) && (a.Plain || !a.keeperIgnores(s, p))
	}, func(p wire.Pair) model.Message { return a.back(step, p) })
}

// back returns a message that votes for a pair at a server.
func (a *Agent) back(step *model.Step, p wire.Pair) model.Message {
	switch {
	case a.forwards(a.plan.Get(step).tactic, p):
		return wire.WriteFw{Pair: p}
	case a.Slow:
		return wire.Echo{Val: p}
	}
	return wire.Echo{Val: p, Old: model.Some(p)}
}

// forwards says whether a lie is a WRITE_FW or an ECHO. An ECHO counts wherever a WRITE_FW does, except that only the
// latter can outlast a period or be news to Figure 6. Simulation forges both, so that this is checked and not assumed.
func (a *Agent) forwards(t tactic, p wire.Pair) bool {
	switch {
	case p.Val != model.Forged:
		return a.Slow
	case !a.Slow && !a.ClearsForwards:
		return true
	case a.Aimed:
		return t == forge
	}
	return a.Slow
}

// announceReads forwards running reads of which a server has not heard yet.
func (a *Agent) announceReads(step *model.Step, s state.Server) []model.Message {
	var lies []model.Message
	for i, script := range a.Clients {
		session := a.clock.Session(model.Client(i))
		op, running := session.Running(step)
		if !running || op.Kind != model.Read {
			continue
		}
		j := wire.Reading{Client: session.Client()}
		if a.TagsReads {
			j.ID = int16(script[:session.Done(step)+1].Count(model.Read))
		}
		if !s.PendingRead.Has(j) && a.bothers(step) {
			lies = append(lies, wire.ReadFw{Reading: j})
		}
	}
	return lies
}

// LieToClient chooses what arrives in a liar's name at a client. An agent that is
// not informed left before the read began, and cannot name it by a secret identifier.
func (a *Agent) LieToClient(c state.Client, step *model.Step, liar model.ID, informed bool) []model.Message {
	if !c.Reading || (a.SecretTags && !informed) {
		return nil
	}
	return a.lies(step,
		func(p wire.Pair) bool { return !c.Reply.Of(p).Has(liar) },
		func(p wire.Pair) model.Message { return wire.Reply{ID: c.ReadID, Val: p} })
}

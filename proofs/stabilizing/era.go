package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

// era is the part of a run after the paper's τ_stab, in which operations are
// judged. It begins when no write is running, with the register holding one
// value. After a clean start it has begun already.
type era struct {
	sys   *model.System
	clean bool
	// suffix tells the names of its variables from those of another era.
	suffix  string
	running model.Var[bool]
	begins  []func(*model.Step, model.Value)
	ends    []func(*model.Step)
	// guessed is true of a read whose result must be valid, but binds no later read.
	guessed func(*model.Step) bool
}

func newEra(sys *model.System, clean bool, suffix string) *era {
	return &era{
		sys: sys, clean: clean, suffix: suffix, running: model.NewQuietVar(sys, "stable"+suffix, clean),
		guessed: func(*model.Step) bool { return false },
	}
}

func (e *era) begin(step *model.Step, holds model.Value) {
	if e.running.Get(step) {
		return
	}
	e.running.Set(step, true)
	for _, begin := range e.begins {
		begin(step, holds)
	}
}

// afterFirstWrite is the era that begins at τ_1w.
func afterFirstWrite(sys *model.System, clean bool) *era {
	e := newEra(sys, clean, "")
	model.On(sys, func(step *model.Step, r model.Returned) {
		if r.Kind == model.Write {
			e.begin(step, r.Value)
		}
	})
	return e
}

// excuseGuesses is for Figure 3's reader after a fault. Its pair may by chance be that
// of a write that is about to run, and section 4 promises no order of reads until one
// has run beside no write. This excuses less: only the reads that return the pair
// before any read of the era has taken one from the servers.
func (e *era) excuseGuesses() {
	const unread, reading, adopted = "from the start", "being read", "from the servers"
	pair := model.NewQuietVar(e.sys, "reader's pair", unread)
	model.On(e.sys, func(step *model.Step, op model.Invoked) {
		if op.Kind == model.Read && e.running.Get(step) && pair.Get(step) == unread {
			pair.Set(step, reading)
		}
	})
	model.On(e.sys, func(step *model.Step, _ spec.Adopted) {
		if pair.Get(step) == reading {
			pair.Set(step, adopted)
		}
	})
	e.guessed = func(step *model.Step) bool { return pair.Get(step) != adopted }
}

// afterLoneOperation is the era of Lemmas 16 to 18: it begins when an operation
// has run with no other beside it, and with no refresh still to come.
func afterLoneOperation(in *spec.Instance, clean bool, suffix string) *era {
	e, alone := newEra(in.System, clean, suffix), model.NewQuietVar(in.System, "alone"+suffix, false)
	model.On(in.System, func(step *model.Step, op model.Invoked) {
		alone.Set(step, !slices.ContainsFunc(in.Sessions, func(other *model.Session) bool {
			_, running := other.Running(step)
			return running && other.Client() != op.Client || !in.Refreshed(step, other.Client())
		}))
	})
	model.On(in.System, func(step *model.Step, r model.Returned) {
		if alone.Get(step) {
			alone.Set(step, false)
			e.begin(step, r.Value)
		}
	})
	return e
}

// untilNextEpoch makes the era end whenever an epoch is opened, and begin again as it first did.
func (e *era) untilNextEpoch() *era {
	model.On(e.sys, func(step *model.Step, _ spec.Opened) { e.end(step) })
	return e
}

// untilOverlap does so whenever an operation overlaps more than so many writes of one process.
func (e *era) untilOverlap(in *spec.Instance, most int) *era {
	// overlaps has, for each running operation, the other processes' writes that it has overlapped.
	var overlaps []model.Var[[]int]
	for _, session := range in.Sessions {
		overlaps = append(overlaps, model.NewQuietVar[[]int](e.sys, "overlaps", nil, session.Client()))
	}
	model.On(e.sys, func(step *model.Step, op model.Invoked) {
		own, invoker := make([]int, len(overlaps)), op.Client.Index()
		for i, session := range in.Sessions {
			other, running := session.Running(step)
			if !running || i == invoker {
				continue
			}
			if other.Kind == model.Write {
				own[i] = 1
			}
			if counts := overlaps[i].Get(step); op.Kind == model.Write && counts[invoker] == most {
				e.end(step)
			} else if op.Kind == model.Write {
				overlaps[i].Set(step, replaced(counts, invoker, counts[invoker]+1))
			}
		}
		overlaps[invoker].Set(step, own)
	})
	model.On(e.sys, func(step *model.Step, r model.Returned) { overlaps[r.Client.Index()].Set(step, nil) })
	return e
}

func (e *era) end(step *model.Step) {
	e.running.Set(step, false)
	for _, end := range e.ends {
		end(step)
	}
}

// ledger is what a property remembers of an era. Outside the era it is ⊥.
type ledger[S any] struct {
	sys   *model.System
	state model.Var[model.Maybe[S]]
}

func newLedger[S any](e *era, name string, fresh func(holds model.Value) S) ledger[S] {
	var initial model.Maybe[S]
	if e.clean {
		initial = model.Some(fresh(model.Initial))
	}
	state := model.NewQuietVar(e.sys, name, initial)
	e.begins = append(e.begins, func(step *model.Step, holds model.Value) { state.Set(step, model.Some(fresh(holds))) })
	e.ends = append(e.ends, func(step *model.Step) { state.Set(step, model.Maybe[S]{}) })
	return ledger[S]{e.sys, state}
}

// record updates a ledger on each event of one type in its era.
func record[S any, E model.Event](l ledger[S], update func(step *model.Step, s S, event E) S) {
	model.On(l.sys, func(step *model.Step, event E) {
		if s := l.state.Get(step); s.Present {
			l.state.Set(step, model.Some(update(step, s.Value, event)))
		}
	})
}

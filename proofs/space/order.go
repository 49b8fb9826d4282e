package space

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/space"
)

const (
	seesEnded       = "lemma-4"
	aboveStoredTS   = "observation-5"
	readsAreWritten = "lemma-12"
	sequential      = "corollary-5"
	afterUpdated    = "lemma-13"
	afterEnded      = "lemma-14"
	afterRead       = "lemma-15"
	readsNoFuture   = "reads-no-later-write"
	readsAreRecent  = "lemma-16"

	writeAfterOthers = "a write begins after another client's has ended"
	writeAfterRound2 = "a write begins between another's second round and its end"
)

var orderLemmas = []string{
	seesEnded, aboveStoredTS, readsAreWritten, sequential, afterUpdated, afterEnded, afterRead, readsNoFuture, readsAreRecent,
}

// stamps has the timestamp of each write, by its value, once it has one. The
// initial value has the timestamp zero.
type stamps struct {
	of model.Var[[]model.Maybe[spec.Timestamp]]
}

func newStamps(sys *model.System, clients model.Workload) stamps {
	initial := make([]model.Maybe[spec.Timestamp], 1+clients.Count(model.Write))
	initial[model.Initial].Present = true
	return stamps{model.NewVar(sys, "timestamps", initial)}
}

// writer returns the value of a write with a timestamp.
func (s stamps) writer(step *model.Step, ts spec.Timestamp) (model.Value, bool) {
	at := slices.Index(s.of.Get(step), model.Some(ts))
	return model.Value(at), at >= 0
}

func (s stamps) record(step *model.Step, e spec.Stamped) {
	all := slices.Clone(s.of.Get(step))
	all[e.Value] = model.Some(e.TS)
	s.of.Set(step, all)
}

// past has the highest timestamps of the writes that have returned, of those that
// have finished their second round, and of the reads that have returned.
type past struct{ ended, updated, read spec.Timestamp }

// watchOrder declares the steps of the proof that σ_r, which orders operations by
// their timestamps, agrees with real time and with a register.
func watchOrder(sys *model.System, clients model.Workload) {
	writeAfterWrite, readAfterWrite := sys.Milestone("a write begins after another has ended"), sys.Milestone("a read begins after a write has ended")
	writeAfterRead, readsWrite := sys.Milestone("a write begins after a read has returned a written value"), sys.Milestone("a read decodes a write's pieces")
	afterOthers, afterRound2 := sys.Milestone(writeAfterOthers), sys.Milestone(writeAfterRound2)
	sees, above := sys.Assertion(seesEnded).With(writeAfterWrite), sys.Assertion(aboveStoredTS).With(writeAfterWrite)
	written, legal := sys.Assertion(readsAreWritten).With(readsWrite), sys.Assertion(sequential).With(readsWrite)
	lemma13, lemma14 := sys.Assertion(afterUpdated).With(writeAfterWrite), sys.Assertion(afterEnded).With(writeAfterWrite)
	lemma15, noFuture := sys.Assertion(afterRead).With(writeAfterRead), sys.Assertion(readsNoFuture).With(writeAfterRead)
	recent := sys.Assertion(readsAreRecent).With(readAfterWrite)

	var zero spec.Timestamp
	writes, now := newStamps(sys, clients), model.NewVar(sys, "past", past{})
	// A client's past is that of the moment when its operation began.
	var pasts []model.Var[past]
	for i := range clients {
		pasts = append(pasts, model.NewVar(sys, "past", past{}, model.Client(i)))
	}
	model.On(sys, func(step *model.Step, e model.Invoked) {
		p := now.Get(step)
		switch {
		case e.Kind == model.Read:
			if p = (past{ended: p.ended}); p.ended != zero {
				readAfterWrite.Reach(step)
			}
		case p.ended != zero:
			if writeAfterWrite.Reach(step); p.ended.C != e.Client {
				afterOthers.Reach(step)
			}
		}
		if p.ended.Less(p.updated) {
			afterRound2.Reach(step)
		}
		if p.read != zero {
			writeAfterRead.Reach(step)
		}
		pasts[e.Client.Index()].Set(step, p)
	})
	model.On(sys, func(step *model.Step, e spec.Stamped) {
		p := pasts[e.TS.C.Index()].Get(step)
		pasts[e.TS.C.Index()].Set(step, past{})
		failIf := func(wrong bool, property *model.Property, though string, ts spec.Timestamp) {
			if wrong {
				property.Fail(step, fmt.Sprintf("%v, though "+though, e, ts))
			}
		}
		failIf(e.StoredTS.Less(p.ended), sees, "it has not seen the storedTS %v of a write that had returned", p.ended)
		failIf(!e.StoredTS.Less(e.TS), above, "it has read the storedTS %v", e.StoredTS)
		failIf(!p.updated.Less(e.TS), lemma13, "the write with %v had finished its second round before it began", p.updated)
		failIf(!p.ended.Less(e.TS), lemma14, "the write with %v had returned before it began", p.ended)
		failIf(!p.read.Less(e.TS), lemma15, "a read had returned the value with %v before it began; σ_r puts it before that read", p.read)
		_, taken := writes.writer(step, e.TS)
		failIf(taken, legal, "another write has %v", e.TS)
		failIf(taken, noFuture, "an earlier read may have returned the value with %v", e.TS)
		writes.record(step, e)
	})
	model.On(sys, func(step *model.Step, e spec.Updated) {
		p := now.Get(step)
		p.updated = p.updated.Max(e.TS)
		now.Set(step, p)
	})
	model.On(sys, func(step *model.Step, e spec.Found) {
		if e.TS != zero {
			readsWrite.Reach(step)
		}
		value, exists := writes.writer(step, e.TS)
		if !exists {
			noFuture.Fail(step, fmt.Sprintf("%v, which no write has taken yet", e))
		}
		if !exists || value != e.Value {
			why := fmt.Sprintf("%v, but no write of that value has that timestamp", e)
			written.Fail(step, why)
			legal.Fail(step, why)
		}
		if ended := pasts[e.Client.Index()].Get(step).ended; e.TS.Less(ended) {
			recent.Fail(step, fmt.Sprintf("%v, though the write with %v had returned before it began", e, ended))
		}
		pasts[e.Client.Index()].Set(step, past{})
		p := now.Get(step)
		p.read = p.read.Max(e.TS)
		now.Set(step, p)
	})
	model.On(sys, func(step *model.Step, e model.Returned) {
		if p := now.Get(step); e.Kind == model.Write {
			p.ended = p.ended.Max(writes.of.Get(step)[e.Value].Value)
			now.Set(step, p)
		}
	})
}

package mobile

import (
	"fmt"

	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/mobile"
)

// watchValues declares the lemmas that count correct servers with a valid value.
func (o *observer) watchValues(reply int) {
	at := func(phase int) func(*model.Step) bool {
		return func(step *model.Step) bool { return o.Clock.Phase(step) == phase && o.Clock.Moves(step) >= 0 }
	}
	afterFirstMove := func(when func(*model.Step) bool) func(*model.Step) bool {
		return func(step *model.Step) bool { return when(step) && o.Clock.Moves(step) == 1 }
	}
	always := func(step *model.Step) bool { return o.Clock.Moves(step) >= 0 }
	now := func(step *model.Step) model.Value { return o.valid.Get(step).oldest }
	atMove := func(step *model.Step) model.Value { return o.valid.Get(step).oldestAtMove }
	beforeMoves := at(o.config.Period - 1)
	if most := o.config.N - o.config.F; o.config.Slow {
		o.ofValues(recoveredOnce, most, afterFirstMove(at(2*o.config.Delta)), now)
		o.ofValues(recovered, most, at(2*o.config.Delta), now)
		o.ofValues(allBeforeMoves, most, beforeMoves, now)
		return
	}
	o.ofValues(quorumAtSecondMove, reply, afterFirstMove(beforeMoves), now)
	o.ofValues(quorumBeforeMoves, reply, beforeMoves, now)
	o.ofValues(quorumAlways, reply, always, atMove)
	o.ofValues(smallBeforeMoves, 2*o.config.F+1, beforeMoves, now)
	o.ofValues(smallAlways, 2*o.config.F+1, always, atMove)
}

// ofValues declares that, whenever due, enough correct servers store a value from oldest to the newest.
func (o *observer) ofValues(name string, needed int, due func(*model.Step) bool, oldest func(*model.Step) model.Value) {
	o.System.Always(name, func(step *model.Step) error {
		if !due(step) {
			return nil
		}
		from, to := oldest(step), o.valid.Get(step).newest
		isValid := func(p spec.Pair) bool { return from <= p.Val && p.Val <= to }
		count := o.countCorrect(step, func(s spec.Snapshot) bool { return isValid(s.Val) || (!o.config.Slow && isValid(s.Old)) })
		return atLeast(needed, count, "correct servers store a valid value")
	}).With(o.System.Sometimes(name+": it is due after a move, and a write has begun", func(step *model.Step) bool {
		return due(step) && o.Clock.Moves(step) > 0 && o.valid.Get(step).newest > model.Initial
	}))
}

// watchSettled declares what a read needs of the servers: at all times #reply
// correct ones store the very pair of the last write that began 2δ ago or earlier.
func (o *observer) watchSettled(reply int) {
	settled := func(step *model.Step) model.Value {
		value := o.valid.Get(step).newest
		for _, op := range o.recent.Get(step) {
			if op.Kind == model.Write && op.age < 2*o.config.Delta {
				value--
			}
		}
		return value
	}
	o.System.Always(quorumSettled, func(step *model.Step) error {
		value := settled(step)
		pair := spec.Pair{Val: value, SN: int32(value)}
		count := o.countCorrect(step, func(s spec.Snapshot) bool { return s.Val == pair || s.Old == pair || s.Older == pair })
		return atLeast(reply, count, fmt.Sprintf("correct servers store %v, the last pair that is 2δ old", pair))
	}).With(o.System.Sometimes(quorumSettled+": a write is 2δ old after a move", func(step *model.Step) bool {
		return o.Clock.Moves(step) > 0 && settled(step) > model.Initial
	}))
}

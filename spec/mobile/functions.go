package mobile

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// selectPairsMaxSN is select_pairs_max_sn of section 5.1, on the pairs that occur often enough.
func selectPairsMaxSN(step *model.Step, pairs model.Set[Pair]) (first, second Pair) {
	second = selectMaxSN(step, successors(pairs))
	return model.Pick(step, numbered(pairs, second.SN-1)), second
}

// selectMaxSN is select_max_sn of section 5.1, on the pairs that occur often enough.
func selectMaxSN(step *model.Step, pairs model.Set[Pair]) Pair {
	return model.Pick(step, numbered(pairs, pairs[len(pairs)-1].SN))
}

// selectValue is select_value of section 5.1. Where no pair occurs often enough it
// returns [model.Bottom], which is never valid.
func selectValue(step *model.Step, reply state.Votes, times int) model.Value {
	pairs := reply.Occurring(times)
	if len(pairs) == 0 {
		return model.Bottom
	}
	return selectMaxSN(step, pairs).Val
}

// successors returns the pairs whose number is one more than another's.
func successors(pairs model.Set[Pair]) model.Set[Pair] {
	return pairs.Filter(func(p Pair) bool { return len(numbered(pairs, p.SN-1)) > 0 })
}

func numbered(pairs model.Set[Pair], sn int32) model.Set[Pair] {
	return pairs.Filter(func(p Pair) bool { return p.SN == sn })
}

// threshold is how often a pair must occur at a server of Figures 3 and 4.
func (c *Config) threshold() int {
	if c.SmallQuorum {
		return OnePeriod.Of(c.F)
	}
	return c.Reply
}

// replyTo is REPLY(i, ⟨val, sn⟩, ⟨old_val, old_sn⟩).
func (s server) replyTo(j Reading) wire.Reply {
	reply := wire.Reply{ID: j.ID, Val: s.Val, Old: model.Some(s.Old)}
	if s.config.KeepThree {
		reply.Older = model.Some(s.Older)
	}
	return reply
}

// vouchFor notes a pair that came from the writer or from enough servers.
func (s server) vouchFor(p Pair) server {
	s.Vouched = s.config.store(s.Vouched, p)
	return s
}

// store returns the newest of some pairs and p, as many as a server stores.
func (c *Config) store(pairs state.Pairs, p Pair) state.Pairs {
	pairs = newest(pairs, p)
	if !c.KeepThree {
		pairs.Older = wire.Void
	}
	return pairs
}

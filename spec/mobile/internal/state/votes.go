package state

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// MaxServers is the most servers that [Senders] can hold.
const MaxServers = 32

// Senders is a set of servers.
type Senders uint32

// Only returns the set of one server.
func Only(server model.ID) Senders { return 1 << server.Index() }

// Has reports whether a server is in the set.
func (s Senders) Has(server model.ID) bool { return s&Only(server) != 0 }

// Count returns the size of the set.
func (s Senders) Count() int { return bits.OnesCount32(uint32(s)) }

// Vote is a pair with the servers that sent it.
type Vote struct {
	Pair wire.Pair
	By   Senders
}

func (v Vote) String() string {
	var servers model.Set[model.ID]
	for i := range MaxServers {
		if id := model.Server(i); v.By.Has(id) {
			servers = servers.With(id)
		}
	}
	return fmt.Sprintf("%v by %s", v.Pair, model.Describe(servers))
}

// Votes is an immutable set of ⟨j, ⟨v, sn⟩⟩, grouped by pair in ascending order.
type Votes []Vote

// Of returns the servers that sent a pair.
func (vs Votes) Of(p wire.Pair) Senders {
	for _, v := range vs {
		if v.Pair == p {
			return v.By
		}
	}
	return 0
}

// With adds ⟨j, p⟩.
func (vs Votes) With(j model.ID, p wire.Pair) Votes { return vs.with(Vote{p, Only(j)}) }

func (vs Votes) with(v Vote) Votes {
	at := 0
	for at < len(vs) && vs[at].Pair != v.Pair && vs[at].Pair.Compare(v.Pair) < 0 {
		at++
	}
	if at == len(vs) || vs[at].Pair != v.Pair {
		return slices.Insert(slices.Clip(vs), at, v)
	}
	changed := make(Votes, len(vs))
	copy(changed, vs)
	changed[at].By |= v.By
	return changed
}

// Union returns the votes of both sets.
func (vs Votes) Union(other Votes) Votes {
	if len(vs) == 0 {
		return other
	}
	for _, v := range other {
		if v.By&^vs.Of(v.Pair) != 0 {
			vs = vs.with(v)
		}
	}
	return vs
}

// WithoutPairs removes all votes for some pairs.
func (vs Votes) WithoutPairs(drop func(wire.Pair) bool) Votes {
	dropped := func(v Vote) bool { return drop(v.Pair) }
	if !slices.ContainsFunc(vs, dropped) {
		return vs
	}
	return slices.Clip(slices.DeleteFunc(slices.Clone(vs), dropped))
}

// WithoutPair removes all votes for one pair.
func (vs Votes) WithoutPair(p wire.Pair) Votes {
	return vs.WithoutPairs(func(other wire.Pair) bool { return other == p })
}

// WithoutSenders removes all votes of some servers.
func (vs Votes) WithoutSenders(by Senders) Votes {
	var kept Votes
	for _, v := range vs {
		if v.By &^= by; v.By != 0 {
			kept = append(kept, v)
		}
	}
	return slices.Clip(kept)
}

// Occurring returns the pairs that at least so many different servers sent.
func (vs Votes) Occurring(times int) model.Set[wire.Pair] {
	var pairs model.Set[wire.Pair]
	for _, v := range vs {
		if v.By.Count() >= times {
			pairs = append(pairs, v.Pair)
		}
	}
	return pairs
}

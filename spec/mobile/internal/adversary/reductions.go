package adversary

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// covers reports whether some stored pairs include p, or leave no place for it.
func (t Target) covers(stored state.Pairs, p wire.Pair) bool {
	if p.SN > stored.Val.SN {
		return false
	}
	return p == stored.Val || p == stored.Old || (p.SN <= stored.Old.SN && (!t.KeepsThree || p.SN <= stored.Older.SN))
}

// serverIgnores is true of a pair whose votes cannot matter before they are
// cleared: the server will keep that pair, or only newer ones, whatever they say.
func (t Target) serverIgnores(s state.Server, p wire.Pair) bool {
	return t.KeepsNewest && t.covers(s.Vouched, p) && t.covers(s.Pairs, p)
}

func (t Target) keeperIgnores(s state.Keeper, p wire.Pair) bool {
	return t.covers(s.Pairs, p) && (t.Aware || t.covers(s.Vouched, p))
}

// ForgetInServer drops the votes that a server ignores.
func (t Target) ForgetInServer(s state.Server) state.Server {
	ignored := func(p wire.Pair) bool { return t.serverIgnores(s, p) }
	s.EchoVals, s.FwVals, s.Earlier = s.EchoVals.WithoutPairs(ignored), s.FwVals.WithoutPairs(ignored), s.Earlier.WithoutPairs(ignored)
	return s
}

// ForgetInKeeper drops the votes that a server of the repaired algorithm ignores.
func (t Target) ForgetInKeeper(s state.Keeper) state.Keeper {
	ignored := func(p wire.Pair) bool { return t.keeperIgnores(s, p) }
	s.Votes, s.Earlier = s.Votes.WithoutPairs(ignored), s.Earlier.WithoutPairs(ignored)
	return s
}

// ForgetInClient drops the replies that the client will discard unread.
func (Target) ForgetInClient(c state.Client) state.Client {
	if !c.Reading || c.Early {
		c.Reply = nil
	}
	return c
}

// ServerAbsorbs is true of a message from a server that brings no new reader, and
// whose votes are ignored or will not be counted before the wait ends.
func (t Target) ServerAbsorbs(s state.Server, m model.Message, inWait bool) bool {
	// With identifiers, a read stays pending until it is over, and then no longer matters.
	known := func(j wire.Reading) bool { return t.TagsReads && s.PendingRead.Has(j) }
	ignored := func(p wire.Pair) bool { return t.Slow || t.serverIgnores(s, p) }
	switch m := m.(type) {
	case wire.Echo:
		return len(m.Readers.Filter(known)) == len(m.Readers) && allOfEcho(m, ignored)
	case wire.WriteFw:
		return inWait && ignored(m.Pair)
	case wire.ReadFw:
		return known(m.Reading)
	}
	return false
}

// KeeperAbsorbs is true of votes that cannot change the stored pairs: in CAM ever, and in CUM before the wait ends.
func (t Target) KeeperAbsorbs(s state.Keeper, m model.Message, inWait bool) bool {
	covered := func(p wire.Pair) bool { return (t.Aware || inWait) && t.covers(s.Pairs, p) }
	switch m := m.(type) {
	case wire.Echo:
		return allOfEcho(m, covered)
	case wire.WriteFw:
		return covered(m.Pair)
	}
	return false
}

func allOfEcho(m wire.Echo, match func(wire.Pair) bool) bool {
	return match(m.Val) && match(m.Old.Value) && !slices.ContainsFunc(m.Earlier, func(p wire.Pair) bool { return !match(p) })
}

// ClientAbsorbs is true of a reply that is sure to count, or sure not to.
func (t Target) ClientAbsorbs(c state.Client, m model.Message, inWait bool) bool {
	r, isReply := m.(wire.Reply)
	return isReply && (inWait || (t.Rewritten && !c.Reading) || (t.TagsReads && (!c.Reading || r.ID != c.ReadID)))
}

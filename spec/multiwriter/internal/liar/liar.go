// Package liar is the multi-writer register's Byzantine server: the finitely many
// lies that stand for all. P is the protocol's pair of a value and a timestamp.
package liar

import "github.com/regspec/regspec/model"

// Liar makes up messages for the clients of one workload.
type Liar[P model.Comparer[P]] struct {
	Clients model.Workload
	// Aimed limits lies to forgeries and the pairs that the client has heard.
	Aimed bool

	// The protocol's constructors.
	Pair     func(v model.Value, counter int, writer model.ID) P
	Info     func(tag int, p P) model.Message
	Fwd      func(p P) model.Message
	WriteAck func(counter int) model.Message
}

// Target is what the liar knows of a client, which is all that matters.
type Target[P model.Comparer[P]] struct {
	// A write is Reading too, until its line 7 returns.
	Reading, Writing bool
	// Tag is the my_ctr of Algorithm 1, and Counter that of Algorithm 2.
	Tag, Counter int
	Heard        model.Set[P]
}

// A client only compares a pair with those that other servers send. So two
// forgeries stand for all: one older than every write, and one newer.
func (l Liar[P]) forgeries() (oldest, newest P) {
	return l.Pair(model.Forged, 0, model.Nobody), l.Pair(model.Forged, l.Clients.Count(model.Write)+1, model.Nobody)
}

// Lies returns every message that can have an effect.
func (l Liar[P]) Lies(c Target[P]) []model.Message {
	var lies []model.Message
	if c.Reading {
		oldest, newest := l.forgeries()
		pairs := c.Heard.Union(model.NewSet(l.Pair(model.Initial, 0, model.Nobody), oldest, newest))
		if !l.Aimed {
			pairs = pairs.Union(l.writablePairs())
		}
		for p := range pairs.All() {
			lies = append(lies, l.Info(c.Tag, p), l.Fwd(p))
		}
	}
	if c.Writing {
		lies = append(lies, l.WriteAck(c.Counter))
	}
	return lies
}

// writablePairs has each value under every timestamp that its write could take.
func (l Liar[P]) writablePairs() model.Set[P] {
	var pairs []P
	for i, script := range l.Clients {
		for _, op := range script {
			for counter := 1; op.Kind == model.Write && counter <= l.Clients.Count(model.Write); counter++ {
				pairs = append(pairs, l.Pair(op.Value, counter, model.Client(i)))
			}
		}
	}
	return model.NewSet(pairs...)
}

// LastLies returns the ways in which one Byzantine server can help a wait to end.
// Heard must include the pair that is about to arrive. For a read to return p, the
// server can count as an answer (line 21), towards not_old, towards valid, or as
// several of these; the rest of what it says changes nothing.
func (l Liar[P]) LastLies(c Target[P]) [][]model.Message {
	var bursts [][]model.Message
	if c.Writing {
		bursts = append(bursts, []model.Message{l.WriteAck(c.Counter)})
	}
	if !c.Reading {
		return bursts
	}
	oldest, newest := l.forgeries()
	for p := range c.Heard.With(oldest).With(newest).All() {
		bursts = append(bursts,
			[]model.Message{l.Info(c.Tag, p)},
			[]model.Message{l.Fwd(p)},
			[]model.Message{l.Info(c.Tag, newest), l.Fwd(p)})
	}
	return bursts
}

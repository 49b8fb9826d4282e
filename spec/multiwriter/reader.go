package multiwriter

import "github.com/regspec/regspec/model"

// reader is the state of Algorithm 1.
//
//regspec:figure multiwriter/alg1
type reader struct {
	readerCtr int // line 2: my_ctr, at first 0
	tsArr     model.PerServer[model.Maybe[Timestamp]]
	valArr    model.PerServer[model.Set[Pair]]
}

func (c client) read(step *model.Step) client {
	step.At(alg1, 4, 5)
	c.readerCtr++
	if c.config.SharedCounter && !c.config.TwoCounters { // if both algorithms mean one my_ctr
		c.writerCtr = c.readerCtr
	}
	step.At(alg1, 6)
	c.tsArr, c.valArr = model.NewPerServer(c.config.N, model.Maybe[Timestamp]{}), model.NewPerServer(c.config.N, model.Set[Pair]{})
	step.At(alg1, 7).Broadcast(GetInfo{c.readerCtr})
	return c
}

func (c client) onInfo(step *model.Step, s model.ID, m Info) client {
	step.At(alg1, 9, 10)
	if m.T == c.readerCtr && !c.tsArr.At(s).Present {
		step.At(alg1, 11)
		c.tsArr = c.tsArr.With(s, model.Some(m.Pair.TS))
		step.At(alg1, 12)
		c.valArr = c.valArr.With(s, c.valArr.At(s).With(m.Pair))
		return c.check(step.At(alg1, 13))
	}
	return c
}

func (c client) onFwd(step *model.Step, s model.ID, m Fwd) client {
	step.At(alg1, 16, 17)
	c.valArr = c.valArr.With(s, c.valArr.At(s).With(m.Pair))
	return c.check(step.At(alg1, 18))
}

// The thresholds of lines 21 and 22.
var (
	Answers = model.NewThreshold("answers(n, f) = n-f")
	NotOld  = model.NewThreshold("not_old(f) = 2f+1")
	Valid   = model.NewThreshold("valid(f) = f+1")
)

func (c client) check(step *model.Step) client {
	step.At(alg1, 20, 21)
	answered := c.tsArr.Count(func(ts model.Maybe[Timestamp]) bool { return ts.Present })
	if c.reading() && answered >= Answers.Of(c.config.N, c.config.F) { // n-f
		step.At(alg1, 22)
		if pairs := c.heard().Filter(c.notOld).Filter(c.valid); len(pairs) > 0 {
			step.At(alg1, 23).Broadcast(Done{})
			return c.returnFromRead(step.At(alg1, 24), model.Pick(step, pairs))
		}
	}
	return c
}

// notOld and valid are the two conditions of line 22.
func (c client) notOld(p Pair) bool {
	noNewer := func(ts model.Maybe[Timestamp]) bool { return ts.Present && !p.TS.Less(ts.Value) }
	return c.tsArr.Count(noNewer) >= NotOld.Of(c.config.F) // 2f+1
}

func (c client) valid(p Pair) bool {
	return c.valArr.Count(func(pairs model.Set[Pair]) bool { return pairs.Has(p) }) >= Valid.Of(c.config.F) // f+1
}

// heard returns every pair in val_arr.
func (r reader) heard() model.Set[Pair] {
	var all model.Set[Pair]
	for _, pairs := range r.valArr {
		all = all.Union(pairs)
	}
	return all
}

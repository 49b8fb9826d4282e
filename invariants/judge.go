package invariants

import (
	"cmp"
	"slices"
	"time"
)

// Limits bound the general search for a linearization, which only a history
// with compare-and-set or repeated written values can need.
type Limits struct {
	// Timeout is how long the search may take. Zero means no limit.
	Timeout time.Duration
	// MaxMemory is how many bytes it may keep. Zero means 1 GiB.
	MaxMemory int64
}

// Judge says whether the history meets a level, within the zero [Limits].
//
// When no value is written twice, and none equals the initial value, every
// level is decided in O(n log n) time. Otherwise WeaklyRegular still is, Atomic
// may need a search, and Safe and Regular may be [NotCheckable]. Only Atomic is
// defined for a history with compare-and-set.
func (h History[V]) Judge(level Level) Result {
	return h.JudgeWithin(Limits{}, level)[0]
}

// JudgeWithin is [History.Judge] for several levels, which share their work and
// the limits. It returns a result for each, in the same order.
func (h History[V]) JudgeWithin(limits Limits, levels ...Level) []Result {
	j := newJudge(h, limits)
	results := make([]Result, len(levels))
	for i, level := range levels {
		results[i] = j.decide(level, beginning)
	}
	return results
}

// Suffix is the answer of [History.Eventually].
type Suffix struct {
	// Result is Holds if the level holds from some read on. It is Violated if
	// even the last read is wrong, because then the history shows no recovery.
	Result
	// From is the index of the first operation from which the level holds. It
	// is -1 unless the verdict is Holds and the history has an operation.
	From int
	// Reads counts the finished reads from there on, and Skipped those before.
	// A finished compare-and-set counts as a read.
	Reads, Skipped int
}

// Eventually finds the first operation from which a level holds to the end,
// as a self-stabilizing register promises. Reads invoked before that operation
// may return anything, and a finished compare-and-set may have found anything,
// while every update keeps its effect. It returns an answer for each level, in
// the same order.
func (h History[V]) Eventually(limits Limits, levels ...Level) []Suffix {
	j := newJudge(h, limits)
	var calls []int64
	for _, op := range h.Ops {
		if op.observes() {
			calls = append(calls, op.Call)
		}
	}
	slices.Sort(calls)
	suffixes := make([]Suffix, len(levels))
	for i, level := range levels {
		suffixes[i] = j.suffix(level, calls)
	}
	return suffixes
}

// suffix searches for the fewest reads to skip, given the sorted times of their
// calls. Skipping a read only removes constraints, so bisection finds it.
func (j *judge[V]) suffix(level Level, calls []int64) Suffix {
	result, skipped := j.decide(level, beginning), 0
	if result.Verdict == Violated && len(calls) > 0 {
		bad, good := 0, len(calls)-1
		result = j.decide(level, calls[good])
		for result.Verdict == Holds && bad+1 < good {
			probe := (bad + good) / 2
			switch r := j.decide(level, calls[probe]); r.Verdict {
			case Holds:
				good = probe
			case Violated:
				bad = probe
			default:
				result = r
			}
		}
		skipped = good
	}
	if result.Verdict != Holds {
		return Suffix{Result: result, From: none}
	}
	from := none
	for i, op := range j.Ops {
		if (skipped == 0 || op.Call > calls[skipped-1]) && (from == none || op.Call < j.Ops[from].Call) {
			from = i
		}
	}
	return Suffix{result, from, len(calls) - skipped, skipped}
}

// judge holds the work that the levels of one history share.
type judge[V comparable] struct {
	History[V]
	invalid error
	sources sources
	budget  budget
	atomic  map[int64]Result // by the time judged from
}

func newJudge[V comparable](h History[V], limits Limits) *judge[V] {
	j := &judge[V]{History: h, invalid: h.validate(), atomic: map[int64]Result{}}
	if j.invalid == nil {
		j.sources = findSources(h)
	}
	j.budget.memory = cmp.Or(limits.MaxMemory, 1<<30)
	if limits.Timeout != 0 {
		j.budget.deadline = time.Now().Add(limits.Timeout)
	}
	return j
}

// decide judges the history without the reads that were called before from.
func (j *judge[V]) decide(level Level, from int64) Result {
	s := j.sources
	switch {
	case j.invalid != nil:
		return Result{Verdict: NotCheckable, Reason: j.invalid.Error()}
	case level > Atomic:
		return Result{Verdict: NotCheckable, Reason: level.String() + " is not a level"}
	case s.hasCAS && level != Atomic:
		return Result{Verdict: NotCheckable, Reason: "the level is defined for reads and writes, and the history has compare-and-set"}
	}
	if level == Atomic {
		return j.decideAtomic(from)
	}
	// Atomic implies the rest, and takes no search when no source was guessed.
	if !s.guessed && j.decideAtomic(from).Verdict == Holds {
		return Result{Verdict: Holds}
	}
	if result, ok := j.match(level, from); ok {
		return result
	}
	if atomic := j.decideAtomic(from); atomic.Verdict != Violated {
		return atomic
	}
	return Result{Verdict: NotCheckable, Reason: "a value is written more than once, so it is unknown which write some reads saw"}
}

func (j *judge[V]) decideAtomic(from int64) Result {
	result, ok := j.atomic[from]
	if !ok {
		if result, ok = j.match(Atomic, from); !ok {
			result = j.linearize(from, j.budget)
		}
		j.atomic[from] = result
	}
	return result
}

// match tries to settle a level by the reads' sources alone. A conflict among
// reads whose source is certain is final, and so is an order that works for the
// sources that were guessed.
func (j *judge[V]) match(level Level, from int64) (result Result, settled bool) {
	s := j.sources
	counts := func(r observation) bool { return j.Ops[r.op].Call >= from }
	if c := j.firstConflict(s, level, func(r observation) bool { return !r.ambiguous && counts(r) }); c != nil {
		return j.explain(s, c), true
	}
	return Result{Verdict: Holds}, !s.hasCAS && (!s.guessed || j.firstConflict(s, level, counts) == nil)
}

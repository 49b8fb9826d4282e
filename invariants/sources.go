package invariants

import (
	"maps"
	"math"
)

// none stands for a missing index. As an operation, it is the write of the
// initial value.
const none = -1

// index numbers operations and writes. It is narrow because a long history
// has several for each operation.
type index = int32

// fault is why no write at all can explain a read.
type fault uint8

const (
	noFault       fault = iota
	notYetWritten       // no write of the value begins before the read ends
	overwritten         // another write lies wholly between the source and the read
)

// observation is a finished read, matched with a write of the value it saw.
type observation struct {
	op        index
	source    index // into sources.writes
	newest    index // of the writes that ended before the read began, the last to begin
	fault     fault
	ambiguous bool // another write of the same value would do as well
	quiet     bool // it overlaps no write
}

// sources says which write each read saw. A compare-and-set counts as a read
// and a write over the same interval, which every atomic history allows.
type sources struct {
	writes  []index       // operations, by call; the first writes the initial value
	reads   []observation // by return
	hasCAS  bool
	guessed bool // some read is ambiguous
}

// topTwo holds the two best of some writes, best first.
type topTwo [2]index

// offer enters write w, or moves it up after its score has grown.
func (t *topTwo) offer(w index, score []int64) {
	switch {
	case w == t[0]:
	case t[0] == none || score[w] > score[t[0]]:
		t[0], t[1] = w, t[0]
	case t[1] == none || score[w] > score[t[1]]:
		t[1] = w
	}
}

// inOrder lists the writes by call, and the reads, not yet matched, by return.
func (h History[V]) inOrder() (s sources) {
	updates, observers := 0, 0
	for i := range h.Ops {
		op := &h.Ops[i]
		if op.Kind != Read {
			updates++
		}
		if op.observes() {
			observers++
		}
		s.hasCAS = s.hasCAS || op.Kind == CompareAndSet
	}
	s.writes = append(make([]index, 0, updates+1), none)
	calls := append(make([]int64, 0, updates+1), beginning)
	reads := timeline{make([]int64, 0, observers), make([]index, 0, observers)}
	for i := range h.Ops {
		op := &h.Ops[i]
		if op.Kind != Read {
			s.writes, calls = append(s.writes, index(i)), append(calls, op.Call)
		}
		if op.observes() {
			reads.items, reads.times = append(reads.items, index(i)), append(reads.times, op.Return)
		}
	}
	timeline{calls, s.writes}.sort()
	reads.sort()
	s.reads = make([]observation, observers)
	for i, op := range reads.items {
		s.reads[i] = observation{op: op}
	}
	return s
}

func findSources[V comparable](h History[V]) sources {
	s := h.inOrder()
	ends := make([]int64, len(s.writes))
	for w, write := range s.writes {
		_, ends[w] = h.interval(write)
	}
	// Each place in this timeline has the last write to begin, of those ended by then.
	byEnd := newTimeline(ends)
	newest := byEnd.items
	for i := 1; i < len(newest); i++ {
		newest[i] = max(newest[i], newest[i-1])
	}

	// A table of all the values is slow, and a sound register needs only the latest.
	if !h.matchReads(&s, ends, byEnd, recentWrites) {
		h.matchReads(&s, ends, byEnd, math.MaxInt)
	}
	return s
}

// recentWrites is a variable so that tests can forget sooner.
var recentWrites = 4096

// matchReads gives each read its source, and forgets values that are older than
// about the given number of writes. It fails if a read may have needed one.
func (h History[V]) matchReads(s *sources, ends []int64, byEnd timeline, recent int) bool {
	newest, forgotten, swept := byEnd.items, beginning, 0
	// The reads come by return, so the writes that began in time only grow.
	// Of those with one value, the two that end last are the best candidates.
	candidates := map[V]topTwo{h.Initial: {0, none}}
	begun, busyUntil, ended := 1, beginning, 0
	s.guessed = false
	for i := range s.reads {
		r := &s.reads[i]
		*r = observation{op: r.op, source: none}
		read := &h.Ops[r.op]
		if begun-swept > max(recent, len(candidates)/2) {
			forgotten, _ = h.interval(s.writes[swept])
			maps.DeleteFunc(candidates, func(_ V, best topTwo) bool { return ends[best[0]] < forgotten })
			swept = begun - 1
		}
		for ; begun < len(s.writes) && h.Ops[s.writes[begun]].Call <= read.Return; begun++ {
			value := h.Ops[s.writes[begun]].Value
			best, ok := candidates[value]
			if !ok {
				best = topTwo{none, none}
			}
			best.offer(index(begun), ends)
			candidates[value] = best
			busyUntil = max(busyUntil, ends[begun])
		}
		ended = byEnd.before(read.Call, ended)
		r.newest, r.quiet = newest[ended-1], busyUntil < read.Call
		best, ok := candidates[read.seen()]
		cutoff, _ := h.interval(s.writes[r.newest])
		if forgotten != beginning && (!ok || cutoff < forgotten || ends[best[0]] < forgotten) {
			return false
		}
		if !ok {
			r.fault = notYetWritten
			continue
		}
		r.source = best[0]
		r.ambiguous = best[1] != none && ends[best[1]] >= cutoff
		s.guessed = s.guessed || r.ambiguous
		if ends[r.source] < cutoff {
			r.fault = overwritten
		}
	}
	return true
}

// interval returns the times of an operation, or of the initial value's write.
func (h History[V]) interval(op index) (call, ret int64) {
	if op == none {
		return beginning, beginning
	}
	return h.Ops[op].Call, h.Ops[op].Return
}

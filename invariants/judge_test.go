package invariants_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	. "github.com/regspec/regspec/invariants"
)

func write(client string, value int, call, ret int64) op {
	return op{Client: client, Kind: Write, Value: value, Call: call, Return: ret}
}

func read(client string, value int, call, ret int64) op {
	return op{Client: client, Kind: Read, Value: value, Call: call, Return: ret}
}

func TestLevelsDiffer(t *testing.T) {
	for _, c := range []struct {
		name   string
		ops    []op
		holds  []Level
		reason string // for Atomic
	}{
		{"unfinished write is read", []op{write("a", 1, 1, Unfinished), read("b", 0, 2, 3), read("b", 1, 4, 5)}, Levels(), ""},
		{"new then old", []op{write("a", 1, 1, 9), read("b", 1, 2, 3), read("c", 0, 4, 5)},
			[]Level{Safe, WeaklyRegular, Regular},
			"c's read returned 0, the initial value, although b's read of 1 ended before it began"},
		{"reads disagree on the order", []op{write("a", 1, 1, 3), write("b", 2, 2, 4), read("c", 2, 5, 6), read("d", 1, 7, 8)},
			[]Level{WeaklyRegular},
			"d's read returned 1, although b's write(2) ended before it began, and 2 is newer: a's write(1) ended before c's read of 2 began"},
		{"garbage during a write", []op{write("a", 1, 1, 4), read("7", 9, 2, 3)}, []Level{Safe},
			"process 7's read returned 9, which was never written"},
		{"stale", []op{write("a", 1, 1, 2), write("a", 2, 3, 4), read("b", 1, 5, 6)}, nil,
			"b's read returned 1, although a's write(2) came wholly between a's write(1) and it"},
		{"from the future", []op{read("b", 1, 1, 2), write("a", 1, 3, 4)}, nil,
			"b's read returned 1, but ended before a's write(1) began"},
	} {
		h := History[int]{Ops: c.ops}
		for _, level := range Levels() {
			if got := h.Judge(level); (got.Verdict == Holds) != slices.Contains(c.holds, level) {
				t.Errorf("%s: %v is %v", c.name, level, got)
			}
		}
		if got := h.Judge(Atomic).Reason; got != c.reason {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.reason)
		}
	}
}

func TestJudgesFollowTheDefinitions(t *testing.T) {
	for name, s := range map[string]shape{
		"distinct": {ops: 8, clients: 3, wrong: 2},
		"ties":     {ops: 7, clients: 3, wrong: 2, ties: true},
		"repeated": {ops: 8, clients: 3, wrong: 2, values: 3},
		"cas":      {ops: 7, clients: 3, wrong: 3, values: 3, cas: true},
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			patterns := map[string]int{}
			for range 4000 {
				h := generate(rng, s)
				rng.Shuffle(len(h.Ops), func(i, j int) { h.Ops[i], h.Ops[j] = h.Ops[j], h.Ops[i] })
				pattern := ""
				for _, level := range Levels() {
					got := h.Judge(level)
					pattern += string(got.Verdict[0])
					if got.Verdict == NotCheckable && (s.cas && level != Atomic || s.values > 0 && (level == Safe || level == Regular)) {
						continue
					}
					if want := verdictOf(byDefinition(h, level)); got.Verdict != want {
						t.Fatalf("%v is %v, want %v, in %s", level, got, want, dump(h))
					}
					if got.Verdict == Violated && s.values == 0 {
						checkWitness(t, h, level, got)
					}
				}
				patterns[pattern]++
			}
			want := []string{"hhhh", "hhhv", "hhvv", "hvvv", "vhvv", "vvvv"}
			if s.cas {
				want = []string{"nnnh", "nnnv"}
			}
			for _, pattern := range want {
				if patterns[pattern] == 0 {
					t.Errorf("no history has the verdicts %s: %v", pattern, patterns)
				}
			}
		})
	}
}

// checkWitness checks that the named operations violate the level on their own.
func checkWitness(t *testing.T, h History[int], level Level, result Result) {
	t.Helper()
	var few History[int]
	for _, i := range result.Ops {
		few.Ops = append(few.Ops, h.Ops[i])
	}
	if len(few.Ops) > 6 || byDefinition(few, level) {
		t.Fatalf("%v: %s is no small witness for %s", level, dump(few), dump(h))
	}
}

func TestAtomicAgreesWithPorcupine(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, s := range []shape{
		{ops: 60, clients: 5, wrong: 20},
		{ops: 60, clients: 4, wrong: 20, ties: true},
		{ops: 300, clients: 2, wrong: 100, values: 3},
		{ops: 300, clients: 3, wrong: 100, values: 3, cas: true},
	} {
		seen := map[Verdict]bool{}
		for range 200 {
			h := generate(rng, s)
			got := h.Judge(Atomic)
			if want := verdictOf(byPorcupine(h, 0) == porcupine.Ok); got.Verdict != want {
				t.Fatalf("got %v, want %v, in %s", got, want, dump(h))
			}
			seen[got.Verdict] = true
		}
		if len(seen) != 2 {
			t.Errorf("%+v gave only %v", s, seen)
		}
	}
}

func TestEventuallySkipsTheFewestReads(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	recovered := 0
	for range 1000 {
		h := generate(rng, shape{ops: 8, clients: 3, wrong: 2})
		finishedRead := func(o op) bool { return o.Kind == Read && o.Return != Unfinished }
		for i, got := range h.Eventually(Limits{}, Levels()...) {
			want := -1
			for from, first := range h.Ops {
				rest := History[int]{Ops: slices.DeleteFunc(slices.Clone(h.Ops), func(o op) bool { return o.Kind == Read && o.Call < first.Call })}
				if (from == 0 || slices.ContainsFunc(rest.Ops, finishedRead)) && byDefinition(rest, Level(i)) {
					want = from
					break
				}
			}
			if got.From != want || got.Verdict != verdictOf(want >= 0) {
				t.Fatalf("%v: got %v from %d, want from %d, in %s", Level(i), got.Result, got.From, want, dump(h))
			}
			if want > 0 {
				recovered++
			}
		}
	}
	if recovered == 0 {
		t.Error("no history recovered")
	}
}

func TestEventuallyExcusesAnEarlyCompareAndSet(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	excused := 0
	for range 2000 {
		h := generate(rng, shape{ops: 7, clients: 3, wrong: 2, values: 3, cas: true})
		observes := func(o op) bool { return o.Kind != Write && o.Return != Unfinished }
		want := -1
		for from := 0; want < 0 && from < len(h.Ops) && (from == 0 || slices.ContainsFunc(h.Ops[from:], observes)); from++ {
			rest, changed := History[int]{Ops: slices.Clone(h.Ops[from:])}, 0
			for _, o := range h.Ops[:from] {
				if o.Kind == CompareAndSet && observes(o) {
					o.Kind, changed = Write, 1
				}
				if o.Kind != Read {
					rest.Ops = append(rest.Ops, o)
				}
			}
			if byDefinition(rest, Atomic) {
				want, excused = from, excused+changed
			}
		}
		if got := h.Eventually(Limits{}, Atomic)[0]; got.From != want || got.Verdict != verdictOf(want >= 0) {
			t.Fatalf("got %v from %d, want from %d, in %s", got.Result, got.From, want, dump(h))
		}
	}
	if excused == 0 {
		t.Error("no compare-and-set was excused")
	}
}

func TestSpentLimitsGiveIncomplete(t *testing.T) {
	h := generate(rand.New(rand.NewPCG(7, 8)), shape{ops: 5000, clients: 40, wrong: 1 << 30, values: 5, cas: true})
	for resource, limits := range map[string]Limits{"time": {Timeout: time.Nanosecond}, "memory": {MaxMemory: 1 << 20}} {
		if got := h.JudgeWithin(limits, Atomic)[0]; got.Verdict != Incomplete || !strings.HasSuffix(got.Reason, resource) {
			t.Errorf("without %s: %v", resource, got)
		}
	}
}

func TestMalformedHistoryIsNotJudged(t *testing.T) {
	for _, bad := range []op{write("a", 1, 2, 1), {Kind: 9}, read("a", 0, Unfinished, Unfinished)} {
		if got := (History[int]{Ops: []op{bad}}).Judge(Atomic); got.Verdict != NotCheckable {
			t.Errorf("%#v: %v", bad, got)
		}
	}
}

// BenchmarkAtomic runs this package's judge and Porcupine on the same histories.
// Porcupine is stopped after 15 seconds, and then reports 0 answers.
func BenchmarkAtomic(b *testing.B) {
	for _, s := range []shape{{ops: 1000, clients: 5}, {ops: 10000, clients: 5}, {ops: 10000, clients: 10}, {ops: 10000, clients: 20}} {
		s.wrong = 1 << 30
		h := generate(rand.New(rand.NewPCG(9, 10)), s)
		run := func(judge string, holds func() bool) {
			b.Run(fmt.Sprintf("ops=%d/clients=%d/%s", s.ops, s.clients, judge), func(b *testing.B) {
				answers := 0.0
				for b.Loop() {
					if holds() {
						answers++
					}
				}
				b.ReportMetric(answers/float64(b.N), "answers/op")
			})
		}
		run("regspec", func() bool { return h.Judge(Atomic).Verdict == Holds })
		run("porcupine", func() bool { return byPorcupine(h, 15*time.Second) == porcupine.Ok })
	}
}

func byPorcupine(h History[int], timeout time.Duration) porcupine.CheckResult {
	var ops []porcupine.Operation
	for _, o := range h.Ops {
		if o.Kind != Read || o.Return != Unfinished {
			ops = append(ops, porcupine.Operation{Input: &o, Call: o.Call, Return: o.Return})
		}
	}
	return porcupine.CheckOperationsTimeout(porcupine.Model{
		Init: func() any { return h.Initial },
		Step: func(state, input, _ any) (bool, any) {
			o, _ := input.(*op)
			if o.Kind == CompareAndSet && state != o.Expected {
				return o.Return == Unfinished, state
			}
			return o.Kind != Read || state == o.Value, o.Value
		},
	}, ops, timeout)
}

func verdictOf(holds bool) Verdict {
	if holds {
		return Holds
	}
	return Violated
}

func dump(h History[int]) string {
	var text strings.Builder
	for _, o := range h.Ops {
		fmt.Fprintf(&text, "\n\t%v [%d, %d]", o, o.Call, o.Return)
	}
	return text.String()
}

func TestForgettingOldWritesChangesNoResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 20))
	for round := range 1500 {
		h := generate(rng, shape{ops: 60, clients: 3, wrong: 30, values: round % 3 * 5, ties: round%2 == 0})
		if got, want := JudgeForgetting(h, 1+round%7), JudgeForgetting(h, 1000); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v, in %s", got, want, dump(h))
		}
	}
}

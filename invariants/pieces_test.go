package invariants_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/anishathalye/porcupine"

	. "github.com/regspec/regspec/invariants"
)

// withTimeouts makes one update in every few unfinished.
func withTimeouts(rng *rand.Rand, h History[int], every int) History[int] {
	for i, o := range h.Ops {
		if o.Kind != Read && rng.IntN(every) == 0 {
			h.Ops[i].Return = Unfinished
		}
	}
	h.Ops = slices.DeleteFunc(h.Ops, func(o op) bool { return o.Kind == Read && o.Return == Unfinished })
	return h
}

func TestCuttingAndLeavingOutAgreeWithBruteForce(t *testing.T) {
	CutEverywhere(t)
	rng := rand.New(rand.NewPCG(13, 14))
	cut, shortened := map[Verdict]int{}, map[Verdict]int{}
	for _, s := range []shape{
		{ops: 9, clients: 2, wrong: 3, values: 3},
		{ops: 8, clients: 3, wrong: 3, values: 2, ties: true},
		{ops: 8, clients: 2, wrong: 3, values: 4, cas: true},
		{ops: 7, clients: 3, wrong: 2, values: 3, cas: true, ties: true},
	} {
		for round := range 2000 {
			h := withTimeouts(rng, generate(rng, s), []int{1, 2, 4, 100}[round%4])
			got, pieces, kept := Search(h)
			if want := verdictOf(byDefinition(h, Atomic)); got.Verdict != want {
				t.Fatalf("got %v, want %v, in %s", got, want, dump(h))
			}
			if pieces > 1 {
				cut[got.Verdict]++
			}
			if kept < len(h.Ops) {
				shortened[got.Verdict]++
			}
		}
	}
	if min(cut[Holds], cut[Violated], shortened[Holds], shortened[Violated]) < 300 {
		t.Errorf("too few histories were cut (%v) or shortened (%v)", cut, shortened)
	}
}

// The culprit is the first operation at whose end the uncut history has no order.
func TestManyPiecesAgreeWithOneSearch(t *testing.T) {
	CutEverywhere(t)
	rng := rand.New(rand.NewPCG(15, 16))
	asItStood := func(h History[int], until int64) (early History[int]) {
		for _, o := range h.Ops {
			if o.Return > until {
				o.Return = Unfinished
			}
			if o.Call <= until {
				early.Ops = append(early.Ops, o)
			}
		}
		return early
	}
	seen := map[Verdict]int{}
	for round := range 600 {
		h := withTimeouts(rng, generate(rng, shape{ops: 60, clients: 2, wrong: 15, values: 6, cas: round%2 == 0}), 12)
		got, _, _ := Search(h)
		if seen[got.Verdict]++; got.Verdict != verdictOf(byPorcupine(h, 0) == porcupine.Ok) {
			t.Fatalf("got %v in %s", got, dump(h))
		}
		if got.Verdict == Violated {
			end := h.Ops[got.Ops[0]].Return
			if byPorcupine(asItStood(h, end), 0) == porcupine.Ok || byPorcupine(asItStood(h, end-1), 0) != porcupine.Ok {
				t.Fatalf("%v names the wrong operation in %s", got, dump(h))
			}
		}
	}
	if seen[Holds] < 50 || seen[Violated] < 50 {
		t.Errorf("the verdicts were %v", seen)
	}
}

func TestTimeoutsThatNothingNeedsAreLeftOut(t *testing.T) {
	for name, timeout := range map[string]func(i int) op{
		"never read":       func(i int) op { return write("t", 100+i, 3, Unfinished) },
		"read only before": func(int) op { return write("t", 0, 3, Unfinished) },
		"a chain of compares": func(i int) op {
			return op{Kind: CompareAndSet, Expected: 100 + i, Value: 101 + i, Call: 3, Return: Unfinished}
		},
	} {
		h := History[int]{Ops: []op{
			read("r", 0, 1, 2), write("a", 7, 4, 5), write("b", 7, 4, 5), write("c", 8, 4, 5), write("d", 8, 4, 5),
			read("r", 7, 6, 7), read("r", 8, 8, 9),
		}}
		finished := len(h.Ops)
		for i := range 200 {
			h.Ops = append(h.Ops, timeout(i))
		}
		if got, _, kept := Search(h); got.Verdict != Violated || kept != finished {
			t.Errorf("%s: %v with %d operations", name, got, kept)
		}
	}
}

func TestALongShuffledHistoryKeepsItsVerdicts(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 18))
	for _, wrong := range []int{1 << 30, 10} {
		h := generate(rng, shape{ops: 5000, clients: 8, wrong: wrong})
		want := h.Judge(Atomic)
		rng.Shuffle(len(h.Ops), func(i, j int) { h.Ops[i], h.Ops[j] = h.Ops[j], h.Ops[i] })
		if got := h.Judge(Atomic); got.String() != want.String() || (got.Verdict == Holds) != (wrong > 10) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

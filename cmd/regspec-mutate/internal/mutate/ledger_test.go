package mutate

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/regspec/regspec/internal/files"
)

func TestJobsAreTriedCheapestAndMostLethalFirst(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ledger.json")
	l, meets := openLedger(path), map[int]int64{1: 1, 2: 1}
	l.Jobs = []job{
		{Name: "slow", Elapsed: time.Minute, Meets: meets}, {Name: "quick", Elapsed: time.Second, Meets: meets, Repaired: true},
		{Name: "sharp", Elapsed: 2 * time.Second, Meets: meets}, {Name: "printed", Meets: map[int]int64{3: 1}},
	}
	first, second := site{key: "first", function: "f"}, site{key: "second", function: "f"}
	expect := func(id int, s site, want ...int) {
		t.Helper()
		if got := l.order(id, s); !slices.Equal(got, want) {
			t.Errorf("%s: the order is %v, want %v", s.key, got, want)
		}
	}
	expect(1, first, 1, 2, 0)
	l.record(first, outcome{By: "a check", Job: "sharp", Missed: []int{1}})
	expect(2, second, 2, 1, 0)
	l.record(second, outcome{By: "a check", Job: "slow"})
	if err := files.WriteJSON(path, l); err != nil {
		t.Fatal(err)
	}
	l = openLedger(path)
	expect(2, second, 0, 2, 1)
	if !l.isRun(1) || l.isRun(3) {
		t.Error("a place counts as run if and only if a job with every repair runs it")
	}
}

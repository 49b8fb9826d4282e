package invariants

import (
	"cmp"
	"slices"
)

// timeline is items, each with a time.
type timeline struct {
	times []int64
	items []index
}

// newTimeline sorts the indexes of times by those times.
func newTimeline(times []int64) timeline {
	t := timeline{make([]int64, 0, len(times)), make([]index, 0, len(times))}
	// What never finished goes last at once, or all the rest would have to pass it.
	for _, unfinished := range []bool{false, true} {
		for i, time := range times {
			if (time == Unfinished) == unfinished {
				t.times, t.items = append(t.times, time), append(t.items, index(i))
			}
		}
	}
	t.sort()
	return t
}

// sort orders the items by time, and keeps the order of ties. A recorded history
// is out of order by about as many places as it has clients, which insertion
// mends fastest; anything worse goes to a general sort.
func (t timeline) sort() {
	const movesForEach = 64
	moves := movesForEach * len(t.times)
	for i := 1; i < len(t.times) && moves >= 0; i++ {
		time, item, k := t.times[i], t.items[i], i
		for ; k > 0 && t.times[k-1] > time; k-- {
			t.times[k], t.items[k] = t.times[k-1], t.items[k-1]
		}
		t.times[k], t.items[k] = time, item
		moves -= i - k
	}
	if moves >= 0 {
		return
	}
	type timed struct {
		time int64
		item index
	}
	all := make([]timed, len(t.times))
	for i := range all {
		all[i] = timed{t.times[i], t.items[i]}
	}
	slices.SortFunc(all, func(a, b timed) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.item, b.item)) })
	for i, e := range all {
		t.times[i], t.items[i] = e.time, e.item
	}
}

// before counts the items whose time is less than limit. It is fastest when the
// answer is close to near.
func (t timeline) before(limit int64, near int) int {
	const reach = 64
	low, high := max(near-reach, 0), min(near+reach, len(t.times))
	if low > 0 && t.times[low-1] >= limit || high < len(t.times) && t.times[high] < limit {
		low, high = 0, len(t.times)
	}
	count, _ := slices.BinarySearch(t.times[low:high], limit)
	return low + count
}

// Package mutant is what instrumented specifications call. One build holds every
// mutant, and at most one is switched on. It is for one worker at a time.
package mutant

// Active is the number of the mutant that is on, or 0 for none.
var Active int

// Met counts how often each mutant's place has run.
var Met [1 << 14]int64

// Endless is called if the active mutant's place runs more than Limit times.
var (
	Endless func()
	Limit   int64
)

// On reports whether a mutant is the active one.
func On(id int) bool {
	if Met[id]++; id == Active && Met[id] > Limit {
		Endless()
	}
	return id == Active
}

// Flip negates a comparison.
func Flip(id int, result bool) bool { return result != On(id) }

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Shift raises a threshold by one for the mutant id, and lowers it for the next.
func Shift[T integer](id int, threshold T) T {
	if On(id) {
		threshold++
	}
	if On(id + 1) {
		threshold--
	}
	return threshold
}

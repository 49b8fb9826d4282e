package explore

import "github.com/regspec/regspec/model"

// finding is where a property was raised.
type finding struct {
	ending ending // empty if it was not
	state  int64
	// ordinal is the transition out of state that ends the trace, or -1.
	ordinal int32
	amount  int
	// tail continues the trace past state, and repeats from its loop-th move if the ending is inLoop.
	tail []move
	loop int
}

// findings is indexed by property, plus one to make room for panics.
type findings []finding

func newFindings(sys *model.System) findings { return make(findings, len(sys.Properties())+1) }

func (f findings) of(property int) *finding { return &f[property+1] }

// note keeps the largest amount, and of those the earliest state.
func (f findings) note(flag model.Flag, candidate finding) {
	best := f.of(flag.Property)
	if best.ending == "" || flag.Amount > best.amount || (flag.Amount == best.amount && candidate.state < best.state) {
		candidate.amount = flag.Amount
		*best = candidate
	}
}

func (f findings) merge(other findings) {
	for i, candidate := range other {
		if candidate.ending != "" {
			f.note(model.Flag{Property: i - 1, Amount: candidate.amount}, candidate)
		}
	}
}

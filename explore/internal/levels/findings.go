package levels

import (
	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Finding is where a property was raised.
type Finding struct {
	Ending plain.Ending // empty if it was not
	State  int64
	// Ordinal is the transition out of state that ends the trace, or -1.
	Ordinal int32
	Amount  int
	// Tail continues the trace past state, and repeats from its loop-th move if the ending is inLoop.
	Tail []plain.Move
	Loop int
}

// Findings is indexed by property, plus one to make room for panics.
type Findings []Finding

// NewFindings returns findings in which nothing is raised.
func NewFindings(sys *model.System) Findings { return make(Findings, len(sys.Properties())+1) }

func (f Findings) Of(property int) *Finding { return &f[property+1] }

// Note keeps the largest amount, and of those the earliest state.
func (f Findings) Note(flag model.Flag, candidate Finding) {
	best := f.Of(flag.Property)
	if best.Ending == "" || flag.Amount > best.Amount || (flag.Amount == best.Amount && candidate.State < best.State) {
		candidate.Amount = flag.Amount
		*best = candidate
	}
}

func (f Findings) Merge(other Findings) {
	for i, candidate := range other {
		if candidate.Ending != "" {
			f.Note(model.Flag{Property: i - 1, Amount: candidate.Amount}, candidate)
		}
	}
}

package audit

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// Sample is a rule, a start stage or a check, with a state in which it ran code for the first time.
type Sample struct {
	Subject
	State model.State
}

// Samples is what one worker keeps for the audit of symmetry: the first step of
// each kind, and an even draw from the others.
type Samples struct {
	firsts, others []Sample
	Offered        int64
}

const maxSamples = 2048

// Offer calls state only if it keeps the sample.
func (s *Samples) Offer(of Subject, first bool, state func() model.State) {
	s.Offered++
	switch at := model.Mix(0, uint64(s.Offered)) % uint64(s.Offered); {
	case first && len(s.firsts) < maxSamples:
		s.firsts = append(s.firsts, Sample{of, state()})
	case len(s.others) < maxSamples:
		s.others = append(s.others, Sample{of, state()})
	case at < maxSamples:
		s.others[at] = Sample{of, state()}
	}
}

// InOrder lists the samples so that a short audit reaches the most telling, and all depths of the search.
func (s *Samples) InOrder() []Sample { return slices.Concat(Shuffled(s.firsts), Shuffled(s.others)) }

// Shuffled puts a list in an order that looks random and is the same in every run.
func Shuffled[T any](all []T) []T {
	for i := range all {
		j := model.Mix(1, uint64(i)) % uint64(i+1)
		all[i], all[j] = all[j], all[i]
	}
	return all
}

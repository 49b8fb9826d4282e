package explore

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// sample is a rule, a start stage or a check, with a state in which it ran code for the first time.
type sample struct {
	subject
	state model.State
}

// samples is what one worker keeps for the audit of symmetry: the first step of
// each kind, and an even draw from the others.
type samples struct {
	firsts, others []sample
	offered        int64
}

const maxSamples = 2048

// offer calls state only if it keeps the sample.
func (s *samples) offer(of subject, first bool, state func() model.State) {
	s.offered++
	switch at := model.Mix(0, uint64(s.offered)) % uint64(s.offered); {
	case first && len(s.firsts) < maxSamples:
		s.firsts = append(s.firsts, sample{of, state()})
	case len(s.others) < maxSamples:
		s.others = append(s.others, sample{of, state()})
	case at < maxSamples:
		s.others[at] = sample{of, state()}
	}
}

// inOrder lists the samples so that a short audit reaches the most telling, and all depths of the search.
func (s *samples) inOrder() []sample { return slices.Concat(shuffled(s.firsts), shuffled(s.others)) }

func shuffled(all []sample) []sample {
	for i := range all {
		j := model.Mix(1, uint64(i)) % uint64(i+1)
		all[i], all[j] = all[j], all[i]
	}
	return all
}

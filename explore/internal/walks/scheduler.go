package walks

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// scheduler picks the steps of one simulated run as an adversary directs.
type scheduler struct {
	rules     []model.Rule
	machine   *model.Machine
	adversary model.Adversary
	random    *rand.Rand
	speeds    []float64
	weights   []float64
	// A rule that is disabled without making a choice sleeps until a variable that it read is written.
	awake      []int
	asleep     []bool
	sleepers   [][]int // by variable
	candidates []int
	// lastChoice has the previous choice among that many options.
	lastChoice map[int]int
	choose     func(n int) int
}

const (
	heldWeight   = 1e-12
	redrawPeriod = 64
	triesPerRule = 3
)

func newScheduler(sys *model.System, machine *model.Machine, adversary model.Adversary) *scheduler {
	rules := sys.Rules()
	s := &scheduler{
		rules: rules, machine: machine, adversary: adversary,
		random: rand.New(rand.NewPCG(adversary.Seed, 0)),
		speeds: make([]float64, len(rules)), weights: make([]float64, len(rules)),
		asleep: make([]bool, len(rules)), sleepers: make([][]int, len(machine.State())),
		lastChoice: map[int]int{},
	}
	s.choose = s.draw
	for rule := range rules {
		if !isFault(rules[rule]) || adversary.Lying > 0 {
			s.awake = append(s.awake, rule)
		}
	}
	return s
}

func isFault(rule model.Rule) bool { return rule.Fairness == model.Unfair && rule.Peer != model.Nobody }

func (s *scheduler) draw(n int) int {
	// A wider choice is the seed of a secret, which is not the adversary's to repeat.
	if !s.adversary.Stubborn || n <= 2 || n >= math.MaxInt32 {
		return s.random.IntN(n)
	}
	if choice, known := s.lastChoice[n]; known && s.random.IntN(4) > 0 {
		return choice
	}
	s.lastChoice[n] = s.random.IntN(n)
	return s.lastChoice[n]
}

// reweigh brings the weights up to date for a step, when speeds change or a hold starts or ends.
func (s *scheduler) reweigh(step int) {
	redraw := step == 0 || (step%redrawPeriod == 0 && s.random.IntN(2) == 0)
	if redraw {
		s.drawSpeeds()
	} else if !slices.ContainsFunc(s.adversary.Holds, func(h model.Hold) bool { return step == h.From || step == h.From+h.Length }) {
		return
	}
	copy(s.weights, s.speeds)
	for _, hold := range s.adversary.Holds {
		if len(s.rules) == 0 || step < hold.From || step >= hold.From+hold.Length {
			continue
		}
		held := int(uint(hold.Rule) % uint(len(s.rules)))
		for rule := range s.rules {
			if rule == held || (hold.Whole && s.rules[rule].Actor == s.rules[held].Actor) {
				s.weights[rule] = s.speeds[rule] * heldWeight
			}
		}
	}
}

func (s *scheduler) drawSpeeds() {
	epoch := s.random.Uint64()
	for i, rule := range s.rules {
		// Half of the spread belongs to the process and half to the rule.
		process := float64(model.Mix(epoch, uint64(rule.Actor))>>11) / (1 << 53)
		s.speeds[i] = math.Exp2(float64(s.adversary.Skew) * (process + s.random.Float64() - 1))
		if rule.Weight > 0 {
			s.speeds[i] *= rule.Weight
		}
		if isFault(rule) {
			s.speeds[i] *= math.Exp2(float64(2*s.adversary.Lying - 7))
		}
	}
}

// fire takes a step by one of the rules that allow admits. If thorough, it fails
// only when no such rule can change the state.
func (s *scheduler) fire(allow func(model.Rule) bool, thorough bool) (int, *model.Firing) {
	s.candidates = append(s.candidates[:0], s.awake...)
	for len(s.candidates) > 0 {
		rule := s.takeCandidate()
		if allow != nil && !allow(s.rules[rule]) {
			continue
		}
		if firing := s.try(rule, thorough); firing != nil {
			s.wake(firing.Written)
			return rule, firing
		}
	}
	return -1, nil
}

func (s *scheduler) takeCandidate() int {
	var total float64
	for _, rule := range s.candidates {
		total += s.weights[rule]
	}
	at, point := 0, s.random.Float64()*total
	for ; at < len(s.candidates)-1; at++ {
		if point -= s.weights[s.candidates[at]]; point < 0 {
			break
		}
	}
	rule, last := s.candidates[at], len(s.candidates)-1
	s.candidates[at] = s.candidates[last]
	s.candidates = s.candidates[:last]
	return rule
}

func (s *scheduler) try(rule int, thorough bool) *model.Firing {
	do := s.rules[rule].Do
	for range triesPerRule {
		firing, enabled := s.machine.Fire(do, s.choose)
		if enabled && (!thorough || s.machine.Changed()) {
			return firing
		}
		if s.machine.Undo(); !enabled && len(firing.Choices) == 0 {
			s.sleep(rule, firing.Read)
			return nil
		}
	}
	if thorough {
		if choices, found := plain.FindChoices(s.machine, s.rules[rule], s.machine.Changed); found {
			firing, _ := s.machine.Fire(do, plain.Following(choices))
			return firing
		}
	}
	return nil
}

func (s *scheduler) sleep(rule int, read []int) {
	s.asleep[rule] = true
	at := slices.Index(s.awake, rule)
	s.awake = slices.Delete(s.awake, at, at+1)
	for _, variable := range read {
		s.sleepers[variable] = append(s.sleepers[variable], rule)
	}
}

func (s *scheduler) wake(written []int) {
	for _, variable := range written {
		for _, rule := range s.sleepers[variable] {
			if s.asleep[rule] {
				s.asleep[rule] = false
				s.awake = append(s.awake, rule)
			}
		}
		s.sleepers[variable] = s.sleepers[variable][:0]
	}
}

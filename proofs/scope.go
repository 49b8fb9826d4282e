package proofs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/model"
)

// Scope says how an instance differs from the paper's system.
type Scope struct {
	// Wider lists what it allows and the paper does not. A violation there is not the paper's.
	Wider []string `json:"wider,omitempty"`
	// Narrower lists what the paper allows and it does not.
	Narrower []string `json:"narrower,omitempty"`
}

// Outside notes that the instance breaks an assumption of the paper, as in "n > 3f".
// A violation there is not the paper's.
func (s *Setup) Outside(assumption string) {
	s.widen("this instance is outside the paper's assumption " + assumption)
}

// OutsideRepair notes that the instance breaks an assumption which a repair needs,
// and which the paper does not make.
func (s *Setup) OutsideRepair(assumption string) {
	s.notes = append(s.notes, "this instance is outside the assumption "+assumption+", which is the repair's and not the paper's")
}

// Wider notes how the environment allows more than the paper's. That is sound for
// holds, and never makes a claim violated.
func (s *Setup) Wider(how string) { s.widen("wider than the paper's system: " + how) }

func (s *Setup) widen(note string) {
	s.notes, s.scope.Wider = append(s.notes, note), append(s.scope.Wider, note)
}

// Narrower notes how the environment allows less than the paper's. A claim that
// holds only there carries the note.
func (s *Setup) Narrower(how string) {
	note := "narrower than the paper's system: " + how
	s.notes, s.scope.Narrower = append(s.notes, note), append(s.scope.Narrower, note)
}

// mutantParam is a parameter of every protocol that has none of that name.
const mutantParam = "mutant"

// Mutant reports whether the deliberate fault of this name is on, which it is given
// the argument mutant=NAME. It needs no declaration. See [Weakening] for those
// that need no code either.
func (s *Setup) Mutant(name string) bool {
	if !slices.Contains(s.mutants, name) {
		s.mutants = append(s.mutants, name)
	}
	return name == s.mutant
}

// knowsMutant refuses a mutant that nothing asked about, which would change nothing.
func (s *Setup) knowsMutant() error {
	if s.mutant == "" {
		return nil
	}
	if !slices.Contains(s.mutants, s.mutant) {
		return suggest.Unknown("mutant", s.mutant, append(slices.Clip(s.mutants), "mute:LINE", "forget:LINE"))
	}
	s.widen("with the deliberate fault " + s.mutant)
	return nil
}

// mutate puts in a mutant of a line, which every system has.
func (r *Registry) mutate(setup *Setup, sys *model.System) error {
	fault, address, _ := strings.Cut(setup.mutant, ":")
	inject := map[string]func(...model.Line){"mute": sys.MuteAt, "forget": sys.ForgetAt}[fault]
	if inject != nil && !slices.Contains(setup.mutants, setup.mutant) {
		lines, err := r.Lines(strings.Split(address, ",")...)
		if err != nil {
			return fmt.Errorf("the mutant %s: %w", setup.mutant, err)
		}
		inject(lines...)
		setup.Mutant(setup.mutant)
	}
	return setup.knowsMutant()
}

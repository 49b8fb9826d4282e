package model

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// seeds is the range of the choice behind [Step.Random]. A JSON number holds it exactly.
const seeds = min(1<<53, math.MaxInt)

// Random returns count bytes that nobody can predict, for secrets and never for
// control flow. Unless [System.DrawFrom] gives them a source, they are expanded
// from one choice, which a simulation draws and a trace records. A search does
// not enumerate that choice: it takes the first.
func (s *Step) Random(count int) []byte {
	bytes := make([]byte, count)
	if fill := s.system.randomness; fill != nil {
		fill(bytes)
		return bytes
	}
	var seed [32]byte
	binary.LittleEndian.PutUint64(seed[:], uint64(s.Choose(seeds)))
	_, _ = rand.NewChaCha8(seed).Read(bytes) // never fails
	return bytes
}

// DrawFrom has [Step.Random] take its bytes from fill. That is for a real run, and
// for a check that drives a [Machine] itself: such steps cannot be searched or replayed.
func (sys *System) DrawFrom(fill func(bytes []byte)) { sys.randomness = fill }

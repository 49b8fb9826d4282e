package world

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Symbols is a scheme that writes every share of v as Φ(v), so that servers stay
// interchangeable. It decodes exactly when K-of-N secret sharing does.
type Symbols struct{ K, N int }

// Split implements [wire.Scheme].
func (s Symbols) Split(_ *model.Step, secret model.Value) []wire.Word {
	return slices.Repeat([]wire.Word{s.Public(secret, model.Nobody)}, s.N)
}

// Public implements [wire.Scheme].
func (Symbols) Public(value model.Value, _ model.ID) wire.Word {
	return wire.Word("Φ(" + value.String() + ")")
}

// Join implements [wire.Scheme].
func (s Symbols) Join(words []wire.Word, e int) model.Value {
	votes, present := map[wire.Word]int{}, 0
	for _, w := range words {
		if w != "" {
			votes[w]++
			present++
		}
	}
	for _, w := range words {
		if votes[w] >= s.K+e && present-votes[w] <= e {
			if number, err := strconv.Atoi(strings.Trim(string(w), "Φ()")); err == nil {
				return model.Value(number)
			}
			return model.Forged
		}
	}
	// Any k shares lie on some polynomial.
	if present == s.K && e == 0 {
		return model.Forged
	}
	return model.Bottom
}

func (w *World) hasRealShares() bool {
	_, symbolic := w.options.Shares.(Symbols)
	return !symbolic
}

// corrupted is a server changing the share in its reply.
type corrupted struct {
	server model.ID
	word   wire.Word
}

func (e corrupted) String() string {
	return fmt.Sprintf("%v corrupts its share, and sends %v", e.server, e.word)
}

// corrupt returns what a server makes of its reply. One that corrupts data gives a
// reader the truth, nothing, a share of the value that all such servers push, or noise.
func (w *World) corrupt(step *model.Step, j model.ID, m wire.Request, reply wire.Reply) wire.Reply {
	if !w.isCorrupt(j) || !m.Reader || m.Phase != wire.Fin || !reply.Present {
		return reply
	}
	switch step.Choose(3) {
	case 0:
		return reply
	case 1:
		reply.Value.Word = ""
	case 2:
		reply.Value.Word = w.options.Shares.Public(model.Forged, j)
		if w.hasRealShares() && step.Either() {
			noise := model.Mix(uint64(m.Tag.Z), uint64(j))
			reply.Value.Word = wire.Word(binary.BigEndian.AppendUint32(nil, uint32(noise)))
		}
	}
	model.Emit(step, corrupted{j, reply.Value.Word})
	return reply
}

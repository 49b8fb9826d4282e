// Package space specifies Spiegelman, Cassuto, Chockler and Keidar, "Space Bounds
// for Reliable Storage: Fundamental Limits of Coding".
//
// chunk.go is Algorithms 1 and 4. adaptive.go and object.go are Algorithms 2 and
// 3, and safe.go is Algorithm 5. storage.go has the measures of Definitions 2
// and 6, and adversary.go the adversary of Definition 7. wiring.go puts the
// registers on a shared memory.
package space

import (
	"embed"
	"math"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/erasure"
	"github.com/regspec/regspec/spec/space/internal/blocks"
)

// Source is this package's code, for the cross-reference.
//
//go:embed *.go
var Source embed.FS

var (
	alg1 = model.NewFigure("space/alg1", "Definitions of the adaptive register", "1-9", "1-3 7-9")
	alg2 = model.NewFigure("space/alg2", "The adaptive register's client", "1-22", "1 2 15 22")
	alg3 = model.NewFigure("space/alg3", "The adaptive register's RMWs", "23-45", "31")
	alg4 = model.NewFigure("space/alg4", "Definitions of the safe register", "1-6", "1-3").Extending(alg1)
	alg5 = model.NewFigure("space/alg5", "The safe register", "1-26", "9 19 26")
)

// Figures returns the paper's listings.
//
//regspec:wiring
func Figures() []*model.Figure { return []*model.Figure{alg1, alg2, alg3, alg4, alg5} }

// Config is an instance of either register.
type Config struct {
	// N objects hold a K-of-N code, and clients wait for all but F of them.
	N, F, K int
	Clients model.Workload
	// Code, if set, makes the pieces real bytes. Otherwise they are symbols.
	Code *erasure.Code
	// PurelyCoded takes the replica out of the adaptive register: Vp grows without a limit.
	PurelyCoded bool
	// NewestPieces is the repair that makes the safe register's read choose the highest timestamp.
	NewestPieces bool
	// ExactWaits reads each wait as taking n-f responses and no more.
	ExactWaits bool

	// ObjectCrashes, ClientCrashes, ResetsCrashed, Scheduled and Plain are as in [model.MemoryOptions].
	ObjectCrashes                int
	ClientCrashes, ResetsCrashed bool
	Scheduled, Plain             bool

	code blocks.Code
}

// room is the k of Algorithm 3's line 35. The purely coded variant has no such limit.
func (c *Config) room() int {
	if c.PurelyCoded {
		return unlimited
	}
	return c.K
}

const unlimited = math.MaxInt32

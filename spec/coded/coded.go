// Package coded specifies the self-stabilizing and private coded atomic storage
// of Dolev, Petig and Schiller (Algorithmica 85(1), 2023).
//
// alg1.go, alg2.go, alg3.go and fig3.go are the figures. relevance.go has the sets
// of section 9, incarnations.go is section 12.1, and wave.go is a global reset of
// our own. node.go joins them into a client and a server. [New] runs those in an
// environment, which is in internal/world.
package coded

import (
	"embed"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
)

// Source is this package's code, for the cross-reference.
//
//go:embed *.go internal/wire/*.go
var Source embed.FS

var (
	alg1 = model.NewFigure("coded/alg1", "Coded atomic storage", "1-29", "11")
	alg2 = model.NewFigure("coded/alg2", "The gossip and quorum services", "30-60", "30-35 39 56")
	alg3 = model.NewFigure("coded/alg3", "Unbounded self-stabilizing storage", "60-95", "70-72 90")
	fig3 = model.NewFigure("coded/fig3", "The bounded extension", "1-2", "")
)

// Figures returns the paper's listings.
func Figures() []*model.Figure { return []*model.Figure{alg1, alg2, alg3, fig3} }

// QuorumSize is that of section 4.2, and with e=0 that of section 3.2.1.
var QuorumSize = model.NewThreshold("quorum(N, k, e) = ceil((N+k+2e)/2)")

// Algorithm is one of the paper's systems.
type Algorithm uint8

const (
	// CAS is Algorithm 1.
	CAS Algorithm = iota
	// Services is Algorithm 2, under the least user that keeps its terms of service.
	Services
	// Unbounded is Algorithm 3.
	Unbounded
	// Bounded is Algorithm 3 with Fig. 3.
	Bounded
)

// Config is an instance.
type Config struct {
	Algorithm Algorithm
	// Any K of the N shares give a value back, despite E wrong ones. A quorum has
	// Quorum servers, which is [QuorumSize] unless it is set.
	N, K, E, Quorum int
	// The last Corrupt servers change the shares that they send. The Crashing
	// before them may stop and resume at any time.
	Corrupt, Crashing int
	Clients           model.Workload
	// Delta and MaxInt are the δ and MAXINT of Fig. 3.
	Delta, MaxInt int

	Quorums Quorums
	Gossip  Gossiping
	// Wave runs the reset of wave.go in place of the specification of section 5.2.
	Wave bool
	// Restarts is how often each client may crash and come back: with a new
	// incarnation number, unless SameIdentity is set.
	Restarts     int
	SameIdentity bool
	// NodeIsClient reads Definition 12 so that a node's later tag FINALIZES those of its earlier incarnations.
	NodeIsClient bool
	// Forgetful servers lose their records in a crash, as in section 2.2.3.
	Forgetful bool
	// Faults are the transient faults that precede the run.
	Faults Faults

	// RealShares sends bytes in place of symbols.
	RealShares bool
	// Plain turns the reductions off, and Timed those that move a delivery in time.
	Plain, Timed bool

	Repairs

	phi   wire.Scheme
	above user
	nodes model.Set[model.ID]
}

// Repairs are the changes to the printed text.
type Repairs struct {
	// ServesInitial answers a reader who asks for t0 from the default triple, which is never stored.
	ServesInitial bool
	// CorrectsErrors decodes only from enough shares to outvote E wrong ones.
	CorrectsErrors bool

	// FreshReplies counts a reply only if its token left during the current request.
	// With OnlyQueries, the environment defeats that for every other request.
	FreshReplies, OnlyQueries bool
	// WholeReplies returns the replies from qrmAccess, and not just their words.
	WholeReplies bool
	// ClearsPong forgets the last reply when a request arrives.
	ClearsPong bool

	// KeepsPhase never lowers a record's phase.
	KeepsPhase bool
	// SkipsPhase lets a record go from 'pre' straight to 'FIN'.
	SkipsPhase bool
	// ServesFinal gives a reader the share of a record in any phase.
	ServesFinal bool
	// PersistsRecords writes S to stable storage, and reads it back after a crash.
	PersistsRecords bool

	// StopsAtTop suspends writes at the first tag that has MAXINT.
	StopsAtTop bool
	// ResetsToLatest picks the surviving tag once every server is disabled.
	ResetsToLatest bool
	// ResetsBuffers makes localReset empty the gossip buffers.
	ResetsBuffers bool
	// PrunesAlways prunes after requests as well as after gossip.
	PrunesAlways bool
	// KeepsAnchor counts the highest 'FIN' record as relevant.
	KeepsAnchor bool
	// DropsOvertaken makes a record irrelevant once δ+1 higher ones are FINALIZED, even if it is not.
	DropsOvertaken bool
}

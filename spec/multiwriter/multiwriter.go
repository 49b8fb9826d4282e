// Package multiwriter specifies Kanjani, Lee, Maguffee and Welch, "A Simple
// Byzantine Fault-Tolerant Algorithm for a Multi-Writer Regular Register".
//
// reader.go, writer.go and server.go are Algorithms 1, 2 and 3, and client.go runs
// the first two in one process. wiring.go puts them on a network.
package multiwriter

import (
	"embed"

	"github.com/regspec/regspec/model"
)

// Source is this package's code, for the cross-reference.
//
//go:embed *.go
var Source embed.FS

var (
	alg1 = model.NewFigure("multiwriter/alg1", "The reader", "1-26", "1-3 8 14 15 19 25 26")
	alg2 = model.NewFigure("multiwriter/alg2", "The writer", "1-17", "1-3 10 16 17")
	alg3 = model.NewFigure("multiwriter/alg3", "The server", "1-21", "1-5 9 12 17 20")
)

// Figures returns the paper's listings.
//
//regspec:wiring
func Figures() []*model.Figure { return []*model.Figure{alg1, alg2, alg3} }

// Config is an instance of the register.
type Config struct {
	// N servers run code that expects F faults. The last Byzantine of them are faulty.
	N, F, Byzantine int
	Clients         model.Workload
	// SharedCounter reads the my_ctr of Algorithms 1 and 2 as one variable.
	SharedCounter bool
	// BlockingRead reads line 7 of Algorithm 2 as a call during which acknowledgements wait.
	BlockingRead bool

	// TwoCounters is the repair that keeps a my_ctr for each algorithm, under either reading.
	TwoCounters bool
	// FreshAcks is the repair that counts only acknowledgements which follow line 9.
	FreshAcks bool

	// Crashes lets clients crash, and Torn lets them do so within a WRITE_INFO broadcast.
	Crashes, Torn bool
	// Plain turns the reductions off.
	Plain bool
	// CountsMessages keeps the timing of messages that matter only to their number.
	CountsMessages bool
	// AimedLies limits lies to pairs that the client has heard and forgeries,
	// since random draws from all pairs would nearly never matter.
	AimedLies bool
}

// Package stabilizing specifies Bonomi, Dolev, Potop-Butucaru and Raynal,
// "Stabilizing Server-Based Storage in Byzantine Asynchronous Message-Passing Systems".
//
// The registers are layers, each written once over the interface of the one below:
//
//	fig4.go, epoch.go           Figure 4
//	chain.go                    the multi-writer register that replaces it
//	swmr.go, refresh.go         section 5.1
//	fig2.go, fig3.go, fig5.go   the single-reader registers, with fig3sync.go
//	acks.go                     their waits
//	datalink.go                 footnote 3
//
// system.go, layers.go, processes.go and link.go put them in their environments, which are in
// internal/env with the lies, the arbitrary starts and the reductions of a search.
package stabilizing

import (
	"embed"

	"github.com/regspec/regspec/model"
)

// Source is this package's code, for the cross-reference.
//
//go:embed *.go internal/wire/*.go
var Source embed.FS

var (
	fig2 = model.NewFigure("stabilizing/fig2", "The regular register", "1-23", "5 16-18")
	fig3 = model.NewFigure("stabilizing/fig3", "The practically atomic register",
		"N1 1M 2 3 4M 5 6 N2 N3 N4 N5 N6 N7 7-12 13M1 13M2 13M3 13M4 14 15M 16-23", "5 N7 13M4 16-18").Extending(fig2)
	fig3Sync = model.NewFigure("stabilizing/fig3-sync", "The practically atomic register on synchronous links (reconstructed)",
		"N1 1M 2 3 4M 5 6 N2 N3 N4 N5 N6 N7 7-12 13M1 13M2 13M3 13M4 14 15M 16-23", "5 N7 13M4 16-18").Extending(fig3)
	fig4 = model.NewFigure("stabilizing/fig4", "The multi-writer register", "1-16", "4 12")
	fig5 = model.NewFigure("stabilizing/fig5", "The regular register on synchronous links",
		"1 2.M 3.M 4-10 11.M 12.M 13 14.M 15-23", "5 16-18").Extending(fig2)

	// These are prose in the paper, with no line to cite.
	section51 = model.NewFigure("stabilizing/section-5.1", "The multi-reader register", "", "")
	footnote3 = model.NewFigure("stabilizing/footnote-3", "The data link", "", "")
)

// Figures returns the paper's listings.
//
//regspec:wiring
func Figures() []*model.Figure {
	return []*model.Figure{fig2, fig3, fig4, fig5, fig3Sync, section51, footnote3}
}

// Config is an instance of one of the registers.
type Config struct {
	// N servers run code that expects T faults. The last Byzantine of them are faulty.
	N, T, Byzantine int
	// Sync gives every wait a time-out that outlasts the correct servers' replies.
	Sync bool
	// FullDelivery has a broadcast return only once n-t correct servers have delivered
	// it, as the proofs of appendix A take it. Section 2.1 promises n-2t.
	FullDelivery bool
	// NoTimeOut has the time-outs never fire, for a control.
	NoTimeOut bool
	// Modulus stands for the 2^64+1 of line N1. Zero leaves Figure 3's lines out.
	Modulus int
	// Agree, if positive, replaces the threshold of line 12.
	Agree int
	// Ties decides between two pairs that both pass line 12 of Figure 3.
	Ties Ties
	// Lag, if positive, makes a broadcast wait while a link holds that many.
	Lag int

	Clients model.Workload
	// EndlessWrites repeats the first client's script for ever, and EndlessReads the others'.
	EndlessWrites, EndlessReads bool

	// OverServers builds the upper layers on the servers, and not on ideal registers.
	OverServers bool
	// StaleReads lets an ideal register return the value before its last, for a control.
	StaleReads bool
	// Bound stands for the 2^64 of Figure 4.
	Bound int
	// AnyEpoch lets next_epoch return every label that its definition allows, and not only the least.
	AnyEpoch bool
	// RenewNewest has line 11 write the newest value that it has read: a repair that does not work.
	RenewNewest bool
	// Tags stands for the 2^64 tags of [Repairs.Chained]. Unless it exceeds the number
	// of processes, there are enough for the workload.
	Tags int

	// Junk, if positive, makes the start arbitrary: each variable holds any of
	// that many values, and up to Stale messages are in each register's links.
	Junk, Stale int
	// Collide is how many of a process's next tags an arbitrary start may hold already.
	Collide int

	// Plain turns the reductions off, and Simulated the work that only a search needs.
	Plain, Simulated bool
	// WatchesServers keeps the timing of deliveries that no client can observe,
	// and Liveness the deliveries that only fairness asks for.
	WatchesServers, Liveness bool
	// IgnoresResult says that there is one read, and that only its termination matters.
	IgnoresResult bool
	// AnyLie has lies repeat any value heard, and not only one that they can lift to a threshold.
	AnyLie bool

	Repairs
}

// Repairs are the departures from the paper. The zero value is what is printed.
type Repairs struct {
	// TaggedAcks numbers each request, and counts only the acknowledgements that echo its number.
	TaggedAcks bool
	// SyncQuorum makes line 03.M ask for 2t+1 helping values.
	SyncQuorum bool
	// NoRollback leaves lines N4 to N6 out.
	NoRollback bool
	// ConfirmPair keeps (pwsn, pv) only while the servers confirm it.
	ConfirmPair bool
	// ReadersReport has the readers of section 5.1 tell each other what they return.
	ReadersReport bool
	// SilentReads leaves line 11 of Figure 4 out.
	SilentReads bool
	// Refresh has a timer make each process write its latest values again.
	Refresh bool
	// Chained replaces Figure 4's timestamps with a chain of writes.
	Chained bool
}

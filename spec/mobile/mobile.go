// Package mobile specifies Bonomi, Del Pozzo, Potop-Butucaru and Tixeuil, "Mobile
// Byzantine Fault Tolerant Distributed Storage".
//
// Each figure has a file, and functions.go has what section 5.1 defines in words.
// repaired.go is the algorithm that Figures 3 to 5 become with all their repairs.
package mobile

import (
	"embed"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/mobile/internal/state"
	"github.com/regspec/regspec/spec/mobile/internal/wire"
)

// Source is this package's code, for the cross-reference.
//
//go:embed *.go internal/wire/*.go internal/state/*.go
var Source embed.FS

var (
	fig3  = model.NewFigure("mobile/fig3", "State maintenance", "1-21", "5 13 14 18")
	fig4a = model.NewFigure("mobile/fig4a", "Write, at the client", "1-4", "")
	fig4b = model.NewFigure("mobile/fig4b", "Write, at a server", "1-19", "4 17-19")
	fig5a = model.NewFigure("mobile/fig5a", "Read, at the client", "1-8", "")
	fig5b = model.NewFigure("mobile/fig5b", "Read, at a server", "1-8", "4")
	fig6  = model.NewFigure("mobile/fig6", "State maintenance under slow agents", "1-20", "6 12 16 18")
	fig7  = model.NewFigure("mobile/fig7", "Write under slow agents, at a server", "1-10", "5 8")
	fig8a = model.NewFigure("mobile/fig8a", "Read under slow agents, at the client (reconstructed)", "1-7", "")
	fig8b = model.NewFigure("mobile/fig8b", "Read under slow agents, at a server (reconstructed)", "1-8", "4")
)

// Figures returns the paper's listings.
func Figures() []*model.Figure {
	return []*model.Figure{fig3, fig4a, fig4b, fig5a, fig5b, fig6, fig7, fig8a, fig8b}
}

// MaxServers is the most servers that an instance may have.
const MaxServers = state.MaxServers

type (
	// Pair is ⟨v, sn⟩, with the fields Val and SN. It prints as value@number.
	Pair = wire.Pair
	// Reading names a read by its Client and an ID, which is 0 as printed.
	Reading = wire.Reading
)

// Config is an instance of the register.
type Config struct {
	// N servers run code that expects F agents.
	N, F int
	// Reply is the paper's #reply.
	Reply int
	// Clients has one writer at most.
	Clients model.Workload
	// Slow picks Figures 6 to 8 in place of 3 to 5.
	Slow bool
	// Rewritten picks the repaired algorithm in place of Figures 3 to 5. It has no switches, so Repairs are ignored.
	Rewritten bool
	// GuessableIDs lets agents know a read's identifier before the read begins.
	GuessableIDs bool
	// SilentAgents swallow messages and leave a forgery behind, and send nothing.
	SilentAgents bool
	model.TimedOptions
	Repairs
	Defences
}

// Repairs are the switches that depart from the printed figures.
type Repairs struct {
	// ReadIDs tags each read, and all messages about it, with a fresh identifier.
	ReadIDs bool
	// ListenLate has a reader discard the replies of the first δ, and a server answer a READ for δ ticks.
	ListenLate bool

	// ClearForwards empties fw_vals along with echo_vals.
	ClearForwards bool
	// KeepWrites ends maintenance with the newest of the pairs that it found and those that the server can vouch for.
	KeepWrites bool
	// WipeCured discards the pairs of a server that is told that it is cured.
	WipeCured bool
	// ShiftOnce keeps old_val when a WRITE brings the pair that was already adopted.
	ShiftOnce bool
	// AdoptAny adopts a pair that belongs among the newest two, even after a gap.
	AdoptAny bool
	// ReplyOnAdoption tells readers of an adopted pair.
	ReplyOnAdoption bool
	// KeepThree stores a third pair, older than old_val, and sends it to readers.
	KeepThree bool
	// SmallQuorum has servers believe 2f+1 of each other, whatever readers need.
	SmallQuorum bool
	// CarryVotes, in CAM, also adopts a pair with 3f+1 votes in this period and the last.
	CarryVotes bool
	// EchoTwice, in CUM, repeats the pairs of the last ECHO, and adopts a pair with 3f+1 votes of either sort.
	EchoTwice bool

	// ResetNumber discards the sequence number of a cured server in Figure 6.
	ResetNumber bool
	// ReplyFound has line 15 of Figure 6 send the pair that line 13 found.
	ReplyFound bool
	// RecoverEarly runs lines 13-18 of Figure 6 after δ, and again whenever there is news.
	RecoverEarly bool
}

// server runs Figures 3 to 5.
type server struct {
	config *Config `model:"const"`
	state.Server
}

// slowServer runs Figures 6 to 8.
type slowServer struct {
	config *Config `model:"const"`
	state.Server
}

// client runs Figure 4(a), and one of the reads.
type client struct {
	config *Config `model:"const"`
	state.Client
}

// Package stabilizing has the claims and errata of Bonomi, Dolev, Potop-Butucaru and Raynal,
// "Stabilizing Server-Based Storage in Byzantine Asynchronous Message-Passing Systems".
package stabilizing

import (
	"embed"

	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

//go:embed *.go
var source embed.FS

// The protocols.
const (
	regular     = "stabilizing/regular"
	regularSync = "stabilizing/regular-sync"
	atomic      = "stabilizing/atomic"
	atomicSync  = "stabilizing/atomic-sync"
	swmr        = "stabilizing/swmr"
	mwmr        = "stabilizing/mwmr"
	dataLink    = "stabilizing/datalink"
)

// Paper returns the paper's protocols, claims and errata.
func Paper() proofs.Paper {
	return proofs.Paper{
		Key:     "stabilizing",
		Title:   "Stabilizing Server-Based Storage in Byzantine Asynchronous Message-Passing Systems",
		Authors: "Bonomi, Dolev, Potop-Butucaru and Raynal",
		Figures: spec.Figures(),
		Sources: []proofs.Source{{Dir: "spec/stabilizing", Files: spec.Source}, {Dir: "proofs/stabilizing", Files: source}},
		Protocols: []proofs.Protocol{
			singleReader{}.protocol(regular, "stabilizing regular register, Byzantine servers, n > 8t"),
			singleReader{sync: true}.protocol(regularSync, "the same on synchronous links, n > 3t"),
			singleReader{numbered: true}.protocol(atomic, "practically stabilizing atomic register, n > 8t"),
			singleReader{numbered: true, sync: true}.protocol(atomicSync, "the same on synchronous links, n > 3t"),
			swmrProtocol(), mwmrProtocol(), dataLinkProtocol(),
		},
		Replaced: ids("fig3:N4-N6", "fig3-sync:N4-N6", "fig4"),
		Claims:   claims(),
		Errata:   errata(),
	}
}

// Package mobile has the claims and errata of Bonomi, Del Pozzo, Potop-Butucaru
// and Tixeuil, "Mobile Byzantine Fault Tolerant Distributed Storage".
package mobile

import (
	"embed"

	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/mobile"
)

//go:embed *.go
var source embed.FS

// Paper returns the paper's protocols, claims and errata.
func Paper() proofs.Paper {
	return proofs.Paper{
		Key:     "mobile",
		Title:   "Mobile Byzantine Fault Tolerant Distributed Storage",
		Authors: "Bonomi, Del Pozzo, Potop-Butucaru and Tixeuil",
		Figures: spec.Figures(),
		// spec/mobile/repaired.go runs in their place.
		Replaced: []string{"mobile/fig3", "mobile/fig4b", "mobile/fig5a", "mobile/fig5b"},
		Sources:  []proofs.Source{{Dir: "spec/mobile", Files: spec.Source}, {Dir: "proofs/mobile", Files: source}},
		Protocols: []proofs.Protocol{
			cam.protocol("regular register, mobile Byzantine agents, cured servers know it"),
			cum.protocol("regular register, mobile Byzantine agents, cured servers do not know it"),
			camSlow.protocol("regular register, slow mobile Byzantine agents, n > 3f"),
		},
		Claims: claims(),
		Errata: errata(),
	}
}

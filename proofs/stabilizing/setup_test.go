package stabilizing

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

func TestBadParametersNameTheirCause(t *testing.T) {
	for _, c := range []struct{ protocol, args, property, want string }{
		{regular, "n=2", "regular", "more than 2t"},
		{regular, "byzantine=8", "regular", "more than t+byzantine"},
		{regular, "clients=WR,R", "regular", "only writes"},
		{regular, "clients=R,W", "regular", "only writes"},
		{regular, "clients=W,R,R", "regular", "one reader"},
		{regular, "endless=both", terminates, "never idle at once"},
		{atomic, "endless=writes", "atomic", "repeat their values"},
		{swmr, "clients=W,W,R", "atomic", "only writes"},
		{mwmr, "m=1", "atomic", "only m=1 processes"},
		{mwmr, "tags=2", "atomic", "more than the m=2 processes"},
		{mwmr, "refresh=always", "atomic", "nothing to refresh"},
		{mwmr, "m=4 epochs=any", "atomic", "too many labels"},
	} {
		origin := explore.Origin{Protocol: c.protocol, Args: strings.Fields(c.args), Properties: []string{c.property}}
		if _, err := proofs.NewRegistry(Paper()).Build(origin); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got the error %v, want one with %q", c.protocol, c.args, err, c.want)
		}
	}
}

func TestEveryPropertyIsDeclared(t *testing.T) {
	for _, protocol := range Paper().Protocols {
		for _, property := range protocol.Properties {
			for _, arbitrary := range []bool{false, true} {
				origin := explore.Origin{Protocol: protocol.Name, Properties: []string{property}, Arbitrary: arbitrary}
				instance, err := proofs.NewRegistry(Paper()).Build(origin)
				if err != nil || instance.System.Property(property) == nil || instance.System.Validate() != nil {
					t.Errorf("%s does not build with %q (arbitrary: %v): %v", protocol.Name, property, arbitrary, err)
				}
			}
		}
	}
}

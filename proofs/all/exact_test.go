package all

import (
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
)

// smallStates is the most that an instance may have to be searched twice here.
const smallStates = 5000

// searchedOrigins returns each system that some claim has searched, under each reading.
func searchedOrigins(t *testing.T, registry *proofs.Registry) (origins []explore.Origin) {
	t.Helper()
	seen := map[string]bool{}
	for _, claim := range registry.Claims() {
		for _, check := range claim.Checks {
			if check.Enumerate != nil || check.Runs > 0 || check.Schedule != "" || check.Full {
				continue
			}
			for _, reading := range []proofs.Reading{proofs.Printed, proofs.Repaired} {
				repairs, err := registry.Repairs(reading)
				if err != nil {
					t.Fatal(err)
				}
				built, err := registry.Build(explore.Origin{
					Protocol: check.Protocol, Args: strings.Fields(check.Args), Repairs: repairs, Properties: []string{check.Property},
					Arbitrary: check.Arbitrary, Plain: check.Plain,
				})
				if check.Only != "" && check.Only != reading {
					continue
				} else if err != nil {
					t.Fatal(err)
				}
				o := built.Origin
				if key := strings.Join([]string{o.Protocol, strings.Join(o.Args, " "), strings.Join(o.Repairs, " ")}, "|"); !seen[key] {
					seen[key], origins = true, append(origins, o)
				}
			}
		}
	}
	return origins
}

func TestFingerprintsMissNoStateOfASmallInstance(t *testing.T) {
	registry, compared := Registry(), 0
	origins := searchedOrigins(t, registry)
	for _, protocol := range registry.Protocols() {
		origins = append(origins, explore.Origin{Protocol: protocol.Name, Properties: protocol.Properties[:1]})
	}
	for _, origin := range origins {
		search := func(options explore.Options) proofs.Evidence {
			instance, err := registry.Build(origin)
			if err != nil {
				t.Fatal(err)
			}
			findings, err := instance.Search(t.Context(), options)
			if err != nil {
				t.Fatalf("%+v: %v", origin, err)
			}
			return findings.Evidence[0]
		}
		// The search over sets stores its nodes whole in any case.
		if strings.HasPrefix(origin.Protocol, "mobile/") {
			continue
		}
		hashed := search(explore.Options{MaxStates: smallStates, Sets: explore.SetsNever})
		if hashed.States > smallStates {
			continue
		}
		exact := search(explore.Options{Exact: true})
		if compared++; exact.States != hashed.States || exact.Transitions != hashed.Transitions || exact.Verdict != hashed.Verdict || exact.MissChance != 0 {
			t.Errorf("%v: %s in %d states, and %s in %d when they are stored whole", hashed, hashed.Verdict, hashed.States, exact.Verdict, exact.States)
		}
	}
	if t.Logf("%d of %d instances are small", compared, len(origins)); compared < 50 {
		t.Errorf("only %d instances were compared", compared)
	}
}

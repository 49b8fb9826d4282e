package coded

import (
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// loweredByGossip has line 84 lower a record with no word, after which a write
// reaches 'FIN' at s1 and a read misses it.
func loweredByGossip() proofs.Check {
	return scheduled(unbounded, "n=3 clients=W,R gossip=buffers",
		invoke("c1"), calls(2, "c1", "s1", "s2"), calls(1, "c1", "s1", "s3"), hears("s3", "s2"), calls(1, "c1", "s1"),
		wholeRead("c2", "s2", "s3"))
}

// moreRuns are where an erratum breaks the claims that its witness does not.
func moreRuns() map[string]checks {
	underFig3 := func(check proofs.Check) proofs.Check {
		check.Protocol = bounded
		return check
	}
	falling := fallingGossip()
	falling.Without = []string{latePreWrite, skippedPhase}
	writeThenRead := witness(unbounded, "", "n=2 f=0 clients=WR "+overTokens)
	firstRead := witness(unbounded, "", "n=2 f=0 clients=R "+overTokens)
	return map[string]checks{
		latePreWrite: {loweredByGossip(), falling, underFig3(lowered())},
		skippedPhase: {falling},
		finalShare:   {underFig3(writeThenRead)},
		initialValue: {witness(cas, "", "n=5 e=1 clients=R"), firstRead, underFig3(firstRead), witness(unbounded, "", "n=2 f=0 clients=RW,W "+overTokens)},
		staleReply:   {witness(services, "", "n=3 clients=RR gossip=none"), lateReply(), outdatedRead(), underFig3(lateReply())},
		wordsOnly:    {witness(unbounded, "", "n=2 f=0 clients=WW "+overTokens), writeThenRead, underFig3(writeThenRead), lateRead},
		staleGossip:  {witness(bounded, "", "n=1 f=0 delta=2 clients=WWR "+overBuffers)},
	}
}

func withoutRepairs(t *testing.T, registry *proofs.Registry, check proofs.Check, property string, without ...string) (*proofs.Instance, error) {
	t.Helper()
	repairs, err := registry.Repairs(proofs.Repaired, without...)
	if err != nil {
		t.Fatal(err)
	}
	return registry.Build(explore.Origin{
		Protocol: check.Protocol, Args: strings.Fields(check.Args), Properties: []string{property}, Repairs: repairs, Arbitrary: check.Arbitrary,
	})
}

func search(t *testing.T, in *proofs.Instance, property string) explore.Verdict {
	t.Helper()
	result, err := explore.Search(t.Context(), in.System, explore.Options{Properties: []string{property}, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result.Verdict
}

// violates reports whether a property fails within the paper's system, anywhere in a check's run or search.
func violates(t *testing.T, registry *proofs.Registry, check proofs.Check, property string, without ...string) bool {
	t.Helper()
	in, err := withoutRepairs(t, registry, check, property, without...)
	// An instance that lacks what a property speaks of cannot be built.
	if err != nil || slices.ContainsFunc(in.Notes, func(note string) bool { return strings.Contains(note, "wider") || strings.Contains(note, "outside") }) {
		return false
	}
	if check.Schedule == "" {
		return search(t, in, property) == explore.Violated
	}
	return failsOnTheWay(in.System, in.System.Property(property), check.Schedule)
}

// failsOnTheWay follows a schedule whose steps have no choices.
func failsOnTheWay(sys *model.System, p *model.Property, schedule string) bool {
	if p.Kind() != model.Safety {
		return false
	}
	machine, rules := sys.NewMachine(false), sys.Rules()
	for name := range strings.Lines(schedule) {
		rule := rules[slices.IndexFunc(rules, func(r model.Rule) bool { return r.String() == strings.TrimSpace(name) })]
		firing, enabled := machine.Fire(rule.Do, func(int) int { return 0 })
		if !enabled {
			return false
		}
		if slices.ContainsFunc(firing.Flags, func(f model.Flag) bool { return f.Property == p.Index() }) {
			return true
		}
		if _, raised := machine.Probe(p); raised {
			return true
		}
	}
	return false
}

// The registry asks only that something breaks a claim which an erratum names.
func TestEachErratumBreaksTheClaimsThatItNames(t *testing.T) {
	registry, more := proofs.NewRegistry(Paper()), moreRuns()
	for _, erratum := range registry.Errata() {
		for _, id := range erratum.Claims {
			claim, err := registry.Claim(id)
			if err != nil {
				t.Fatal(err)
			}
			tried := map[[2]string]bool{}
			breaks := func(run proofs.Check, of proofs.Check) bool {
				property := of.Property
				if erratum.Switch != "" && of.Corrected != "" {
					property = of.Corrected
				}
				key := [2]string{run.Protocol + run.Args + run.Schedule, property}
				if of.Protocol != run.Protocol || of.Aside || tried[key] {
					return false
				}
				tried[key] = true
				others := slices.DeleteFunc(slices.Clone(run.Without), func(other string) bool { return other == erratum.ID })
				return violates(t, registry, run, property, append(others, erratum.ID)...) && (erratum.Switch == "" || !violates(t, registry, run, property, others...))
			}
			shown := slices.ContainsFunc(append(slices.Clip(more[erratum.ID]), erratum.Witness), func(run proofs.Check) bool {
				return slices.ContainsFunc(claim.Checks, func(of proofs.Check) bool { return breaks(run, of) })
			})
			if !shown {
				t.Errorf("no run shows that %s breaks %s", erratum.ID, id)
			}
		}
	}
}

// Where no client both writes and reads, it is as if line 52 compared the sender's role.
func TestStaleRepliesSpoilDecodingOnlyAcrossRoles(t *testing.T) {
	registry := proofs.NewRegistry(Paper())
	for clients, want := range map[string]explore.Verdict{"WR": explore.Violated, "W,RR": explore.Holds} {
		in, err := withoutRepairs(t, registry, witness(unbounded, decodes, "n=3 clients="+clients+" "+overTokens), decodes, staleReply)
		if err != nil {
			t.Fatal(err)
		}
		if got := search(t, in, decodes); got != want {
			t.Errorf("clients=%s: got %s, want %s", clients, got, want)
		}
	}
}

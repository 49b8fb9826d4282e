package cli_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// ladder climbs to its top. Its claim asks that it never fall, and that it reach rung 2.
func ladder(properties ...string) *proofs.Registry {
	build := func(setup *proofs.Setup) (*model.System, error) {
		sys, top := model.NewSystem(0), setup.Int("top")
		rung := model.NewVar(sys, "rung", 0)
		sys.Add(model.Rule{Name: "climbs", Do: func(step *model.Step) {
			if rung.Get(step) == top {
				step.Disable()
			}
			rung.Set(step, rung.Get(step)+1)
		}})
		sys.Assertion("never-falls")
		sys.Always("unlisted", func(*model.Step) error { return errors.New("never true") })
		sys.Sometimes("high", func(step *model.Step) bool { return rung.Get(step) == 2 })
		return sys, nil
	}
	return proofs.NewRegistry(proofs.Paper{
		Key:       "ladder",
		Protocols: []proofs.Protocol{{Name: "ladder", Params: []proofs.Param{proofs.Int("top", "rungs", 1, 1, 9)}, Properties: properties, Build: build}},
		Claims: []proofs.Claim{{
			ID: "ladder/lemma-1", Statement: "it never falls", Corrected: "it never falls far",
			Checks: []proofs.Check{{Protocol: "ladder", Property: "never-falls"}, {Protocol: "ladder", Property: "high"}},
		}},
	})
}

func TestAVerdictSaysWhatWasChecked(t *testing.T) {
	listed := ladder("never-falls", "high")
	for _, c := range []struct {
		registry    *proofs.Registry
		command     string
		status      int
		says, omits string
	}{
		{listed, "explore ladder --property lemma-1", 0, "holds never-falls … not reached high … corrected statement", "violated"},
		{listed, "explore ladder --property lemma-1 --json", 0, `"verdict": "holds" … "unreached": [ "high" ] … "unchecked": [ "unlisted" ]`, "violated"},
		{listed, "explore ladder top=1..2 --property lemma-1", 0, "top=1 never-falls holds … not reached: high top=2 … not checked: unlisted", "violated"},
		{listed, "simulate ladder --property lemma-1 --runs 5", 0, "sampled never-falls … not reached high", "incomplete"},
		{listed, "simulate ladder top=2 --property lemma-1 --runs 5 --json", 0, `"verdict": "sampled"`, "holds"},
		{listed, "explore ladder --property high", 1, "unreached high", "violated"},
		{listed, "explore ladder", 0, "holds never-falls … not checked: high, unlisted", "violated"},
		{listed, "check", 1, "sampled: ladder/lemma-1: … has no control … surprise: … is not reached … 0 violated as printed", "holds"},
		{ladder(), "explore ladder", 0, "not-checkable … no property was selected … 2 states … not checked: never-falls, unlisted", "holds"},
		{ladder(), "simulate ladder --runs 5", 0, "not-checkable … no property was selected", "sampled"},
	} {
		var out strings.Builder
		status := cli.Main(c.registry, strings.Fields(c.command), nil, &out, &out)
		rest, found := strings.Join(strings.Fields(out.String()), " "), true
		for words := range strings.SplitSeq(c.says, " … ") {
			if _, rest, found = strings.Cut(rest, words); !found {
				break
			}
		}
		if status != c.status || !found || strings.Contains(out.String(), c.omits) {
			t.Errorf("%s: want status %d, %q and no %q; got %d and\n%s", c.command, c.status, c.says, c.omits, status, &out)
		}
	}
}

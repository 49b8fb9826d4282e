package soak_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/cli/internal/soak"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs/all"
)

// TestMain lets the test's program stand in for regspec.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && strings.HasPrefix(os.Args[1], "soak") {
		os.Exit(cli.Main(all.Registry(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
	}
	m.Run()
}

func regspec(t *testing.T, status int, args string, more ...string) string {
	t.Helper()
	var out strings.Builder
	if got := cli.Main(all.Registry(), append(strings.Fields(args), more...), strings.NewReader(""), &out, &out); got != status {
		t.Fatalf("regspec %s: the status is %d, not %d:\n%s", args, got, status, out.String())
	}
	return out.String()
}

func run(t *testing.T, status int, args string, more ...string) (result soak.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(regspec(t, status, "soak --json "+args, more...)), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAShortSoakOfEachProtocol(t *testing.T) {
	for instance, faults := range map[string]int{
		"reference/abd": 4, "multiwriter": 5, "coded/cas": 4, "coded/bounded k=2": 5,
		"space/adaptive": 4, "space/safe": 4, "stabilizing/regular": 6, "stabilizing/atomic": 6,
	} {
		t.Run(instance, func(t *testing.T) {
			t.Parallel()
			history, log := filepath.Join(t.TempDir(), "history.jsonl"), filepath.Join(t.TempDir(), "messages.jsonl")
			result := run(t, 0, instance+" --duration 1s --rate 40 --patience 5m --history", history, "--log", log)
			if result.Verdict != explore.Sampled || result.LoneReads == 0 || result.Operations <= result.Reads || len(result.Faults) != faults {
				t.Errorf("%+v", result)
			}
			regspec(t, 0, "history --level "+result.Level, history)
			regspec(t, 0, "conform "+result.Protocol+" --log", log)
		})
	}
}

func TestAWitnessGoesWrongBetweenRealProcessesUnlessItIsRepaired(t *testing.T) {
	for erratum, protocol := range map[string]string{
		"multiwriter/stale-ack": "multiwriter", "space/stale-pieces": "space/safe",
		"coded/late-prewrite": "coded/bounded", "stabilizing/helping-rollback": "stabilizing/atomic",
	} {
		t.Run(erratum, func(t *testing.T) {
			t.Parallel()
			history, log := filepath.Join(t.TempDir(), "history.jsonl"), filepath.Join(t.TempDir(), "messages.jsonl")
			const brief = " --duration 1ms --faults none --patience 5m "
			broken := run(t, 1, protocol+brief+"--without "+erratum+" --history", history, "--log", log)
			if broken.Verdict != explore.Violated || broken.Steered != erratum || broken.Key != "witness" || len(broken.Culprits) < 2 {
				t.Errorf("without the repair: %+v", broken)
			}
			regspec(t, 1, "history --level "+broken.Level, history)
			if says := regspec(t, 1, "conform "+protocol+" --log", log); !strings.Contains(says, erratum) {
				t.Errorf("conform does not name the erratum:\n%s", says)
			}
			repaired := run(t, 0, protocol+brief+"--steer "+erratum)
			if repaired.Verdict != explore.Sampled || repaired.Steered != erratum || !slices.Equal(repaired.Args, broken.Args) {
				t.Errorf("with the repair: %+v", repaired)
			}
		})
	}
}

func TestServersThatForgetAreCaughtWithNoSteering(t *testing.T) {
	result := run(t, 1, "multiwriter clients=2 mutant=forget:multiwriter/alg3:15 --duration 1ms --patience 5m")
	if result.Faults[soak.Lie] == 0 || result.Steered != "" || len(result.Culprits) == 0 {
		t.Errorf("%+v", result)
	}
}

func TestASoakThatShowsNothingIsIncomplete(t *testing.T) {
	for args, why := range map[string]string{
		"reference/abd clients=W --duration 1ms": "no read has ended",
		"reference/abd clients=1 --patience 1ns": "after 1ns",
	} {
		if result := run(t, 3, args); result.Verdict != explore.Incomplete || !strings.Contains(result.Why, why) {
			t.Errorf("%s: %+v", args, result)
		}
	}
}

func TestBadUsageNamesItsCause(t *testing.T) {
	for args, says := range map[string]string{
		"soak":                                     "needs a protocol",
		"soak mobile/cam":                          "timed",
		"soak multiwriter --duration 0s":           "must be positive",
		"soak multiwriter --rate NaN":              "--rate",
		"soak multiwriter --faults kil":            "kill",
		"soak reference/abd --faults lie":          "no Byzantine server",
		"soak coded/cas --faults corrupt,lie":      "those that apply: --faults kill,pause,cut,slow\n",
		"soak multiwriter --faults kill,corrupt":   "the fault corrupt does not apply",
		"soak multiwriter --without nobody":        "nobody",
		"soak space/safe k=2 --steer stale-pieces": "no wrong history",
		"soak-member":                              "only soak",
	} {
		if got := regspec(t, 2, args); !strings.Contains(got, says) {
			t.Errorf("regspec %s does not say %q: %s", args, says, got)
		}
	}
}

package soak_test

import (
	"encoding/json"
	"os"
	"path/filepath"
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
			history := filepath.Join(t.TempDir(), "history.jsonl")
			result := run(t, 0, instance+" --duration 1s --rate 40 --history", history)
			if result.Verdict != explore.Sampled || result.LoneReads == 0 || result.Operations <= result.Reads || len(result.Faults) != faults {
				t.Errorf("%+v", result)
			}
			regspec(t, 0, "history --level "+result.Level, history)
		})
	}
}

func TestBadUsageNamesItsCause(t *testing.T) {
	for args, says := range map[string]string{
		"soak":                              "needs a protocol",
		"soak mobile/cam":                   "timed",
		"soak multiwriter --duration 0s":    "must be positive",
		"soak multiwriter --rate NaN":       "--rate",
		"soak multiwriter --faults kil":     "kill",
		"soak multiwriter --without nobody": "nobody",
		"soak-member":                       "only soak",
	} {
		if got := regspec(t, 2, args); !strings.Contains(got, says) {
			t.Errorf("regspec %s does not say %q: %s", args, says, got)
		}
	}
}

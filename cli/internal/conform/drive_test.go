package conform_test

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli/internal/child"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
)

// few keeps a test to some runs of one instance. .ci/conform plays every erratum.
const few = " f=1 --play random --runs 3 "

func TestOurNodesConform(t *testing.T) {
	for _, protocol := range []string{
		"multiwriter f=1", "coded/cas k=2", "coded/unbounded f=1", "coded/bounded maxint=4", "coded/bounded k=2 --shares bytes",
		"space/adaptive f=1", "space/safe f=1", "stabilizing/regular t=1", "stabilizing/atomic t=1", "reference/abd f=1",
	} {
		t.Run(protocol, func(t *testing.T) {
			r := regspec(t, "", "conform "+protocol+" --play random --runs 2 --json -- SELF node "+strings.Fields(protocol)[0]).expect(t, 0).result(t)
			if r.Verdict != explore.Sampled || r.Runs.Random != 2 || r.Steps < 20 {
				t.Errorf("too little was tested: %+v", r)
			}
		})
	}
}

func TestCoveringRunsTakeEveryLine(t *testing.T) {
	regspec(t, "", "conform multiwriter f=1 --play cover -- SELF node multiwriter").expect(t, 0, "lines run: all")
}

func TestAnErratumIsNamedAndItsRunIsSaved(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "bug.json")
	regspec(t, "", "conform space/safe --play errata --trace "+trace+" -- SELF node space/safe --without stale-pieces").
		expect(t, 1, "Repair:", "Differs from the specification at step", "allowed", "breaks the register (space/stale-pieces)")
	regspec(t, "", "replay "+trace).expect(t, 1, "recorded from an implementation", "read returns null", "space/stale-pieces")
	regspec(t, "", "replay "+trace+" --format svg").expect(t, 1, "<svg", "read")
}

// The run needs four lies, each of which repeats what the reader has just heard.
func TestAWitnessWithLiesIsFollowed(t *testing.T) {
	r := regspec(t, "", "conform stabilizing/atomic --play errata --role client --fail-fast --json -- SELF node stabilizing/atomic --without helping-rollback").expect(t, 1).result(t)
	if !slices.Equal(r.Errata, []string{"stabilizing/helping-rollback"}) || !r.Breaks {
		t.Errorf("got the errata %v, and breaks is %v", r.Errata, r.Breaks)
	}
}

const (
	withoutDone  = ` -- SELF rewrite .*"type":"done".*\n $9 node multiwriter`
	wrongValue   = ` -- SELF rewrite "read_ok","value":\w+ "read_ok","value":77 node multiwriter`
	wrongCounter = ` -- SELF rewrite "write_ack","t": "write_ack","t":9 node multiwriter`
)

func TestDifferingIsNotBreaking(t *testing.T) {
	r := regspec(t, "", "conform multiwriter --json"+few+withoutDone).expect(t, 1).result(t)
	if !r.Differs || r.Breaks || len(r.Errata) > 0 || len(r.Findings) != 1 {
		t.Fatalf("a reader that sends no DONE only differs: %+v", r)
	}
	// One request, and three servers that take it and are heard.
	if d := r.Findings[0].Difference; d.Step > 9 || !strings.Contains(d.Allowed[0].Does[0].Line, `"done"`) || !slices.Contains(d.Allowed[0].Lines, "multiwriter/alg1:23") {
		t.Errorf("the difference is not shrunk, or lacks what was allowed: %+v", d)
	}
	r = regspec(t, "", "conform multiwriter --json"+few+wrongValue).expect(t, 1).result(t)
	if !r.Differs || !r.Breaks || !strings.Contains(r.Findings[0].Breaks, "77") {
		t.Errorf("a read of a value that nobody wrote breaks the register: %+v", r)
	}
}

func TestARoleTestsOneSide(t *testing.T) {
	for _, c := range []struct {
		role, node string
		status     int
	}{{"server", wrongValue, 0}, {"client", wrongValue, 1}, {"server", wrongCounter, 1}, {"client", wrongCounter, 0}} {
		regspec(t, "", "conform multiwriter --fail-fast --role "+c.role+few+c.node).expect(t, c.status)
	}
}

func TestEveryChoiceConforms(t *testing.T) {
	const anyTie = "conform stabilizing/atomic ties=any --role client --play random --runs 10 -- SELF node stabilizing/atomic"
	regspec(t, "", anyTie+" ties=newest").expect(t, 0)
	regspec(t, "", anyTie+" ties=oldest").expect(t, 0)
}

func TestANodeThatIsNotReusableStartsAgain(t *testing.T) {
	regspec(t, "", "conform multiwriter --role client"+few+`-- SELF rewrite ,"reusable":true $9 node multiwriter`).expect(t, 0)
}

func TestANodesFailureIsNamed(t *testing.T) {
	for _, c := range []struct {
		name, command string
		cause         child.Cause
		says          string
	}{
		{"missing", "-- ./no-such-program", child.NoStart, "no-such-program"},
		{"ends at once", "-- SELF node no-such-protocol", child.NoStart, "no-such-protocol"},
		{"dies", `-- SELF rewrite "info" DIE node multiwriter`, child.Dies, "last words"},
		{"hangs", `--step-timeout 300ms -- SELF rewrite .*_ok.*\n $9 node multiwriter`, child.Hangs, "Does it print init_ok, and flush?"},
		{"no step_ok", `--step-timeout 2s -- SELF rewrite .*step_ok.*\n $9 node multiwriter`, child.Hangs, "Does it print step_ok, and flush?"},
		{"floods", `-- SELF rewrite "info" FLOOD node multiwriter`, child.BadOutput, "one step may print"},
		{"long line", `-- SELF rewrite "info" LONG node multiwriter`, child.BadOutput, "a line may have"},
		{"no JSON", `-- SELF rewrite .*"info".* debugging node multiwriter`, child.BadOutput, "log to standard error\nthe line: debugging"},
		{"unknown type", `-- SELF rewrite "info" "inf" node multiwriter`, child.BadOutput, `"inf" is none of`},
		{"wrong field", `-- SELF rewrite "info","t":\d+ "info","t":"x" node multiwriter`, child.BadOutput, "expected an integer"},
		{"wrong src", `-- SELF rewrite "src":"s1" "src":"s2" node multiwriter`, child.BadOutput, `its src must be "s1"`},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := regspec(t, "", "conform multiwriter --json --role server"+few+c.command).expect(t, 2, c.says).result(t)
			if r.Failure == nil || r.Failure.Cause != c.cause || r.Verdict != explore.Incomplete {
				t.Errorf("got %s and %+v, want %s", r.Verdict, r.Failure, c.cause)
			}
		})
	}
}

func TestRunningOutOfTimeIsIncomplete(t *testing.T) {
	regspec(t, "", "conform multiwriter f=1 --play random --runs 1000000 --timeout 200ms -- SELF node multiwriter").expect(t, 3, "incomplete")
}

func TestBadUsage(t *testing.T) {
	for args, says := range map[string]string{
		"conform multiwriter":                                      "either a command",
		"conform -- SELF":                                          "needs a protocol",
		"conform multiwriter --role sever -- SELF":                 "server",
		"conform multiwriter --play all -- SELF":                   "kind of run",
		"conform multiwriter --log x --runs 3":                     "--runs is for a command",
		"conform multiwriter --log no-such-file":                   "no-such-file",
		"conform mobile/cam -- SELF":                               "cannot run as real processes",
		"conform multiwriter n=7 f=2 -- SELF node multiwriter n=4": "declines",
		"node multiwriter --without nothing":                       "nothing",
		"list --messages":                                          "needs a protocol",
	} {
		regspec(t, "", args).expect(t, 2, says)
	}
}

func TestANodeTakesEveryListedExample(t *testing.T) {
	for _, protocol := range []string{"multiwriter", "coded/bounded", "space/adaptive", "stabilizing/atomic"} {
		var forms wire.Forms
		if err := json.Unmarshal([]byte(regspec(t, "", "list "+protocol+" --messages --json").expect(t, 0).stdout), &forms); err != nil || forms.Format != 1 {
			t.Fatalf("format %d: %v", forms.Format, err)
		}
		lines, steps := string(wire.Line{Src: wire.Host, Dest: "s1", Body: forms.Control[0].Example}.Text()), 0
		for _, form := range forms.Messages {
			if form.From == "client" && form.To == "server" {
				lines, steps = lines+"\n"+string(wire.Line{Src: "c1", Dest: "s1", Body: form.Example}.Text()), steps+1
			}
		}
		if got := regspec(t, lines, "node "+protocol).expect(t, 0, "init_ok").stdout; steps == 0 || strings.Count(got, "step_ok") != steps {
			t.Errorf("%s: %d examples give\n%s", protocol, steps, got)
		}
	}
	regspec(t, `{"src":"c1","dest":"s1","body":{"type":"done"}}`, "node multiwriter").expect(t, 2, "line 1: the first line must be an init")
}

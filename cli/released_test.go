package cli_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/all"
)

// The files in testdata/released come from the binary of commit 628ca38, and must stay as they are.

func overAllPapers(stdin []byte, args ...string) output {
	var stdout, stderr strings.Builder
	status := cli.Main(all.Registry(), args, bytes.NewReader(stdin), &stdout, &stderr)
	return output{status, stdout.String(), stderr.String()}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestReleasedNamesStillExist(t *testing.T) {
	registry := all.Registry()
	for line := range strings.Lines(string(must(os.ReadFile("testdata/released/names.txt")))) {
		fields := strings.Fields(line)
		kind, name, wanted := fields[0], fields[1], fields[2:]
		var present []string
		var err error
		switch kind {
		case "command":
			present = regexp.MustCompile(`--?[\w-]+`).FindAllString(flagsOf(overAllPapers(nil, name, "--help").stdout), -1)
		case "claim":
			_, err = registry.Claim(name)
		case "erratum":
			_, err = registry.Erratum(name)
		default:
			var protocol proofs.Protocol
			if protocol, err = registry.Protocol(name); kind == "properties" {
				present = protocol.Properties
			}
			for _, param := range protocol.Params {
				if kind == "parameters" {
					present = append(present, param.Name)
				} else if kind == "values" && param.Name == wanted[0] {
					present = append(strings.Split(param.Valid, ", "), param.Name)
				}
			}
		}
		if gone := slices.DeleteFunc(wanted, func(s string) bool { return slices.Contains(present, s) }); err != nil || len(gone) > 0 {
			t.Errorf("%s %s has lost %q: %v", kind, name, gone, err)
		}
	}
}

// flagsOf keeps the names in a help text's table of flags, and drops what is said of them.
func flagsOf(help string) string {
	_, table, _ := strings.Cut(help, "Flags:")
	return strings.Join(regexp.MustCompile(`(?m)^ +(-\w, )?--[\w-]+`).FindAllString(table, -1), " ")
}

// released unpacks a paper's saved results, and returns their path.
func released(t *testing.T, paper string) string {
	t.Helper()
	packed := must(os.ReadFile("testdata/released/" + paper + ".json.gz"))
	path := filepath.Join(t.TempDir(), "results.json")
	if err := os.WriteFile(path, must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed))))), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// plot lists what happens in a run.
func plot(trace *explore.Trace) (events []explore.TraceEvent) {
	for _, step := range trace.Steps {
		events = append(events, explore.TraceEvent{Text: step.Rule})
		for _, event := range step.Events {
			if event.Text = ""; event.Kind != "note" {
				events = append(events, event)
			}
		}
	}
	return events
}

func TestReleasedFilesOpenWhole(t *testing.T) {
	for _, paper := range []string{"multiwriter", "coded", "space", "stabilizing", "mobile"} {
		t.Run(paper, func(t *testing.T) {
			path, site := released(t, paper), t.TempDir()
			if got := overAllPapers(nil, "report", "--from", path, "--out", site); got.status != 0 {
				t.Fatalf("report --from: %+v", got)
			}
			results := must(proofs.LoadResults(path))
			for _, e := range results.Errata {
				page := string(must(os.ReadFile(filepath.Join(site, "errata", strings.Replace(e.ID, "/", ".", 1)+".html"))))
				if trace := e.Witness.Trace; trace != nil && strings.Count(page, `<li id="step-`) != len(trace.Steps)+1 {
					t.Errorf("the page of %s lacks some of its %d steps", e.ID, len(trace.Steps))
				}
			}
			statuses := map[string]int{}
			results.EachEvidence(func(name string, e *proofs.Evidence) {
				if e.Trace != nil {
					statuses[openReleased(t, name, e)]++
				}
			})
			if t.Log(statuses); len(statuses) == 0 {
				t.Error("no trace was opened")
			}
		})
	}
}

func openReleased(t *testing.T, name string, e *proofs.Evidence) (how string) {
	t.Helper()
	saved, status := e.Trace, 0 // a run may witness that something is possible
	if e.Verdict == explore.Violated {
		status = 1
	}
	got := overAllPapers(must(json.Marshal(saved)), "replay", "-", "--json")
	stored := strings.Contains(got.stdout, `"notice": "This is the story stored`)
	if got.status != status && (got.status != 3 || !stored) {
		t.Fatalf("%s: status %d: %s", name, got.status, got.stderr)
	}
	shown := must(explore.ReadTrace(strings.NewReader(got.stdout)))
	if diff := cmp.Diff(plot(saved), plot(shown)); diff != "" {
		t.Errorf("%s tells another story:\n%s", name, diff)
	}
	if !stored {
		return "replayed"
	}
	if diff := cmp.Diff(saved, shown); diff != "" {
		t.Errorf("%s is not shown as stored:\n%s", name, diff)
	}
	if got.status == status {
		return "the same ending by other events"
	}
	return "stored only"
}

// witness is a trace of this program's, for a test to make it look like an older model's.
func witness() *explore.Trace {
	return must(explore.ReadTrace(strings.NewReader(overAllPapers(nil, "replay", "space/stale-pieces", "--json").stdout)))
}

func lastEvent(trace *explore.Trace) *explore.TraceEvent {
	events := trace.Steps[len(trace.Steps)-1].Events
	return &events[slices.IndexFunc(events, func(e explore.TraceEvent) bool { return e.Kind == "return" })]
}

func TestAStoryThatTheModelDoesNotTakeIsShownAsStored(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*explore.Trace)
		status int
		says   string
	}{
		{"a rule is gone", func(t *explore.Trace) { t.Steps[1].Rule = "c1 hums" }, 3, "c1 hums"},
		{"a choice is gone", func(t *explore.Trace) { t.Steps[1].Choices = []int{99} }, 3, "step 2"},
		{"a step is disabled", func(t *explore.Trace) { t.Steps[0].Rule = t.Steps[len(t.Steps)-1].Rule }, 3, "step 1"},
		{"a parameter is gone", func(t *explore.Trace) { t.Origin.Args = append(t.Origin.Args, "hue=red") }, 3, "hue"},
		{"a repair is gone", func(t *explore.Trace) { t.Origin.Repairs = []string{"space/old"} }, 3, "space/old"},
		{"it ends otherwise", func(t *explore.Trace) { t.Ending = explore.InPanic }, 3, "does not panic"},
		{"other events", func(t *explore.Trace) { lastEvent(t).Value = "7" }, 1, "still violate"},
	} {
		saved := witness()
		lastEvent(saved).Text = "only the file says this"
		c.change(saved)
		for _, format := range []string{"text", "html", "mermaid", "json", "schedule"} {
			got := overAllPapers(must(json.Marshal(saved)), "replay", "-", "--format", format)
			if said := got.stdout + got.stderr; got.status != c.status || !strings.Contains(said, "story stored in the file") || !strings.Contains(said, c.says) {
				t.Errorf("%s, as %s: status %d, want %d and %q:\n%.600s", c.name, format, got.status, c.status, c.says, said)
			}
			want := "only the file says this"
			if format == "schedule" {
				want = saved.Schedule()
			}
			if !strings.Contains(got.stdout, want) {
				t.Errorf("%s, as %s: the stored story is missing", c.name, format)
			}
		}
	}
}

func TestFewerVariablesAndOtherWordsAreTheSameStory(t *testing.T) {
	saved := witness()
	saved.Why, lastEvent(saved).Text = "in other words", "in other words"
	for i := range saved.Steps {
		saved.Steps[i].Changes, saved.Steps[i].Lines = nil, nil
	}
	if got := overAllPapers(must(json.Marshal(saved)), "replay", "-"); got.status != 1 || strings.Contains(got.stdout, "stored") {
		t.Errorf("%+v", got)
	}
}

func TestAScheduleWithNoEndingShowsWhatTheModelDoes(t *testing.T) {
	saved := witness()
	fresh := lastEvent(saved).Text
	saved.Ending, lastEvent(saved).Value, lastEvent(saved).Text = explore.Uneventful, "7", "a read returns 7"
	file := must(json.Marshal(saved))
	if got := overAllPapers(file, "replay", "-"); got.status != 0 || strings.LastIndex(got.stdout, "  "+fresh) < strings.Index(got.stdout, "  a read returns 7") {
		t.Errorf("want both stories, the fresh one last: %+v", got)
	}
	for story, want := range map[string]string{"": fresh, "afresh": fresh, "stored": "a read returns 7"} {
		got := overAllPapers(file, "replay", "-", "--json", "--story="+story)
		if shown := lastEvent(must(explore.ReadTrace(strings.NewReader(got.stdout)))).Text; got.status != 0 || shown != want {
			t.Errorf("--story=%s: status %d and %q", story, got.status, shown)
		}
	}
}

func TestADamagedTraceIsAnError(t *testing.T) {
	for says, damage := range map[string]func(*explore.Trace){
		"the steps before it leave": func(t *explore.Trace) { t.Steps = t.Steps[1:] },
		"has no rule":               func(t *explore.Trace) { t.Steps[1].Rule = "" },
		"stores no story":           func(t *explore.Trace) { t.Initial, t.Steps = nil, []explore.TraceStep{{Rule: "c1 hums"}} },
		"protocol":                  func(t *explore.Trace) { t.Origin.Protocol = "paxos" },
	} {
		saved := witness()
		damage(saved)
		if got := overAllPapers(must(json.Marshal(saved)), "replay", "-"); got.status != 2 || got.stdout != "" || !strings.Contains(got.stderr, says) {
			t.Errorf("want status 2 and %q: %+v", says, got)
		}
	}
}

package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/multiwriter"
	"github.com/regspec/regspec/proofs/reference"
	"github.com/regspec/regspec/proofs/space"
)

type output struct {
	status         int
	stdout, stderr string
}

func regspec(args string) output {
	var stdout, stderr strings.Builder
	registry := proofs.NewRegistry(multiwriter.Paper(), space.Paper(), reference.Paper())
	status := cli.Main(registry, strings.Fields(args), strings.NewReader(""), &stdout, &stderr)
	return output{status, stdout.String(), stderr.String()}
}

func expect(t *testing.T, args string, status int, says string) output {
	t.Helper()
	got := regspec(args)
	stream := got.stdout
	if status == 2 {
		stream = got.stderr
	} else if got.stderr != "" {
		t.Errorf("regspec %s wrote to standard error: %s", args, got.stderr)
	}
	if got.status != status || !strings.Contains(stream, says) {
		t.Errorf("regspec %s: want status %d and %q, got status %d:\n%s%s", args, status, says, got.status, got.stdout, got.stderr)
	}
	return got
}

func decode[T any](t *testing.T, args string, status int) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(expect(t, args+" --json", status, "{").stdout), &value); err != nil {
		t.Fatalf("regspec %s: %v", args, err)
	}
	return value
}

func TestCommandsGiveVerdicts(t *testing.T) {
	for _, c := range []struct {
		args   string
		status int
		says   string
	}{
		{"--version", 0, "regspec version"},
		{"explore reference/twophase n=3 --symmetry=false", 0, "288 states"},
		{"explore reference/twophase coordinator=hasty", 1, "violated"},
		{"explore reference/tokenring n=4 k=2..3", 1, "holds"},
		{"explore reference/twophase n=5 --max-states 100", 3, "raise it"},
		{"explore reference/twophase n=12 --symmetry=false --timeout 20ms", 3, "incomplete"},
		{"explore multiwriter n=3 f=1 clients=R --property terminates", 1, "outside the paper's assumption n > 3f"},
		{"explore multiwriter clients=WW,R --without stale-ack", 1, "alg2"},
		{"explore multiwriter clients=W,R --property multiwriter/lemma-5.5", 0, "lemma-5.5"},
		{"explore space/safe n=3 k=1 --reading printed", 1, "read returns 0"},
		{"simulate multiwriter n=7 f=2 --runs 20", 0, "sampled"},
		{"simulate space/safe n=3 k=1 clients=WWW,RRR --reading printed", 1, "violated"},
		{"replay space/stale-pieces", 1, "read returns 0"},
		{"check space/lemma-18", 0, "Every verdict is the recorded one"},
		{"check space/stale-pieces", 0, "flaw"},
		{"check space/lemma-18 --max-states 50", 3, "incomplete"},
		{"xref multiwriter/alg2:12", 0, "spec/multiwriter/writer.go"},
		{"xref multiwriter/alg2:12", 0, "if m.T == c.writerCtr {"},
		{"xref space/lemma-6", 0, "proofs/space/"},
		{"listing multiwriter/alg2 --reading diff", 0, "@@ multiwriter/stale-ack @@"},
		{"listing multiwriter/alg3", 0, "21 | "},
		{"listing multiwriter/alg3 --margin=false", 0, " // line 21\n"},
		{"listing multiwriter/alg3 --reading printed --json", 0, `"reading": "printed"`},
		{"list", 0, "space/adaptive"},
		{"list multiwriter", 0, "theorem-5.8"},
		{"errata", 0, "multiwriter/stale-ack"},
	} {
		expect(t, c.args, c.status, c.says)
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("future.json", []byte(`{"format": 99}`), 0o600); err != nil {
		t.Fatal(err)
	}
	for args, says := range map[string]string{
		"explor":                                        "explore",
		"explore":                                       "needs a protocol",
		"explore multiwritter":                          "multiwriter",
		"explore multiwriter n=1000000":                 "from 1 to 32",
		"explore multiwriter n=four":                    "whole number",
		"explore multiwriter n=4 n=5":                   "twice",
		"explore multiwriter 4":                         "NAME=VALUE",
		"explore multiwriter n=5..4":                    "smaller first",
		"explore multiwriter client=W":                  "clients",
		"explore multiwriter clients=W,X":               "not an operation",
		"explore multiwriter --property regula":         "regular",
		"explore multiwriter --reading fixed":           "repaired",
		"explore multiwriter --without stale-acks":      "stale-ack",
		"explore multiwriter --start arbitrary":         "no arbitrary start",
		"explore multiwriter --max-memory 1KB":          "at least 16MiB",
		"explore multiwriter --workers -1":              "--workers",
		"explore space/adaptive n=3 k=4":                "k at most n",
		"simulate multiwriter --runs 0":                 "at least 1",
		"check space/lemma-66":                          "space/lemma-6",
		"check --profile slow":                          "quick",
		"check space/lemma-18 --shard 3/2 --out a":      "I/N",
		"check space/lemma-18 --shard 1/2":              "--out",
		"check --merge nowhere":                         "nowhere",
		"replay missing.json":                           "missing.json",
		"replay future.json":                            "newer regspec",
		"listing multiwriter/alg9":                      "multiwriter/alg1",
		"listing multiwriter/alg1 --reading both":       "diff",
		"xref multiwriter/alg2:99":                      "from 1 to 17",
		"explore multiwriter --without space/missing-n": "no erratum of",
	} {
		expect(t, args, 2, says)
	}
}

func TestJSONHasThePromisedFields(t *testing.T) {
	type search struct {
		Verdict             string
		States, Transitions int
	}
	if got := decode[search](t, "explore reference/twophase n=5", 0); got.Verdict != "holds" || got.States != 314 || got.Transitions == 0 {
		t.Errorf("explore gave %+v", got)
	}
	if got := decode[search](t, "simulate reference/abd --runs 5", 0); got.Verdict != "sampled" || got.Transitions == 0 {
		t.Errorf("simulate gave %+v", got)
	}

	type result struct {
		Claim, Reading, Verdict string
		Instances               []json.RawMessage
		Errata                  []string
	}
	results := decode[struct{ Results []result }](t, "check space/lemma-21", 0).Results
	for i := range results {
		if len(results[i].Instances) == 0 {
			t.Errorf("%+v has no instance", results[i])
		}
		results[i].Instances = nil
	}
	if diff := cmp.Diff([]result{
		{"space/lemma-21", "printed", "violated", nil, []string{"space/stale-pieces"}},
		{"space/lemma-21", "repaired", "holds", nil, []string{}},
	}, results); diff != "" {
		t.Error(diff)
	}

	type erratum struct {
		ID, Kind      string
		Lines, Claims []string
	}
	if first := decode[struct{ Errata []erratum }](t, "errata", 0).Errata[0]; first.ID == "" || first.Kind == "" || len(first.Lines)*len(first.Claims) == 0 {
		t.Errorf("errata gave %+v", first)
	}

	xref := decode[struct {
		Locations []struct {
			File string
			Line int
		}
		Claims, Errata []string
	}](t, "xref space/alg5:16", 0)
	source, err := os.ReadFile(filepath.Join("..", xref.Locations[0].File))
	if err != nil {
		t.Fatal(err)
	}
	if line := strings.Split(string(source), "\n")[xref.Locations[0].Line-1]; !strings.Contains(line, "At(alg5, 16)") || len(xref.Claims)*len(xref.Errata) == 0 {
		t.Errorf("xref gave %+v, the line %q", xref, line)
	}
}

func TestSavedRunsAreReadBack(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "explore reference/abd writeback=false --trace bug.json", 1, "violated")
	expect(t, "replay bug.json", 1, "atomic")
	expect(t, "simulate reference/abd writeback=false clients=WWW,RRRRR,RRRRR --history bug.jsonl", 1, "violated")
	expect(t, "history bug.jsonl", 1, "violated")
	expect(t, "history --level regular bug.jsonl", 0, "holds")
}

func TestShardsMergeToOneRun(t *testing.T) {
	t.Chdir(t.TempDir())
	const check = "check space/lemma-21 space/stale-pieces "
	whole := expect(t, check+"--json --out whole", 0, "results")
	expect(t, check+"--shard 1/2 --out a", 0, "shard 1/2")
	expect(t, "check --merge a", 2, "shard 2/2 is missing")
	expect(t, "check space/lemma-19 --shard 2/2 --out other", 0, "shard 2/2")
	expect(t, "check --merge a other", 2, "other claims")
	expect(t, check+"--shard 2/2 --out b --workers 1", 0, "shard 2/2")
	if diff := cmp.Diff(whole.stdout, expect(t, "check --merge b a --json", 0, "results").stdout); diff != "" {
		t.Errorf("the merge differs from one run:\n%s", diff)
	}
}

// The files in testdata were saved by format 1, and must stay as they are.
func TestFormat1StillOpens(t *testing.T) {
	expect(t, "replay testdata/format1/trace.json", 1, "read returns 0")
	expect(t, "replay testdata/format1/lasso.json", 1, "repeat")
	results, err := proofs.LoadResults("testdata/format1")
	if err != nil {
		t.Fatal(err)
	}
	saved, err := os.ReadFile("testdata/format1/results.json")
	if err != nil {
		t.Fatal(err)
	}
	again, err := json.Marshal(results)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(leaves(t, saved), leaves(t, again)); diff != "" {
		t.Errorf("the result file does not open whole:\n%s", diff)
	}
}

// leaves lists a JSON text's tokens, so that layout does not count.
func leaves(t *testing.T, text []byte) (tokens []json.Token) {
	t.Helper()
	for decoder := json.NewDecoder(strings.NewReader(string(text))); ; {
		token, err := decoder.Token()
		if err != nil {
			return tokens
		}
		tokens = append(tokens, token)
	}
}

package cli

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

// historyFixtures are the files in the folder where each test runs.
var historyFixtures = map[string]string{
	"good.jsonl": `{"process": 0, "type": "invoke", "f": "read"}` + "\n" + `{"process": 0, "type": "ok", "f": "read", "value": null}`,
	"zero.edn":   "[{:process 0 :type :invoke :f :read} {:process 0 :type :ok :f :read :value 0}]",
	"cas.log":    "0 :invoke :cas [nil 1]\n0 :ok :cas [nil 1]\n",
	"joined.csv": "process,type,f,value,time\n1,invoke,get,,3\n1,ok,get,,4\n0,invoke,put,1,1\n0,ok,put,1,2\n",
	"pairs.log":  "0 :invoke :write [1 5]\n0 :ok :write [1 5]\n0 :invoke :write [2 6]\n0 :ok :write [2 6]\n0 :invoke :read nil\n0 :ok :read [1 5]\n",
	"cut.log":    "0 :invoke :read nil\n0 :ok",
	// Regular but not atomic: during a write, one read sees it and the next does not.
	"inversion.log": "0 :invoke :write 1\n1 :invoke :read nil\n1 :ok :read 1\n1 :invoke :read nil\n1 :ok :read nil\n",
}

func runHistory(stdin, args string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = Main(nil, strings.Fields("history "+args), strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}

func enterHistoryFixtures(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range historyFixtures {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestHistoryExitStatus(t *testing.T) {
	enterHistoryFixtures(t)
	for _, c := range []struct {
		args   string
		status int
		says   string
	}{
		{"good.jsonl", 0, "atomic          holds"},
		{"-", 1, "> lines 4-5"},
		{"--level regular inversion.log", 0, "atomic          violated"},
		{"--eventually inversion.log", 0, "holds from line 4"},
		{"zero.edn", 1, "line 1, entries 1-2"},
		{"--initial 0 zero.edn", 0, "holds"},
		{"--level safe cas.log", 3, "not-checkable"},
		{"--timeout 1ns cas.log", 3, "ran out of time"},
		{"--timeout 0 cas.log", 0, "holds"},
		{"--level safe cas.log zero.edn", 1, "violated"},
		{"cut.log inversion.log", 2, "cut.log: line 2: the line is cut off"},
		{"missing\x1b.log", 2, `missing\x1b.log: `},
		{"", 2, "name a history file"},
		{"- -", 2, "only once"},
		{"--level strong good.jsonl", 2, `unknown level "strong"`},
		{"--initial empty good.jsonl", 2, "a string needs double quotes"},
		{"--timeout -1s good.jsonl", 2, "negative"},
		{"joined.csv", 1, "in the order of time"},
		{"--order lines --workers 2 --max-memory 8GB joined.csv", 0, "in the order of the lines"},
		{"--field ignore=time,key=process --word write=put joined.csv", 2, "no process"},
		{"pairs.log", 2, "use --keys pairs"},
		{"--keys pairs pairs.log", 0, "on 2 keys"},
		{"--keys none pairs.log", 1, "on one register"},
		{"--order tme good.jsonl", 2, `--order: unknown order "tme"`},
		{"--keys yes good.jsonl", 2, "--keys: unknown"},
		{"--field who good.jsonl", 2, "ROLE=NAME"},
		{"--field prozess=who good.jsonl", 2, `unknown role "prozess"`},
		{"--word read=x,write=X good.jsonl", 2, "two meanings"},
		{"--initial= good.jsonl", 2, "the value is empty"},
		{"--max-memory 1kB good.jsonl", 2, "at least 16MiB"},
	} {
		status, says, stderr := runHistory(historyFixtures["inversion.log"], c.args)
		if c.status == 2 {
			says = stderr
		}
		if status != c.status || !strings.Contains(says, c.says) {
			t.Errorf("history %q: status %d, want %d with %q in\n%s", c.args, status, c.status, c.says, says)
		}
	}
}

func TestHistoryJSONCoversEveryFile(t *testing.T) {
	enterHistoryFixtures(t)
	_, stdout, _ := runHistory("", "--json cut.log inversion.log")
	var got struct {
		Files []struct {
			File, Error string
			Levels      map[string]string
			Findings    map[string]struct{ Operations []struct{ Line int } }
		}
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || len(got.Files) != 2 {
		t.Fatal(err, stdout)
	}
	cut, judged := got.Files[0], got.Files[1]
	if cut.Error == "" || cut.Levels != nil || judged.File != "inversion.log" || judged.Levels["regular"] != "holds" ||
		judged.Levels["atomic"] != "violated" || len(judged.Findings["atomic"].Operations) != 3 {
		t.Error(stdout)
	}
}

func TestHistoryPageReplacesOnlyAPage(t *testing.T) {
	enterHistoryFixtures(t)
	for _, input := range []string{"good.jsonl", "inversion.log"} {
		runHistory("", "--html page.html "+input)
		if page, err := os.ReadFile("page.html"); err != nil || !strings.Contains(string(page), input) {
			t.Errorf("the page does not show %s: %v", input, err)
		}
	}
	status, _, stderr := runHistory("", "--html cas.log inversion.log")
	if kept, _ := os.ReadFile("cas.log"); status != 2 || string(kept) != historyFixtures["cas.log"] {
		t.Errorf("status %d, %s", status, stderr)
	}
}

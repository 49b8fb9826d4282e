package history

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/invariants"
)

// A read during write(2) sees 2, a later one sees 1, and then all is well.
const inversion = `0 :invoke :write 1
0 :ok :write 1
0 :invoke :write 2
1 :invoke :read nil
1 :ok :read 2
2 :invoke :read nil
2 :ok :read 1
0 :ok :write 2
1 :invoke :read nil
1 :ok :read 2
`

func TestTextPointsAtTheLines(t *testing.T) {
	got := mustJudge(t, inversion, Options{Eventually: true}).Text()
	want := `run.log: Jepsen log, 5 operations on one register, in the order of the lines
  safe            holds          from the start
  weakly-regular  holds          from the start
  regular         holds          from the start
  atomic          violated       holds from line 6 (process 2's read of 1) on, for the last 2 of 3 reads

  atomic: process 2's read returned 1, although process 1's read of 2 came wholly between process 0's write(1) and it.
    lines 1-2  process 0's write(1)
    lines 3-8  process 0's write(2)
    lines 4-5  process 1's read of 2
  > lines 6-7  process 2's read of 1
`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// sequential writes operations that do not overlap, each given as "key f value".
func sequential(ops ...string) string {
	var text strings.Builder
	for _, op := range ops {
		words := strings.SplitN(op, " ", 3)
		for _, phase := range []string{"invoke", "ok"} {
			fmt.Fprintf(&text, "{:process 0 :type :%s :key :%s :f :%s :value %s}\n", phase, words[0], words[1], words[2])
		}
	}
	return text.String()
}

func TestTheWorstKeyDecides(t *testing.T) {
	text := sequential("a cas [nil 1]", "b write 2", "a read 1", "b read 1", "c read 5", "b read 2", "c read nil")
	report := mustJudge(t, text, Options{Eventually: true})
	if finding := report.Findings["regular"]; report.Levels["regular"] != invariants.Violated || finding.Key != ":b" || finding.Keys != 2 {
		t.Errorf("got %+v", report)
	}
	if recovery := report.Eventually["atomic"]; recovery.From == nil || recovery.From.Line != 11 || recovery.Reads != 2 {
		t.Errorf("got %+v", recovery)
	}
	if got := report.Verdict(invariants.Regular); got != invariants.NotCheckable {
		t.Errorf("eventually regular is %v, although key :a has a cas", got)
	}
}

func TestAFailedWriteThatWasReadIsNamed(t *testing.T) {
	got := mustJudge(t, "0 :invoke :write 3\n0 :fail :write 3\n1 :invoke :read nil\n1 :ok :read 3\n", Options{}).Text()
	want := `process 1's read returned 3, which was never written: process 0's write(3) is recorded as failed.
    lines 1-2  process 0's write(3), failed
  > lines 3-4  process 1's read of 3
`
	if !strings.HasSuffix(got, want) {
		t.Error(got)
	}
}

func TestAZeroThatWasNeverWrittenPointsAtInitial(t *testing.T) {
	for value, hinted := range map[string]bool{"0": true, `""`: true, "7": false} {
		if got := mustJudge(t, oneByOne("read nil => "+value), Options{}).Text(); strings.Contains(got, "--initial") != hinted {
			t.Error(got)
		}
	}
}

func TestRecoveryAmongRowsOfOneInstant(t *testing.T) {
	report := mustJudge(t, "client,op,value,call,return\n0,read,7,2,3\n0,write,1,2,\n", Options{Eventually: true})
	if got := report.Eventually["safe"]; got.Verdict != invariants.Holds || got.Skipped != 0 || got.Reads != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestAWrongLastReadNeverRecovers(t *testing.T) {
	report := mustJudge(t, sequential("a read nil", "a read 1"), Options{Eventually: true})
	if report.Verdict(invariants.Safe) != invariants.Violated || !strings.Contains(report.Text(), "never recovers") {
		t.Error(report.Text())
	}
}

func TestTextFromTheFileStaysText(t *testing.T) {
	const hostile = `<script>\u001b[2J\u009b\u202e`
	text := fmt.Sprintf(`{"process": "%[2]s", "type": "invoke", "f": "read", "key": "%[1]s"}
{"process": "%[2]s", "type": "ok", "f": "read", "value": "%[1]s"}`, hostile, "<script>\x1b[2J\u009b\u202e")
	report := mustJudge(t, text, Options{})
	report.File = "<script>\x1b"
	var page strings.Builder
	if err := WritePage(&page, []Report{report}); err != nil {
		t.Fatal(err)
	}
	requirePrintable(t, report.Text()+page.String())
	if strings.Contains(page.String(), "<script") || !strings.Contains(page.String(), "&lt;script&gt;") {
		t.Error(page.String())
	}
}

func TestPageDrawsOverlapAsOverlap(t *testing.T) {
	d := draw(mustJudge(t, inversion, Options{}).groups()[0])
	var got []string
	for _, b := range d.Bars {
		got = append(got, fmt.Sprintf("%s in row %d from %d to %d", b.Label, b.Row, b.From, b.To))
	}
	want := []string{
		"write(1) in row 2 from 2 to 3", "write(2) in row 2 from 4 to 9",
		"read → 2 in row 3 from 5 to 6", "read → 1 in row 4 from 7 to 8",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

type request struct {
	f               string
	expected, value int
}

// record runs clients against an atomic register that starts as 0, and returns
// what they saw both as JSON Lines and for Porcupine. Writes choose among
// values, or are distinct if that is 0. One operation in faults goes astray.
func record(rng *rand.Rand, operations, clients, values, faults int) (string, []porcupine.Operation) {
	var text strings.Builder
	var ops []porcupine.Operation
	running, applied := make([]*porcupine.Operation, clients), make([]bool, clients)
	astray := func() bool { return faults > 0 && rng.IntN(faults) == 0 }
	register, started, ended := 0, 0, 0
	for now := int64(0); ended < operations; now++ {
		p := rng.IntN(clients)
		log := func(phase string, c *request) {
			value := fmt.Sprint(c.value)
			if c.f == "cas" {
				value = fmt.Sprintf("[%d, %d]", c.expected, c.value)
			}
			fmt.Fprintf(&text, `{"process": %d, "type": %q, "f": %q, "value": %s}`+"\n", p, phase, c.f, value)
		}
		op := running[p]
		if op == nil {
			if started++; started <= operations {
				c := &request{f: []string{"read", "write"}[rng.IntN(2)], value: started}
				if values > 0 {
					*c = request{[]string{"read", "write", "cas"}[rng.IntN(3)], rng.IntN(values), rng.IntN(values)}
				}
				running[p], applied[p] = &porcupine.Operation{Input: c, Call: now}, false
				log("invoke", c)
			}
			continue
		}
		switch c, _ := op.Input.(*request); {
		case astray():
			log("info", c)
			if op.Return, op.Output = invariants.Unfinished, true; c.f != "read" {
				ops = append(ops, *op)
			}
		case applied[p]:
			log("ok", c)
			op.Return = now
			ops = append(ops, *op)
		case c.f == "cas" && c.expected != register:
			log("fail", c)
		default:
			if applied[p] = true; c.f == "read" {
				c.value = register
			} else if !astray() {
				register = c.value
			}
			continue
		}
		running[p] = nil
		ended++
	}
	return text.String(), ops
}

// porcupineRegister takes the output true to mean unfinished: a cas may then do nothing.
var porcupineRegister = porcupine.Model{
	Init: func() any { return 0 },
	Step: func(state, input, unfinished any) (bool, any) {
		if c, _ := input.(*request); c.f == "write" || c.f == "read" && state == c.value || c.f == "cas" && state == c.expected {
			return true, c.value
		}
		return unfinished == true, state
	},
}

func TestFilesAgreeWithPorcupine(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, values := range []int{0, 4} {
		seen := map[invariants.Verdict]int{}
		for range 300 {
			text, ops := record(rng, 100, 3, values, 40)
			got := mustJudge(t, text, Options{}, "initial=0").Verdict(invariants.Atomic)
			if want := porcupine.CheckOperations(porcupineRegister, ops); want != (got == invariants.Holds) {
				t.Fatalf("got %v for\n%s", got, text)
			}
			seen[got]++
		}
		if len(seen) != 2 || seen[invariants.Violated] == 0 {
			t.Errorf("with %d values, the verdicts were %v", values, seen)
		}
	}
}

func TestAHardKeyDoesNotHideAViolation(t *testing.T) {
	hard, _ := record(rand.New(rand.NewPCG(3, 4)), 2000, 40, 5, 0)
	options := Options{Timeout: time.Nanosecond, Workers: 2}
	if got := mustJudge(t, hard, options, "initial=0", "keys=field").Verdict(invariants.Atomic); got != invariants.Incomplete {
		t.Errorf("the hard key alone is %v", got)
	}
	stale := `{"process": 0, "type": "invoke", "f": "read", "key": 1} {"process": 0, "type": "ok", "f": "read", "value": 9}`
	if got := mustJudge(t, hard+stale, options, "initial=0", "keys=field").Verdict(invariants.Atomic); got != invariants.Violated {
		t.Errorf("both keys are %v", got)
	}
}

func TestWorkersDoNotChangeTheReport(t *testing.T) {
	var text strings.Builder
	for key := range 40 {
		one, _ := record(rand.New(rand.NewPCG(uint64(key), 7)), 60, 3, key%2*4, 40)
		text.WriteString(strings.ReplaceAll(one, "}", fmt.Sprintf(`, "key": %d}`, key)))
	}
	alone := mustJudge(t, text.String(), Options{Eventually: true}, "initial=0")
	together := mustJudge(t, text.String(), Options{Eventually: true, Workers: 4}, "initial=0")
	if diff := cmp.Diff(alone.Text(), together.Text()); diff != "" || alone.Findings["atomic"].Keys < 2 {
		t.Error(diff, alone.Text())
	}
}

func TestTheFirstLineSaysHowTheFileWasRead(t *testing.T) {
	for text, want := range map[string]string{
		"Thread;Op;Key;Value;Start;End\n1;PUT;a;1;1;2\n1;GET;a;2;3;4\n": "CSV, 2 operations on 1 key, in the order of Start and End; " +
			"Thread as process, Op as f, Start as call, End as return, put as write, get as read",
		"0 :invoke :read [1 nil]\n0 :fail :read [1 nil]\n": "Jepsen log, 1 operation on 1 key from [key value] pairs, 1 failed, in the order of the lines",
	} {
		if got, _, _ := strings.Cut(mustJudge(t, text, Options{}).Text(), "\n"); got != "run.log: "+want {
			t.Errorf("got %s", got)
		}
	}
}

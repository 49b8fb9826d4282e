package history

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/regspec/regspec/invariants"
)

// stamped has a read by process 1 and then a write by process 0. Each entry fills
// a form with its process, type, f, value and one of the stamps.
func stamped(form string, stamps ...string) string {
	var text strings.Builder
	for i, entry := range [][4]string{{"1", "invoke", "read", "null"}, {"1", "ok", "read", "7"}, {"0", "invoke", "write", "7"}, {"0", "ok", "write", "7"}} {
		strings.NewReplacer("$P", entry[0], "$T", entry[1], "$F", entry[2], "$V", entry[3], "$S", stamps[i]).WriteString(&text, form+"\n") //nolint:errcheck // a Builder does not fail
	}
	return text.String()
}

const (
	jsonForm   = `{"process": $P, "type": "$T", "f": "$F", "value": $V, `
	jsonTime   = jsonForm + `"time": $S}`
	ednTime    = `{:process $P :type :$T :f :$F :value $V :time $S}`
	readFirst  = "1 read of 7 0-1, 0 write(7) 2-3"
	writeFirst = "0 write(7) 0-1, 1 read of 7 2-3"
	overlapped = "1 read of 7 0-2, 0 write(7) 1-3"
)

var orders = map[string]reading{
	"agreeing":           {stamped(jsonTime, "1", "2", "2", "3"), "", readFirst},
	"agreeing, by time":  {stamped(jsonTime, "1", "2", "2", "3"), "order=time", overlapped},
	"joined":             {stamped(jsonTime, "30", "40", "10", "20"), "", writeFirst},
	"joined, by lines":   {stamped(jsonTime, "30", "40", "10", "20"), "order=lines", readFirst},
	"joined EDN":         {stamped(ednTime, "30", "40", "10", "20"), "", writeFirst},
	"joined EDN, little": {stamped(ednTime, "10", "9000", "8990", "8995"), "", "1 read of 7 0-3, 0 write(7) 1-2"},
	"nanoseconds":        {stamped(jsonTime, "1700000000000000003", "1700000000000000004", "1700000000000000001", "1700000000000000002"), "", writeFirst},
	"nine decimals":      {stamped(jsonTime, "1700000000.000000003", "1700000000.000000004", "1700000000.000000001", "1700000000.000000002"), "", writeFirst},
	"spellings":          {stamped(jsonTime, "1e-3", `"0.5"`, "-2.5", "-2.25"), "", writeFirst},
	"durations":          {stamped(jsonTime, `"1.5s"`, `"2s"`, `"900µs"`, `"3ms"`), "", writeFirst},
	"zones": {stamped(jsonTime, `"2024-03-01T09:00:00Z"`, `"2024-03-01T09:00:01Z"`, `"2024-03-01T10:00:00.5+02:00"`, `"2024-03-01 10:00:01 +0200 EET m=+1.5"`),
		"", writeFirst},
	"inst":              {stamped(ednTime, `#inst "2024-03-02T00:00:00Z"`, `#inst "2024-03-03T00:00:00Z"`, `#inst "2024-03-01T00:00:00Z"`, `#inst "2024-03-01T00:00:01Z"`), "", writeFirst},
	"one day":           {stamped(jsonTime, `"1/2/2024 1:00:00 PM"`, `"1/2/2024 2:00:00 PM"`, `"1/2/2024 9:00:00 AM"`, `"1/2/2024 9:00:01 AM"`), "", writeFirst},
	"day or month":      {stamped(jsonTime, `"1/2/2024 10:00"`, `"1/2/2024 11:00"`, `"2/1/2024 10:00"`, `"2/1/2024 11:00"`), "", "!the day or the month first"},
	"day first":         {stamped(jsonTime, `"13/3/2024 10:00"`, `"13/3/2024 11:00"`, `"12/3/2024 10:00"`, `"12/3/2024 11:00"`), "", writeFirst},
	"month first":       {stamped(jsonTime, `"4/1/2024 10:00"`, `"4/1/2024 11:00"`, `"3/31/2024 10:00"`, `"3/31/2024 11:00"`), "", writeFirst},
	"midnight":          {stamped(jsonTime, `"23:59:58"`, `"23:59:59"`, `"00:00:01"`, `"00:00:02"`), "", "!may have passed midnight"},
	"date and time":     {"process,type,f,value,date,time\n" + stamped("$P,$T,$F,$V,$S", "2024-03-02,00:00:01", "2024-03-02,00:00:02", "2024-03-01,23:00:00", "2024-03-01,23:00:01"), "", writeFirst},
	"unreadable":        {stamped(jsonTime, "1", "2", `"noon"`, "4"), "", "!line 3: time is \"noon\""},
	"mixed kinds":       {stamped(jsonTime, "1", "2", `"10:00:00"`, "4"), "", "!cannot be compared"},
	"two units":         {stamped(jsonForm+"$S}", `"time_ms": 3`, `"time_ms": 4`, `"time_us": 10`, `"time_us": 20`), "", "!time_us where earlier ones have time_ms"},
	"some, agreeing":    {stamped(jsonTime, "1", "null", "3", "4"), "", readFirst},
	"some, joined":      {stamped(jsonTime, "5", "null", "3", "4"), "", "!line 2: the entry has no time"},
	"a protocol's":      {stamped(jsonForm+`"ts": $S}`, "[3, 1]", "[3, 1]", "[1, 0]", "[1, 0]"), "", readFirst},
	"seconds and nanos": {stamped(jsonTime, `{"secs": 1, "nanos": 100}`, `{"secs": 2, "nanos": 0}`, `{"secs": 1, "nanos": 9}`, `{"secs": 1, "nanos": 20}`), "", writeFirst},
	"another map":       {stamped(jsonTime, `{"hlc": 3}`, `{"hlc": 4}`, `{"hlc": 1}`, `{"hlc": 2}`), "", "!--order lines"},
	"own name":          {stamped(jsonForm+`"hlc": $S}`, "3", "4", "1", "2"), "field=time=hlc", writeFirst},
	"ignored":           {stamped(jsonTime, "3", "4", "1", "2"), "field=ignore=time", readFirst},
	"none to sort by":   {sampleJSON, "order=time", "!--order time needs a time"},
	"clock set back":    {stamped(jsonTime, "9", "8", "10", "11"), "", "!did not invoke, in the order of time; --order lines"},
	"start and end":     {stamped(jsonForm+"$S}", `"start": 3`, `"end": 4`, `"start": 1`, `"end": 2`), "", writeFirst},

	"Jepsen's threads":      {stamped(ednTime, "1000", "2010", "2000", "3000"), "", readFirst},
	"Jepsen's, by time":     {stamped(ednTime, "1000", "2010", "2000", "3000"), "order=time", overlapped},
	"Jepsen's with indexes": {stamped(ednTime, "10 :index 0", "30 :index 1", "20 :index 2", "40 :index 3"), "", readFirst},
	"joined and renumbered": {stamped(ednTime, "30 :index 0", "40 :index 1", "10 :index 2", "20 :index 3"), "", writeFirst},
	"a little, not Jepsen":  {stamped(jsonTime, "1000", "2010", "2000", "3000"), "", overlapped},

	"index":                 {stamped(jsonForm+`"seq": $S}`, "2", "3", "0", "1"), "", writeFirst},
	"index and coarse time": {stamped(ednTime, "5 :index 2", "5 :index 3", "5 :index 0", "5 :index 1"), "", writeFirst},
	"an index for each log": {stamped(jsonForm+`"index": $S}`, "0", "1", "0", "1"), "", "!does not number every entry once"},
	"that, with time":       {stamped(ednTime, "3 :index 0", "4 :index 1", "1 :index 0", "2 :index 1"), "", writeFirst},
	"an index for each operation": {"process,type,f,value,seq\n1,invoke,read,,1\n0,invoke,write,7,2\n1,ok,read,7,1\n0,ok,write,7,2\n",
		"", overlapped},
	"a counter for each process": {"process,type,f,value,seq\n1,invoke,read,,1\n1,ok,read,7,2\n0,invoke,write,7,1\n1,invoke,read,,3\n",
		"", "1 read of 7 0-1, 0 write(7) 2-, 1 read 3-"},

	"log prefix":    {stamped("INFO [2024-03-01 10:00:0$S,250] worker 3 - $P :$T :$F $V", "3", "4", "1", "2"), "", writeFirst},
	"log index":     {stamped("$S\t$P\t:$T\t:$F\t$V", "2", "3", "0", "1"), "", writeFirst},
	"map prefix":    {stamped("[170000000$S.5] {:process $P :type :$T :f :$F :value $V}", "3", "4", "1", "2"), "", writeFirst},
	"newest first":  {"process,type,f,value,time\n1,ok,read,7,3\n1,invoke,read,,3\n0,ok,write,7,2\n0,invoke,write,7,1\n", "", writeFirst},
	"timeless info": {"process,type,f,value,time\n1,invoke,read,,3\n1,ok,read,7,4\n0,invoke,write,7,1\n0,info,write,7,\n", "", "0 write(7) 0-, 1 read of 7 2-3"},
	"two lists":     {"[{:process 0 :type :invoke :f :read}]\n[{:process 1 :type :invoke :f :read}]", "", "!2 lists of entries"},

	"touching rows":           {"client,op,value,call,return\n1,read,7,1,2\n0,write,7,2,3\n", "", overlapped},
	"touching in one process": {"client,op,value,call,return\n0,read,7,2,3\n0,write,7,1,2\n", "", "0 write(7) 0-1, 0 read of 7 2-3"},
	"touching, no process":    {"op,value,call,return\nread,7,1,2\nwrite,7,2,3\n", "", "read of 7 0-2, write(7) 1-3"},
}

func TestOrder(t *testing.T) { checkReadings(t, orders) }

func TestUsualNamesOfTime(t *testing.T) {
	for _, name := range strings.Fields("Time timestamp @timestamp ts t time_ns timeMillis wall-clock unix_nano logTime client_timestamp_ms elapsed_us index seq_no") {
		if got := spell(mustRead(t, stamped(jsonForm+`"`+name+`": $S}`, "3", "4", "1", "2"))); got != writeFirst {
			t.Errorf("%s: %s", name, got)
		}
	}
	for _, names := range strings.Fields("start,end start_time,end_time invoked_at,returned_at t_start,t_end CallTimeNs,ReturnTimeNs time,completed invoke,response invoke_time,response_time") {
		if got := spell(mustRead(t, "client,op,value,"+names+"\n1,read,7,3,4\n0,write,7,1,2\n")); got != writeFirst {
			t.Errorf("%s: %s", names, got)
		}
	}
}

// One history is saved in many shapes, and each must get Porcupine's verdict.
func TestEveryShapeGetsTheSameVerdict(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 9))
	date := func(at int64) string { return time.Unix(1_700_000_000, at*1000).UTC().Format(time.RFC3339Nano) }
	seen := map[bool]int{}
	for round := range 120 {
		_, ops := record(rng, 50, 3, round%2*4, 12)
		rng.Shuffle(len(ops), func(i, j int) { ops[i], ops[j] = ops[j], ops[i] })
		files := map[string][]string{}
		for process, op := range ops {
			c, _ := op.Input.(*request)
			value, end := fmt.Sprint(c.value), ""
			if c.f == "cas" {
				value = fmt.Sprintf("[%d, %d]", c.expected, c.value)
			}
			for phase, at := range map[string]int64{"invoke": op.Call, "ok": op.Return} {
				if at == invariants.Unfinished {
					continue
				}
				shown := value
				if phase == "ok" {
					end = fmt.Sprint(at)
				} else if c.f == "read" {
					shown = "null"
				}
				for shape, line := range map[string]string{
					"dates":  fmt.Sprintf(`{"thread": %d, "event": %q, "op": %q, "val": %s, "ts": %q}`, process, phase, c.f, shown, date(at)),
					"pairs":  fmt.Sprintf("{:index %d :process %d :type :%s :f :%s :value [:k %s]}", at, process, phase, c.f, shown),
					"txn":    fmt.Sprintf("{:time %d :process %d :type :%s :f :txn :value [[:%s 1 %s]]}", at, process, phase, c.f, shown),
					"prefix": fmt.Sprintf("%s INFO %d :%s :%s x %s", date(at), process, phase, c.f, shown),
				} {
					files[shape] = append(files[shape], line)
				}
			}
			files["rows"] = append(files["rows"], fmt.Sprintf("%d;%s;%s;%d;%s", process, c.f, value, op.Call, end))
		}
		want := porcupine.CheckOperations(porcupineRegister, ops)
		seen[want]++
		for shape, lines := range files {
			slices.Sort(lines)
			mixer := rand.New(rand.NewPCG(uint64(round), 0))
			mixer.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
			text := strings.Join(lines, "\n") + "\n"
			if shape == "rows" {
				text = "client;op;value;call;return\n" + text
			}
			if got := mustJudge(t, text, Options{}, "initial=0").Verdict(invariants.Atomic); want != (got == invariants.Holds) {
				t.Fatalf("%s: got %v for\n%s", shape, got, text)
			}
		}
	}
	if seen[true] < 10 || seen[false] < 10 {
		t.Errorf("the verdicts were %v", seen)
	}
}

// Rounding the times may hide a violation, but must never invent one.
func TestACoarseClockInventsNoViolation(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 11))
	for round := range 200 {
		text, _ := record(rng, 30, 3, 0, 0)
		lines := strings.Split(strings.TrimSpace(text), "\n")
		for i := range lines {
			lines[i] = fmt.Sprintf(`%s, "time": %d}`, strings.TrimSuffix(lines[i], "}"), i/(2+round%6))
		}
		process := func(line string) string { return line[:strings.IndexByte(line, ',')] }
		slices.SortStableFunc(lines, func(a, b string) int { return strings.Compare(process(a), process(b)) })
		if report := mustJudge(t, strings.Join(lines, "\n"), Options{}, "initial=0"); report.Verdict(invariants.Atomic) != invariants.Holds {
			t.Fatal(report.Text(), strings.Join(lines, "\n"))
		}
	}
}

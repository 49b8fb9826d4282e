package history

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// withColumn is a table of operations that do not overlap, each given as
// "client,op,value,cell", with the last under a name.
func withColumn(name string, rows ...string) string {
	text := "call,return,client,op,value," + name + "\n"
	for i, row := range rows {
		text += fmt.Sprintf("%d,%d,%s\n", 2*i+1, 2*i+2, row)
	}
	return text
}

// withPrefixes puts a prefix before the two lines of each operation of a log.
func withPrefixes(log string, prefixes ...string) string {
	lines := slices.Collect(strings.Lines(log))
	for i := range lines {
		lines[i] = prefixes[i/2] + " " + lines[i]
	}
	return strings.Join(lines, "")
}

// joined is the logs of a writer and of a reader that ran first, with each
// entry's time put into a pattern that ends in the entry's fields.
func joined(pattern string) string {
	var text strings.Builder
	for i, entry := range []string{
		`"process": 0, "type": "invoke", "f": "write", "value": 1`, `"process": 0, "type": "ok", "f": "write", "value": 1`,
		`"process": 1, "type": "invoke", "f": "read"`, `"process": 1, "type": "ok", "f": "read", "value": null`,
	} {
		fmt.Fprintf(&text, pattern+"%s}\n", (i+2)%4+1, entry)
	}
	return text.String()
}

func TestAKeyUnderAnotherName(t *testing.T) {
	const apart, crossed, missed = `"a": 0 write(1) 0-1, 0 read of 1 4-5; "b": 0 write(2) 2-3`, "0 write(1) 0-1, 1 read of 1 2-3", "0 write(1) 0-1, 1 read of nil 2-3"
	stale := []string{"0,put,1,a", "0,put,2,b", "0,get,1,a"}
	staleLog := oneByOne("write 1", "write 2", "read nil => 1")
	checkReadings(t, map[string]reading{
		"it explains a violation": {withColumn("shelf", stale...), "", "!whether shelf names the register"},
		"it does":                 {withColumn("shelf", stale...), "field=key=shelf", apart},
		"it does not":             {withColumn("shelf", stale...), "field=ignore=shelf", "0 write(1) 0-1, 0 write(2) 2-3, 0 read of 1 4-5"},
		"a node is no key":        {withColumn("replica", stale...), "", "0 write(1) 0-1, 0 write(2) 2-3, 0 read of 1 4-5"},
		"a second id":             {withColumn("id", stale...), "", "!whether id names"},
		"it hides a violation":    {withColumn("shelf", "0,put,1,a", "0,get,1,a", "0,get,1,b"), "", "!whether shelf names"},
		"by its name alone":       {withColumn("Doc ID", "0,put,1,7", "1,get,1,8"), "", "!--field key=Doc_ID"},
		"a client's own label":    {withColumn("shelf", "0,put,1,a", "1,get,1,b"), "", crossed},
		"the rows' numbers":       {withColumn("#", "0,put,1,1", "1,get,,2"), "", missed},
		"the operations' names":   {withColumn("name", "0,put,1,a", "1,get,1,b", "1,get,1,c", "1,get,1,d"), "", crossed + ", 1 read of 1 4-5, 1 read of 1 6-7"},
		"prose":                   {withColumn("why", "0,put,1,set it", "1,get,,look again"), "", missed},
		"a measurement":           {withColumn("cost", "0,put,1,0.5", "1,get,,0.7"), "", missed},
		"violated either way":     {withColumn("path", "0,put,1,a", "1,get,,a", "1,get,,b"), "", missed + ", 1 read of nil 4-5"},
		"a part of the key":       {withColumn("table,key", "0,put,1,s,a", "1,get,1,t,a"), "", "!whether table names"},
		"both parts":              {withColumn("table,key", "0,put,1,s,a", "1,get,1,t,a"), "field=key=table", `["s" "a"]: 0 write(1) 0-1; ["t" "a"]: 1 read of 1 2-3`},
		"in a prefix":             {withPrefixes(staleLog, "a", "b", "a"), "", "!whether prefix names"},
		"that, named":             {withPrefixes(staleLog, "INFO a", "WARN b", "INFO worker 3 a"), "field=key=prefix", apart},
		"called a key there":      {withPrefixes(oneByOne("write 1", "read nil => 1"), "[key=t1]", "[key=t2]"), "", "!whether prefix names"},
		"a thread there":          {withPrefixes(oneByOne("write 1", "read nil"), "[thread-1]", "[thread-2]"), "", "0 write(1) 0-1, 0 read of nil 2-3"},
		"in a heading":            {"== key a ==\n" + oneByOne("write 1") + "== key b ==\n" + oneByOne("read nil => 1"), "", "!whether heading names"},
		"in a map": {`{"op": "put", "value": 1, "start": 1, "end": 2, "meta": {"key": 1}} {"op": "get", "value": 1, "start": 3, "end": 4, "meta": {"key": 2}}`,
			"", "!--field key=meta.key"},
		"in a string":         {oneByOne(`write "a=1"`, `read "a" => 1`, `read "b" => nil`), "", "!invoked with different arguments"},
		"a list of arguments": {oneByOne("write [1 5]", "write [2 6]", "read [1] => 5"), "", twoKeys},
	})
}

func TestALongRunThatHoldsIsNotDoubted(t *testing.T) {
	rows := append([]string{"0,put,1,a"}, slices.Repeat([]string{"0,get,1,b"}, shortRun)...)
	if report := mustJudge(t, withColumn("shelf", rows...), Options{}); !strings.Contains(report.Text(), "not read: shelf") {
		t.Error(report.Text())
	}
	if _, err := mustRead(t, withColumn("path", rows...)).Judge("", Options{}); err == nil {
		t.Error("a field with a key's name was passed over")
	}
}

func TestATimeUnderAnotherName(t *testing.T) {
	const byTime, byLines = "1 read of nil 0-1, 0 write(1) 2-3", "0 write(1) 0-1, 1 read of nil 2-3"
	const writer, reader = "0 :invoke :write 1\n0 :ok :write 1\n", "1 :invoke :read nil\n1 :ok :read nil\n"
	checkReadings(t, map[string]reading{
		"unknown":          {joined(`{"hlc": %d, `), "", "!--field time=hlc"},
		"named":            {joined(`{"hlc": %d, `), "field=time=hlc", byTime},
		"overruled":        {joined(`{"hlc": %d, `), "order=lines", byLines},
		"in a map":         {joined(`{"meta": {"ts": %d}, `), "field=time=meta.ts", byTime},
		"MongoDB's":        {joined(`{"ts": {"$date": {"$numberLong": "%d"}}, `), "", byTime},
		"numbered lines":   {joined(`#%d {`), "", byTime},
		"a numbered log":   {"#3 0 :invoke :write 1\n#4 0 :ok :write 1\n#1 1 :invoke :read nil\n#2 1 :ok :read nil\n", "", byTime},
		"since the start":  {joined(`[+%dms] {`), "", byTime},
		"a web server's":   {joined(`[01/Mar/2024:10:00:0%d +0000] {`), "", byTime},
		"an unread number": {joined(`INFO [%d] {`), "", "!joined logs need a time"},
		"a title for each": {"==> c0.log <==\n" + writer + "==> c1.log <==\n" + reader, "", "!under a title of its own"},
		"other lines":      {"Run 1\n" + writer + "node restarted\n" + reader, "", byLines},
		"two units":        {"op,value,start_ms,end_us\nput,1,1,2000\n", "", "!different units"},
	})
}

func TestAnOutcomeUnderAnotherName(t *testing.T) {
	checkReadings(t, map[string]reading{
		"set":          {withColumn("timed_out", "0,put,1,true", "1,put,2,false"), "", "0 write(1) 0-, 1 write(2) 2-3"},
		"unset":        {withColumn("acked", "0,put,1,no", "1,put,2,yes"), "", "0 write(1) 0-, 1 write(2) 2-3"},
		"a setting":    {withColumn("timeout", "0,put,1,500"), "", "0 write(1) 0-1"},
		"a code":       {withColumn("http_status", "0,put,1,200", "0,put,2,504"), "", "!line 3: http_status is 504"},
		"a word":       {withColumn("state", "0,put,1,pending"), "", "!--field status=state"},
		"in a result":  {withColumn("result", "0,get,,timeout", "1,get,,not found"), "", "0 read 0-, 1 read of nil 2-3"},
		"also a value": {withColumn("result", "0,put,timeout,", "0,get,,timeout"), "", `0 write("timeout") 0-1, 0 read of "timeout" 2-3`},
		"not found":    {withColumn("found", "0,get,0,false", "0,get,0,true"), "", "0 read of nil 0-1, 0 read of 0 2-3"},
	})
}

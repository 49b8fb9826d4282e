package history

import (
	"bytes"
	"compress/gzip"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/regspec/regspec/model"
)

// One history in each format: a write, a failed write, a cas with an unknown
// outcome, and a read.
const (
	sampleLog = "0\t:invoke\t:write\t1\n0\t:ok\t:write\t1\n" +
		"1\t:invoke\t:write\t2\n1\t:fail\t:write\t2\n" +
		":nemesis\t:info\t:start\t\"Cut off {:n1 #{:n2}}\"\n" +
		"2\t:invoke\t:cas\t[1 3]\n2\t:info\t:cas\t:timed-out\n" +
		"1\t:invoke\t:read\tnil\n1\t:ok\t:read\t3\n"
	sampleEDN = `{:process 0, :type :invoke, :f :write, :value 1}
{:process 0, :type :ok, :f :write, :value 1}
{:type :invoke :f :write :value 2 :process 1 :at #inst "2020-01-01"}
{:process 1, :type :fail, :f :write, :value 2, :error [:down {"n}" #{1 \]}}]}
{:process :nemesis, :type :info, :f :start, :value {:n1 #{:n2}}}
{:process 2, :type :invoke, :f :cas, :value [1 3] #_ :discarded}
{:process 2, :type :info, :f :cas, :value :timed-out}
{:process 1, :type :invoke, :f :read, :value nil}
{:process 1, :type :ok, :f :read, :value 3}
`
	sampleJSON = `{"process": 0, "type": "invoke", "f": "write", "value": 1}
{"process": 0, "type": "ok", "f": "write", "value": 1}
{"value":2,"f":"write","type":"invoke","process":1}
{"process": 1, "type": "fail", "f": "write", "value": 2, "error": {"why": ["a \"}\""]}}
{"process": "nemesis", "type": "info", "f": "start"}
{"process": 2, "type": "invoke", "f": "cas", "value": [1, 3]}
{"process": 2, "type": "info", "f": "cas"}
{"process": 1, "type": "invoke", "f": "read"}
{"process": 1, "type": "ok", "f": "read", "value": 3.0}
`
)

const sampleTable = `process,type,f,value
0,invoke,write,1
0,ok,write,1
1,invoke,write,2
1,fail,write,2
nemesis,info,start,"cut, off"
2,invoke,cas,[1 3]
2,info,cas,timed out
1,invoke,read,
1,ok,read,3
`

const sampleOps = "0 write(1) 0-1, 2 cas(1, 3) 4-, 1 read of 3 6-7"

func eachLine(before, text string) string {
	return before + strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\n"+before) + "\n"
}

var samples = map[string]string{
	"log":                  sampleLog,
	"log with spaces":      strings.ReplaceAll(sampleLog, "\t", "   "),
	"log with a prefix":    eachLine("INFO  jepsen.util - ", sampleLog),
	"log with a timestamp": eachLine("[2020-01-01 10:00:00,123] INFO jepsen worker 3: ", sampleLog),
	"log in colour":        eachLine("\x1b[1;32mINFO\x1b[0m ", strings.Replace(sampleLog, "\n", "\x1b[0m\n", 2)),
	"log with an index":    eachLine("17\t", sampleLog),
	"EDN lines":            sampleEDN,
	"EDN vector":           "[" + sampleEDN + "]",
	"EDN list":             "( ; a comment {\n" + sampleEDN + ")\n",
	"EDN records":          eachLine("#jepsen.history.Op", sampleEDN),
	"JSON Lines":           sampleJSON,
	"JSON array":           "[\n" + strings.ReplaceAll(sampleJSON, "}\n{", "},\n{") + "]\n",
	"JSON with a prefix":   eachLine("[2020-01-01 10:00:00,123] INFO client - ", sampleJSON),
	"EDN in colour":        eachLine("\x1b[1;32mINFO\x1b[0m ", strings.Replace(sampleEDN, "\n", "\x1b[0m\n", 2)),
	"JSON in a wrapper":    `{"nodes": [{"id": 1}], "run": {"history": [` + strings.ReplaceAll(sampleJSON, "}\n{", "},\n{") + `]}, "valid": false}`,
	"EDN in a wrapper":     "{:name \"run\" :history [" + sampleEDN + "]}",
	"CSV":                  sampleTable,
	"CSV with semicolons":  "sep=;\n" + strings.ReplaceAll(sampleTable, ",", ";"),
	"TSV":                  strings.ReplaceAll(sampleTable, ",", "\t"),
	"JSON on one line":     "[" + strings.ReplaceAll(strings.TrimSpace(sampleJSON), "\n", ",") + "]",
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		wide, _ := e.NewEncoder().String(text)
		return wide
	}
}

var windowsText = encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))

func TestEveryFormatHoweverItIsSaved(t *testing.T) {
	for saved, save := range map[string]func(string) string{
		"clean":            strings.Clone,
		"byte-order mark":  func(s string) string { return byteOrderMark + s },
		"UTF-16":           windowsText,
		"unmarked UTF-16":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"CR":               strings.NewReplacer("\n", "\r").Replace,
		"blank lines":      func(s string) string { return "\n \n" + strings.ReplaceAll(s, "\n", "\n\n") },
		"no final newline": strings.TrimSpace,
		"gzip":             zipped,
		"gzip of UTF-16":   func(s string) string { return zipped(windowsText(s)) },
		"upper case":       func(s string) string { return strings.NewReplacer("0M", "0m", "2M", "2m").Replace(strings.ToUpper(s)) },
		"a comment":        func(s string) string { return "# run 7\n" + s },
		"a title":          func(s string) string { return "Run 7 [etcd], three nodes; read and write\n\n" + s },
	} {
		for format, text := range samples {
			t.Run(format+"/"+saved, func(t *testing.T) {
				file, err := Reader{}.Read(iotest.OneByteReader(strings.NewReader(save(text))))
				if err != nil {
					t.Fatal(err)
				}
				if got := spell(file); got != sampleOps || file.failed != 1 {
					t.Errorf("%d failed, and %s", file.failed, got)
				}
			})
		}
	}
}

func TestLinesAreCountedAsAnEditorDoes(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		for _, text := range []string{sampleLog, sampleEDN, sampleJSON} {
			file := mustRead(t, strings.ReplaceAll("\n"+text, "\n", ending))
			if want := []uint32{2, 3, 4, 5, 7, 8, 9, 10}; !slices.Equal(file.lines, want) {
				t.Errorf("%s with %q: lines %v, want %v", file.Format, ending, file.lines, want)
			}
		}
	}
}

func TestEntriesCrossTheWindow(t *testing.T) {
	padding := strings.Repeat("x", maxEntry/3)
	for _, pair := range []string{
		`{"process": 0, "type": "invoke", "f": "read", "note": "` + padding + "\"}\r\n" + `{"process": 0, "type": "ok", "f": "read", "value": 1}` + "\r\n",
		padding + " 0 :invoke :read nil\r\n0 :ok :read 1\r\n",
	} {
		if file := mustRead(t, strings.Repeat(pair, 10)); len(file.registers[0].ops) != 10 || file.lines[19] != 20 {
			t.Errorf("%s: entries on lines %v", file.Format, file.lines)
		}
	}
}

func TestBadInputNamesTheLineAndTheCause(t *testing.T) {
	const (
		invoke = "0 :invoke :write 1\n"
		object = `{"process": 0, "type": "invoke", "f": "read"}` + "\n"
	)
	for _, c := range []struct{ text, want string }{
		{"", "no operations"},
		{"[]", "no operations"},
		{"; only a comment\n", "no operations"},
		{":nemesis :info :start nil\n", "no operations"},
		{"\n0,invoke,read,\n", "line 2: the file has no operations"},
		{"0 :ok :read 1\n", "line 1: process 0 completes a read that it did not invoke"},
		{invoke + "0 :invoke :read nil\n", "line 2: process 0 invokes an operation while its last one, from line 1"},
		{invoke + "0 :ok :read 1\n", "line 2: process 0 completes a read, but invoked a write on line 1"},
		{invoke + "0 :ok :write 2\n", "line 2: process 0's write of 1 from line 1 completes with another value, 2"},
		{invoke + "1 :invoke :append 2\n", "line 2: unknown operation :append"},
		{invoke + "0 :over :write 1\n", "line 2: unknown type :over"},
		{invoke + "0 ok write 1\n", "line 2: the line is cut off, or is not in the form"},
		{invoke + "1 :invoke :cas 2\n", "line 2: the value of a cas must be [expected new]"},
		{invoke + "1 :invoke :write 2\u00a0\n", `line 2: the value 2\u00a0 has an invisible character`},
		{invoke + "1 :invoke :write\n", "line 2: the write has no value"},
		{"0 :invoke :read nil\n0 :ok :read 1\x00\x00", "line 2: the line has a zero byte"},
		{"0 :invoke :read nil\n0 :ok :read ni", "line 2: the line is cut off"},
		{strings.TrimSuffix(windowsText("0 :invoke :read nil\n0 :ok :read 12"), "\x00"), "line 2: the line is cut off"},
		{object + `{"type": "ok", "f": "read"}`, "line 2: the entry has no process"},
		{object + `{"process": 0, "f": "read"}`, "line 2: the entry has no type"},
		{object + `{"process": 1, "type": "invoke"}`, "line 2: the entry has no f"},
		{object + `{"value": 1, "Value": 2}`, `line 2: the field value appears twice`},
		{object + `{"process": 0, "type": "ok", "f": "read", "value": one}`, "line 2: one is not a value"},
		{object + `{"process": 0, "type": "o` + "\n" + object, "line 2: the line is cut off"},
		{object + `{"process": 0,` + "\n" + object, "line 2: the entry is cut off"},
		{object + `"type": "ok", "f": "read"}` + "\n", "line 2: expected a map"},
		{strings.TrimSpace(object) + " -> 5\n", "line 1: there is more after the entry"},
		{`{"regspec": 2}`, "line 1: the file has format version 2"},
		{"{:value [1}", "line 1: found '}' where ']' is due"},
		{"{:value " + strings.Repeat("[", 1000), "line 1: values are nested deeper than the limit of 100"},
		{strings.Repeat("#_", 1000), "line 1: values are nested deeper"},
		{invoke + strings.Repeat("x", maxEntry+1), "line 2: the line is longer than the limit of 8 MiB"},
		{object + `{"value": "` + strings.Repeat("x", maxEntry), "line 2: the entry is longer than the limit of 8 MiB"},
		{zipped(sampleJSON)[:60], "the gzip data is damaged or cut off"},
		{zipped(invoke) + strings.Repeat(zipped(strings.Repeat(" ", 1<<20)+"\n"), 100), "more than the limit of 200 times its size"},
		{"PK\x03\x04", "compressed with zip"},
	} {
		if _, err := read(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q:\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestAHistoryPastTheMemoryLimitIsRefused(t *testing.T) {
	debug.FreeOSMemory()
	endless := io.MultiReader(strings.NewReader("process,type,f,value\n"), repeated("0,invoke,read,\n0,ok,read,1\n"))
	_, err := Reader{memory: memoryLimit(memoryInUse() + 8<<20)}.Read(endless)
	if err == nil || !strings.Contains(err.Error(), "raise --max-memory") {
		t.Errorf("got %v", err)
	}
}

// repeated is a text without end.
type repeated string

func (r repeated) Read(p []byte) (n int, _ error) {
	for len(p)-n >= len(r) {
		n += copy(p[n:], r)
	}
	return n + copy(p[n:], strings.Repeat("\n", len(p)-n)), nil
}

func TestEveryCutOfTheLastLineIsRefused(t *testing.T) {
	for format, text := range samples {
		text = strings.TrimSpace(text)
		whole := len(text)
		if strings.Contains(format, "SV") {
			whole-- // an empty last cell is a nil
		}
		for end := strings.LastIndexByte(text, '\n') + 2; end < whole; end++ {
			if _, err := read(text[:end]); err == nil || !strings.HasPrefix(err.Error(), "line ") {
				t.Errorf("%s ending in %q: %v", format, text[max(0, end-30):end], err)
			}
		}
	}
}

func TestNotesSayWhatTheVerdictRestsOn(t *testing.T) {
	for text, want := range map[string]string{
		sampleLog + "INFO jepsen.core - Analyzing\n{:valid? true,\n :model nil}\n":                  "skipped 3 lines without an operation, starting with line 10",
		oneByOne("write 1", "write 2") + strings.ReplaceAll(oneByOne("read 1", "read 2"), "0", "3"): "come in one block",
		"x 0 :invoke :read nil\ny 1 :invoke :read nil\n":                                            "the text before the entries varies",
		"0 :invoke :write 1\n": "no read finished",
		"{:process 0 :type :invoke :f :read :node 1 :shard 2}{:process 0 :type :ok :f :read :value 1}": "not read: node, shard",
		sampleLog + "-1 :info :kill nil\n":                       "took 1 line for the nemesis's",
		"op,value,start,end,error\nget,,1,2,\nput,1,3,4,EOF\n":   "took 1 operation with an error",
		sampleEDN + "{:process 0 :type :invoke :f :read :key 1}": "without a key are judged as one more register",
	} {
		if notes := mustRead(t, text).Notes; !strings.Contains(strings.Join(notes, "\n"), want) {
			t.Errorf("got %q, want %q", notes, want)
		}
	}
}

func TestValuesAreEqualWhenTheyMeanTheSame(t *testing.T) {
	classes := [][]string{
		{"1", "1.0", "+1", "1e0", "1N", "2/2"}, {`"1"`}, {"0.5", "1/2"}, {"0", "-0.0"},
		{"31", "0x1F", "0X1f", "0x1FN", "2r11111", "36rV", "31M", "3.1E1", "62/2"}, {"-31", "-0x1F", "-16r1f"}, {"##Inf", "Infinity"},
		{"9007199254740992"}, {"9007199254740993"},
		{"nil", "null"}, {`"nil"`}, {":a"}, {`"a"`, `"\u0061"`}, {`"A"`},
		{`"😀"`, `"\ud83d\ude00"`}, {`"\ud83d"`}, {`"\ud83e"`}, {"\"\xe9\""}, {"\"\xe8\""},
		{"[1 2]", "[1, 2]", "(1 2)"}, {"[2 1]"}, {"#{1 2}", "#{2 1}"},
		{`{"a": 1, "b": 2}`, `{"b" 2 "a" 1}`}, {`#uuid "a"`},
	}
	classOf := map[Value]int{}
	for i, spellings := range classes {
		for k, text := range spellings {
			value, err := ParseValue(text)
			if class, seen := classOf[value]; err != nil || seen != (k > 0) || seen && class != i {
				t.Errorf("%s is read as %s, %v", text, value, err)
			}
			classOf[value] = i
		}
	}
	for _, text := range []string{"", "word", "1 2", "[1", `"\q"`, "1/0", "0x", "2r2"} {
		if value, err := ParseValue(text); err == nil {
			t.Errorf("%s is read as %s", text, value)
		}
	}
}

func TestAWrittenRunIsReadBack(t *testing.T) {
	var out strings.Builder
	writer, reader := model.Client(0), model.Client(1)
	err := Write(&out, []model.Event{
		model.Invoked{Client: writer, Kind: model.Write, Value: 1},
		model.Invoked{Client: reader, Kind: model.Read},
		model.Returned{Client: reader, Kind: model.Read, Value: model.Initial},
		model.Returned{Client: writer, Kind: model.Write, Value: 1},
	})
	if got := spell(mustRead(t, out.String())); err != nil || got != "1 write(1) 0-3, 2 read of nil 1-2" {
		t.Error(err, got)
	}
}

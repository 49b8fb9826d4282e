package history

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/regspec/regspec/invariants"
)

func requirePrintable(t *testing.T, text string) {
	t.Helper()
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !strconv.IsPrint(r) }) {
		t.Fatalf("not printable: %q", text)
	}
}

// fuzzFiles checks that any bytes give a printable error or a printable report
// on well-formed operations, with any --order and --keys.
func fuzzFiles(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), uint8(0))
	}
	f.Fuzz(checkAnyFile)
}

func checkAnyFile(t *testing.T, data []byte, modes uint8) {
	file, err := Reader{order: orderMode(modes % 3), keys: keyMode(modes / 3 % 4)}.Read(bytes.NewReader(data))
	if err != nil {
		requirePrintable(t, err.Error())
		return
	}
	for _, register := range file.registers {
		for _, op := range register.ops {
			if op.Call < 0 || op.Return <= op.Call || op.Value == absent && op.Return != invariants.Unfinished {
				t.Fatalf("malformed: %#v", op)
			}
		}
	}
	report, err := file.Judge("", Options{Eventually: true, Timeout: time.Second})
	if err != nil {
		requirePrintable(t, err.Error())
		return
	}
	requirePrintable(t, report.Text())
	if err := WritePage(io.Discard, []Report{report}); err != nil {
		t.Fatal(err)
	}
}

func FuzzLog(f *testing.F) {
	fuzzFiles(f, sampleLog, samples["log with a prefix"], inversion, "0 :invoke :read [1 nil]\n0 :ok :read [1 \"a\"]")
}

func FuzzEDN(f *testing.F) {
	fuzzFiles(f, samples["EDN list"], samples["EDN records"], sequential("a write #{1 2.5}", `b read #t {\a ##Inf}`))
}

func FuzzJSON(f *testing.F) { fuzzFiles(f, sampleJSON, samples["JSON array"]) }

func FuzzTable(f *testing.F) {
	fuzzFiles(f, sampleTable, samples["TSV"], "Title\nclient;op;key;value;call;return\n0;cas;a;1->2;1,5;2\n1;get;a;;2;\n")
}

// everyShape lists the files that the tests of order, keys and names read.
func everyShape() (texts []string) {
	for _, cases := range []map[string]reading{orders, keyings, shapes, tables} {
		for _, name := range slices.Sorted(maps.Keys(cases)) {
			texts = append(texts, cases[name].text)
		}
	}
	return texts
}

func FuzzShapes(f *testing.F) { fuzzFiles(f, everyShape()...) }

var splices = flag.Int("splices", 1000, "how many files TestSplicedFiles reads")

// Pieces of good files, put together wrongly, reach further than random bytes.
func TestSplicedFiles(t *testing.T) {
	rng, texts := rand.New(rand.NewPCG(12, 13)), everyShape()
	token := regexp.MustCompile(`(?s)[\w.-]+|.`)
	var data string
	defer func() {
		if p := recover(); p != nil || t.Failed() {
			t.Fatalf("%v in %q\n%s", p, data, debug.Stack())
		}
	}()
	for range *splices {
		tokens := token.FindAllString(texts[rng.IntN(len(texts))], -1)
		for range 1 + rng.IntN(3) {
			other := token.FindAllString(texts[rng.IntN(len(texts))], -1)
			at, from := rng.IntN(len(tokens)+1), rng.IntN(len(other))
			tokens = slices.Replace(tokens, at, min(at+rng.IntN(3), len(tokens)), other[from:min(from+rng.IntN(3), len(other))]...)
		}
		if rng.IntN(4) == 0 {
			tokens = tokens[:rng.IntN(len(tokens)+1)]
		}
		data = strings.Join(tokens, "")
		checkAnyFile(t, []byte(data), uint8(rng.IntN(2)*rng.IntN(12)))
	}
}

func FuzzEncodings(f *testing.F) {
	fuzzFiles(f, zipped(inversion), windowsText(inversion), byteOrderMark+inversion)
}

// FuzzValue holds the scanner to encoding/json: it accepts a JSON value, and
// reads it the same once that package has spelled it another way.
func FuzzValue(f *testing.F) {
	for _, seed := range []string{`{"b": [1.50, null], "a": "<\u00e9\n>"}`, `#{:a (1/2 \c)}`, `"\ud83d\ude00"`, "-1e3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := ParseValue(text)
		requirePrintable(t, fmt.Sprint(string(value), err))
		var decoded any
		if json.Unmarshal([]byte(text), &decoded) != nil || len(text) > maxNesting {
			return
		}
		if err != nil {
			t.Fatalf("%s is refused: %v", text, err)
		}
		// Numbers, repeated keys and bad UTF-8 lose detail in encoding/json.
		if s, ok := decoded.(string); ok && !strings.ContainsRune(s, utf8.RuneError) && value != Value(strconv.Quote(s)) {
			t.Fatalf("%s is read as %s", text, value)
		}
		var indented bytes.Buffer
		_ = json.Indent(&indented, []byte(text), "", "\t")
		var escaped bytes.Buffer
		json.HTMLEscape(&escaped, indented.Bytes())
		if again, err := ParseValue(escaped.String()); again != value {
			t.Fatalf("%s is read as %s, but %s as %s, %v", text, value, &escaped, again, err)
		}
	})
}

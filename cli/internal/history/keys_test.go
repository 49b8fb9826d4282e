package history

import (
	"fmt"
	"strings"
	"testing"
)

// oneByOne writes a log of operations that do not overlap, each given as
// "f argument => result", or as "f argument" if it completes with the same.
func oneByOne(ops ...string) string {
	var text strings.Builder
	for _, op := range ops {
		f, rest, _ := strings.Cut(op, " ")
		argument, result, differs := strings.Cut(rest, " => ")
		if !differs {
			result = argument
		}
		fmt.Fprintf(&text, "0 :invoke :%s %s\n0 :ok :%[1]s %[3]s\n", f, argument, result)
	}
	return text.String()
}

const (
	twoKeys  = "1: 0 write(5) 0-1, 0 read of 5 4-5; 2: 0 write(6) 2-3"
	keyTable = "process,type,f,key,value\n"
)

var keyings = map[string]reading{
	"independent":            {oneByOne("write [1 5]", "write [2 6]", "read [1 nil] => [1 5]"), "", twoKeys},
	"invoked with the key":   {oneByOne("write [1 5]", "write [2 6]", "read 1 => [1 5]"), "", twoKeys},
	"answered without it":    {oneByOne("write [1 5] => :ok", "write [2 6] => [2 \"OK\"]", "read [1 nil] => 5"), "", twoKeys},
	"invoked with nil":       {oneByOne("write [1 5]", "write [2 6]", "read nil => [1 5]"), "", "!use --keys pairs"},
	"that, as pairs":         {oneByOne("write [1 5]", "write [2 6]", "read nil => [1 5]"), "keys=pairs", twoKeys},
	"that, as one register":  {oneByOne("write [1 5]", "read [1 nil] => [1 5]"), "keys=none", "0 write([1 5]) 0-1, 0 read of [1 5] 2-3"},
	"either way":             {oneByOne("write [1 5]", "write [2 6]", "read nil => [2 6]"), "", "0 write([1 5]) 0-1, 0 write([2 6]) 2-3, 0 read of [2 6] 4-5"},
	"an unwritten key":       {oneByOne("write [1 5]", "read nil => [2 nil]"), "", "!use --keys pairs"},
	"a bare nil":             {oneByOne("write [1 5]", "write [2 6]", "read nil => nil"), "", "!use --keys pairs"},
	"one first element":      {oneByOne("write [1 5]", "read nil => nil"), "", "0 write([1 5]) 0-1, 0 read of nil 2-3"},
	"maps of one":            {oneByOne("write {1 5}", "write {2 6}", "read {1 nil} => {1 5}"), "", twoKeys},
	"named pairs":            {oneByOne("write {:key 1 :value 5}", "write {:key 2 :value 6}", "read {:key 1} => {:key 1 :value 5}"), "", twoKeys},
	"a cas of a map":         {oneByOne("cas {1 5}"), "", "!must be [expected new]"},
	"a register of pairs":    {oneByOne("write 3", "write [1 5]", "read nil => [1 5]"), "", "0 write(3) 0-1, 0 write([1 5]) 2-3, 0 read of [1 5] 4-5"},
	"some without":           {oneByOne("write 3", "read [1 nil] => [1 5]"), "", "!line 1: the value has no key in it, but that on line 3 has"},
	"another key answers":    {oneByOne("read [1 nil] => [2 6]"), "", "!answers for key 2"},
	"another key is written": {oneByOne("write [1 5] => [2 5]", "read [1 nil]"), "", "!answers for key 2"},
	"no reads":               {oneByOne("write [1 5]", "cas [1 [5 6]]"), "", "1: 0 write(5) 0-1, 0 cas(5, 6) 2-3"},
	"a cas of three":         {oneByOne("cas [:a nil 6]"), "", ":a: 0 cas(nil, 6) 0-1"},
	"a plain cas":            {oneByOne("cas [nil 6]"), "", "0 cas(nil, 6) 0-1"},
	"a cas of pairs":         {oneByOne("write [1 5]", "cas [[1 5] [2 6]]"), "", "0 write([1 5]) 0-1, 0 cas([1 5], [2 6]) 2-3"},
	"a keyed delete":         {oneByOne("delete 1", "read [1 nil]"), "", "1: 0 write(nil) 0-1, 0 read of nil 2-3"},

	"columns":             {oneByOne("write 1 5", "write 2 6", "read 1 nil => 1 5"), "", twoKeys},
	"columns, key alone":  {oneByOne("write 1 5", "write 2 6", "read 1 => 1 5"), "", twoKeys},
	"words":               {oneByOne("write x 1", "read nil => x 2"), "", "!line 1: the operation has several words"},
	"words as one value":  {oneByOne("write x 1", "read nil => x  2"), "keys=none", "0 write([x 1]) 0-1, 0 read of [x 2] 2-3"},
	"three words":         {oneByOne("write x 1 a", "read x nil => x 1 b"), "", "!--keys none"},
	"a word more":         {oneByOne("write 1", "read nil => 1 (3ms)"), "", "!line 3: the operation has several words"},
	"a comma":             {oneByOne("write 1,5", "read nil => 1,6"), "", "!several words"},
	"a semicolon":         {oneByOne("write a;b", "read nil => a;c"), "keys=none", `0 write(["a;b"]) 0-1, 0 read of ["a;c"] 2-3`},
	"a cas in words":      {oneByOne("cas 1 2"), "", "0 cas(1, 2) 0-1"},
	"Jepsen's errors":     {"0\t:invoke\t:write\t1\n0\t:info\t:write\t1\tit timed out [\n" + oneByOne("read nil => nil\t:not-found"), "", "0 write(1) 0-, 0 read of nil 2-3"},
	"octal in EDN":        {oneByOne("write 010", "write 008"), "", "0 write(8) 0-1, 0 write(008) 2-3"},
	"micro-operations":    {oneByOne("txn [[:w 1 5]]", "write [[:w 2 6]]", "txn [[:r 1 nil]] => [[:r 1 5]]"), "", twoKeys},
	"a bare one":          {oneByOne("txn [:write 1 5]", "write [:w 2 6]", "read nil => [[:r 1 5]]"), "", twoKeys},
	"one under a key":     {oneByOne("txn [3 [[:w :x 5]]]"), "", "[3 :x]: 0 write(5) 0-1"},
	"two of them":         {oneByOne("txn [[:w 1 5] [:r 2 nil]]"), "", "!Elle"},
	"two under write":     {oneByOne("write [[:w 1 5] [:w 2 6]]"), "", "!Elle"},
	"an append":           {oneByOne("txn [[:append 1 5]]"), "", "!Elle"},
	"none of them":        {oneByOne("txn []"), "", "!must be one micro-operation"},
	"a txn's other key":   {oneByOne("txn [[:r 1 nil]] => [[:r 2 5]]"), "", "!answers for key 2"},
	"a txn's other f":     {oneByOne("txn [[:r 1 nil]] => [[:w 1 5]]"), "", "!completes a write, but invoked a read"},
	"nested, but a value": {oneByOne("write [[1 2 3]]"), "", "0 write([[1 2 3]]) 0-1"},

	"two keys at once": {keyTable + "0,invoke,write,1,5\n0,invoke,write,2,6\n0,ok,write,1,\n0,ok,write,,\n", "", "1: 0 write(5) 0-2; 2: 0 write(6) 1-3"},
	"which of the two": {keyTable + "0,invoke,write,1,5\n0,invoke,write,2,6\n0,ok,write,,\n", "", "!has 2 operations open"},
	"key at the end":   {keyTable + "0,invoke,write,,5\n0,ok,write,1,5\n1,invoke,read,,\n", "", "1: 0 write(5) 0-1"},
	"key never given":  {keyTable + "0,invoke,write,,5\n1,invoke,read,,\n1,ok,read,1,5\n", "", "!line 2: the operation has no key"},
	"reads without":    {keyTable + "0,invoke,write,1,5\n0,ok,write,1,5\n1,invoke,read,,\n1,ok,read,,5\n", "", "!line 4: the operation has no key"},
	"field changes":    {keyTable + "0,invoke,read,1,\n0,ok,read,2,5\n", "", "!answers for key 2"},
	"key twice in cas": {keyTable + "0,invoke,cas,a,[a 1 2]\n", "", `"a": 0 cas(1, 2) 0-`},
	"pairs in a key":   {keyTable + "0,invoke,write,a,[1 2]\n", "", `"a": 0 write([1 2]) 0-`},
}

func TestKeys(t *testing.T) { checkReadings(t, keyings) }

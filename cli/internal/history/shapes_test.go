package history

import (
	"strings"
	"testing"
)

const (
	invokeRead = `{"process": 0, "type": "invoke", "f": "read"}` + "\n"
	okRead     = `{"process": 0, "type": "ok", "f": "read", "value": 1}` + "\n"
	oneRead    = "0 read of 1 0-1"
	rowHeader  = "client,op,value,call,return"
)

var shapes = map[string]reading{
	"usual names": {`{"thread": 0, "event": "call", "op": "SET", "val": 1} {"thread": 0, "event": "return", "result": "OK"}
		{"thread": 0, "event": "call", "op": "get"} {"thread": 0, "event": "return", "result": "ok"}`, "", `0 write(1) 0-1, 0 read of "ok" 2-3`},
	"type holds the operation": {`{"pid": 0, "type": "read", "phase": "start"} {"pid": 0, "type": "read", "phase": "end", "value": 1}`, "", oneRead},
	"op holds the type":        {`{"pid": 0, "op": "invoke", "kind": "read"} {"pid": 0, "op": "ok", "kind": "read", "value": 1}`, "", oneRead},
	"a status apart":           {`{"pid": 0, "type": "call", "f": "write", "value": 1} {"pid": 0, "type": "return", "status": "timeout"}`, "", "0 write(1) 0-"},
	"an unknown status":        {invokeRead + `{"process": 0, "type": "return", "status": 302}`, "", "!unknown status 302"},
	"own names": {`{"who": 0, "how": "go", "what": "peek"} {"who": 0, "how": "ok", "got": 1}`,
		"field=process=who field=type=how field=f=what field=value=got word=invoke=go word=read=peek", oneRead},
	"namespaces":       {"{:op/process 0 :op/type :invoke :op/f :read} {:op/process 0 :op/type :ok :op/f :read :op/value 1}", "", oneRead},
	"process first":    {`{"node": 1, "process": 0, "type": "invoke", "f": "read"}` + okRead, "", oneRead},
	"no value":         {invokeRead + `{"process": 0, "type": "ok", "f": "read"}`, "", "0 read of nil 0-1"},
	"value elsewhere":  {invokeRead + `{"process": 0, "type": "ok", "f": "read", "got": 1}`, "", "!--field output=got"},
	"that, named":      {invokeRead + `{"process": 0, "type": "ok", "f": "read", "got": 1}`, "field=output=got", oneRead},
	"two results":      {invokeRead + `{"process": 0, "type": "ok", "f": "read", "value": 1, "result": 2}`, "", "!both value and result"},
	"value and status": {invokeRead + `{"process": 0, "type": "ok", "f": "read", "value": 1, "result": "OK"}`, "", oneRead},
	"value at the end": {"0 :invoke :write\n0 :ok :write 1\n", "", "0 write(1) 0-1"},
	"acknowledgements": {oneByOne(`write 1 => "OK"`, "write 2 => true", "cas [2 3] => :ok", "cas [2 4] => false", "delete nil => 1"),
		"", "0 write(1) 0-1, 0 write(2) 2-3, 0 cas(2, 3) 4-5, 0 write(nil) 8-9"},
	"a write says false": {oneByOne("write 1 => false"), "", "!completes with another value"},
	"a write of OK":      {oneByOne(`write "OK"`), "", `0 write("OK") 0-1`},
	"delete, initial":    {oneByOne("delete nil"), "initial=0", "!--deleted"},
	"delete, deleted":    {oneByOne("delete nil"), "initial=0 deleted=0", "0 write(0) 0-1"},
	"cas in two fields": {`{"pid": 0, "type": "invoke", "f": "cas", "from": 1, "to": 2} {"pid": 0, "type": "ok", "f": "cas", "from": 1, "to": 2}
		{"pid": 0, "type": "invoke", "f": "cas", "expected": 2, "value": 3} {"pid": 0, "type": "ok", "f": "cas", "expected": 2, "value": 3}
		{"pid": 0, "type": "invoke", "f": "cas", "value": {"old": 3, "new": 4}}`, "", "0 cas(1, 2) 0-1, 0 cas(2, 3) 2-3, 0 cas(3, 4) 4-"},

	"a client numbered -1": {strings.ReplaceAll(invokeRead+okRead, " 0", " -1"), "", "-1 read of 1 0-1"},
	"a nemesis's invoke":   {invokeRead + `{"process": -1, "type": "invoke", "f": "kill"}` + okRead, "", oneRead},
	"a nemesis, unnamed":   {invokeRead + `{"process": 5, "type": "info", "f": "kill"}` + okRead, "", oneRead},
	"a client's unknown f": {invokeRead + `{"process": 5, "type": "invoke", "f": "kill"}`, "", "!--word read=kill"},

	"other lines":        {"Run 1\n" + invokeRead + "node 2 restarted\n" + `{"level": "info", "msg": "hi"}` + "\n" + okRead + "PASS\n", "", oneRead},
	"a header map":       {`{"test": "etcd", "nodes": 3}` + "\n" + invokeRead + okRead, "", oneRead},
	"a declared start":   {`{"initial": 1}` + "\n" + invokeRead + okRead, "", "!with --initial"},
	"title and array":    {"Run [1]\n[\n" + invokeRead + "," + okRead + "]\n", "", oneRead},
	"prefixed noise":     {`INFO test {"nodes": 3}` + "\nINFO a " + invokeRead + "INFO {x=1}\nWARN b " + okRead, "", oneRead},
	"prefixed and cut":   {"INFO " + invokeRead + "INFO " + okRead[:30] + "\nINFO " + invokeRead, "", "!line 2"},
	"no colons":          {"Run 1\n0 invoke read nil\n-1 info kill\nINFO 0 ok read 1\n", "", oneRead},
	"no colons, unknown": {"0 invoke read nil\n1 invoke append 2\n", "", "!line 2"},
	"a title of names":   {`Test: "type" of run` + "\n" + invokeRead + okRead, "", oneRead},
	"a lost start":       {okRead[9:] + invokeRead, "", "!line 1: expected a map"},
	"log among maps":     {invokeRead + "0 :ok :read 1\n", "", "!line 2: expected a map"},
	"map among logs":     {"0 :invoke :read nil\n" + okRead, "", "!line 2: the line has a map"},
	"Jepsen's own log":   {"INFO Running test:\n{:concurrency 5,\n :nodes [1]}\nINFO 0 :invoke :read nil\nINFO 0 :ok :read 1\n{:valid? false,\n :op {:process 0, :type :ok, :f :read, :value 1}}\n", "", oneRead},
	"Python's maps":      {"{'process': 0, 'type': 'invoke', 'f': 'read'}\n", "", "!needs double quotes"},
	"a nested entry":     {`{"msg": "x", "op": ` + strings.TrimSpace(invokeRead) + "}\n" + `{"msg": "x", "op": ` + okRead + "}", "", oneRead},
	"a wrapper's start":  {`{"ops": [` + invokeRead + `], "initial": 0}`, "", "!with --initial"},
	"a wrapper's type":   {`{"type": "register", "id": 7, "ops": [` + invokeRead + "," + okRead + `]}`, "", oneRead},
	"two wrapped lists":  {`{"a": [` + invokeRead + `], "b": [` + invokeRead + "," + okRead + `]}`, "", "!--field history=NAME"},
	"one of the two":     {`{"a": [` + invokeRead + `], "b": [` + invokeRead + "," + okRead + `]}`, "field=history=b", oneRead},
	"a cut wrapper":      {`{"ops": [` + invokeRead + "," + okRead + `]`, "", "!cut off"},

	"Porcupine's own": {`[{"ClientId": 0, "Input": {"Op": 1, "Key": "a", "Value": "x"}, "Call": 1, "Output": {"Value": ""}, "Return": 2},
		{"ClientId": 1, "Input": {"Op": 0, "Key": "a", "Value": ""}, "Call": 3, "Output": {"Value": "x"}, "Return": 4}]`,
		"word=read=0 word=write=1", `"a": 0 write("x") 0-1, 1 read of "x" 2-3`},
	"input and output": {`{"op": "put", "input": {"a": 1}, "start": 1, "end": 2} {"op": "get", "output": {"a": 1}, "start": 3, "end": 4}`,
		"", `write({"a" 1}) 0-1, read of {"a" 1} 2-3`},
	"return beside end": {`{"op": "get", "return": 7, "start": 3, "end": 4}`, "", "read of 7 0-1"},
	"a logger's v":      {`{"v": 0, "op": "put", "value": 1, "start": 1, "end": 2} {"v": 0, "op": "get", "start": 3, "end": 4}`, "", "write(1) 0-1, read of nil 2-3"},
	"that, too late":    {`{"v": 0, "op": "get", "start": 3, "end": 4} {"v": 0, "op": "put", "value": 1, "start": 1, "end": 2}`, "", "!--field ignore=v"},
	"a duration":        {`{"op": "put", "value": 1, "start": 1, "latency": 2}`, "", "!--field return=NAME"},
}

func TestShapes(t *testing.T) { checkReadings(t, shapes) }

var tables = map[string]reading{
	"never returned": {rowHeader + "\n0,write,1,1,\n1,write,2,2,-1\n2,write,3,3,0\n3,read,,4,9223372036854775807\n4,read,1,5,6\n",
		"", "0 write(1) 0-, 1 write(2) 2-, 2 write(3) 4-, 3 read 6-, 4 read of 1 8-9"},
	"outcomes": {rowHeader + ",status\n0,write,1,1,2,timeout\n0,write,2,3,4,failed\n0,cas,1->2,5,6,false\n0,read,,7,8,not found\n",
		"", "0 write(1) 0-, 0 read of nil 6-7"},
	"an error":              {rowHeader + ",error\n0,write,1,1,2,EOF\n0,read,,3,4,EOF\n0,read,1,5,6,\n", "", "0 write(1) 0-, 0 read 2-, 0 read of 1 4-5"},
	"backwards":             {rowHeader + "\n0,write,1,5,2\n", "", "!line 2: the operation returns before"},
	"return is the result":  {"op,input,return,start,end\nget,,7,3,4\nput,7,0,1,2\n", "", "write(7) 0-1, read of 7 2-3"},
	"a second value column": {rowHeader + ",data\n0,write,1,1,2,junk\n0,read,,3,4,junk\n", "", "0 write(1) 0-1, 0 read of nil 2-3"},
	"a sheet's error":       {rowHeader + "\n0,read,#DIV/0!,1,2\n", "", "!spreadsheet's error"},
	"numbers":               {rowHeader + "\n0,write,0x1F,1,2\n0,read,３１,3,4\n", "", "0 write(31) 0-1, 0 read of 31 2-3"},
	"an unknown row":        {rowHeader + ",status\n0,append,1,1,2,timeout\n", "", "!unknown operation append"},
	"decimal commas":        {"client;op;value;call;return\n1;read;7;10,5;11\n0;write;7;9,25;10,25\n", "", writeFirst},
	"thousands":             {rowHeader + "\n1,read,7,\"1,000,000\",\"2,000,000\"\n0,write,7,9,99\n", "", writeFirst},
	"thousands or not":      {rowHeader + "\n1,read,7,999,\"1,250\"\n", "", "!in only one way"},
	"rounded":               {rowHeader + "\n1,read,7,1.7E+18,1.7E+18\n", "", "!lost digits"},
	"cells": {rowHeader + "\n0,write,007,1,2\n0,write,7.0,3,4\n0,write,\"a, \"\"b\"\"\",5,6\n0,read,NULL,7,8\n0,write,,9,10\n",
		"", `0 write("007") 0-1, 0 write(7) 2-3, 0 write("a, \"b\"") 4-5, 0 read of nil 6-7, 0 write(nil) 8-9`},
	"joined":         {"Client A,,\n" + rowHeader + "\n1,read,7,3,4\n,,,,\nClient B\ncall,return,client,op,value\n1,2,0,write,7\nTotal,2,,,\n", "", writeFirst},
	"Markdown":       {"| process | type | f | value |\n|---|---|---|---|\n| 0 | invoke | read | |\n| 0 | ok | read | 1 |\n", "", oneRead},
	"aligned":        {"process  type    f     value\n0        invoke  read\n0        ok      read  1\n", "", oneRead},
	"a headed log":   {"process type f value\n0 :invoke :cas [1 2]\n", "", "0 cas(1, 2) 0-"},
	"too many cells": {"process,type,f,value\n0,invoke,cas,[1,2]\n", "", "!line 2: the row has more cells"},
	"too few cells":  {"process,type,f,key,value\n0,invoke,read,a,\n0,ok,read,a\n", "", `"a": 0 read of nil 0-1`},
	"open quote":     {"process,type,f,value\n0,invoke,write,\"a\n", "", "!line 2: the row is cut off"},
	"two separators": {"process,type,f,value\n0,invoke,read,\n0;ok;read;1\n", "", "!line 3"},
	"a column twice": {"process,type,f,value,Value\n", "", "!appears twice"},
}

func TestTables(t *testing.T) { checkReadings(t, tables) }

func TestAWrapperMayBeLongerThanAnEntry(t *testing.T) {
	pair := strings.Replace(invokeRead, "}", `, "note": "`+strings.Repeat("x", 1<<16)+`"}`, 1) + "," + okRead
	text := `{"history": [` + strings.Repeat(pair+",", 149) + pair + "]}"
	if file := mustRead(t, text); len(text) <= maxEntry || len(file.registers[0].ops) != 150 {
		t.Errorf("%d operations in %d bytes", len(file.registers[0].ops), len(text))
	}
}

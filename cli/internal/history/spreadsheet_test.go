package history

import (
	"strings"
	"testing"
)

const (
	fiveColumns   = "client,op,value,call,return\n"
	writeThenRead = "0 write(1) 0-1, 1 read of 1 2-3"
)

func TestCellsThatCouldMeanTwoThings(t *testing.T) {
	times := func(cells ...string) string {
		return "client;op;value;call;return\n0;put;1;" + cells[0] + ";" + cells[1] + "\n1;get;1;" + cells[2] + ";" + cells[3] + "\n"
	}
	keyed := func(rows ...string) string { return withColumn("key", rows...) }
	checkReadings(t, map[string]reading{
		"thousands or decimals":  {times("100", "200", "1.100", "1.200"), "", "!may mark thousands or decimals"},
		"beside millions":        {times("900.000", "950.000", "1.100.000", "1.200.000"), "", "!may mark thousands or decimals"},
		"decimals throughout":    {times("1.100", "1.200", "2.100", "12.200"), "", writeThenRead},
		"surely decimals":        {times("0.500", "1", "1.100", "1.200"), "", writeThenRead},
		"keys of one number":     {keyed("0,put,1,1.1", "1,get,,1.10"), "", "!1.1 and 1.10 are the same number"},
		"decimal keys":           {keyed("0,put,1,1.1", "1,get,1,1.1"), "", "1.1: " + writeThenRead},
		"a key for each group":   {keyed("0,put,1,a", "1,get,1,", "0,put,2,", "1,get,2,"), "", "!has no key"},
		"one more register":      {keyed("0,put,1,a", "0,put,1,", "1,get,1,"), "", `"a": 0 write(1) 0-1; 0 write(1) 2-3, 1 read of 1 4-5`},
		"a row commented out":    {fiveColumns + "# 2,get,5,1,2\n0,put,1,1,2\n#2,get,5,1,2\n1,get,1,3,4\n", "", writeThenRead},
		"a key with a hash":      {"key," + fiveColumns + "a,0,put,1,1,2\n#b,1,get,1,3,4\n", "", `"a": 0 write(1) 0-1; "#b": 1 read of 1 2-3`},
		"numbered clients":       {fiveColumns + "#0,put,1,1,2\n#1,get,1,3,4\n", "", "#0 write(1) 0-1, #1 read of 1 2-3"},
		"R's and pandas' blanks": {fiveColumns + "1,get,NA,1,2\n1,get,<NA>,3,4\n0,put,1,5,NaT\n", "", "1 read of nil 0-1, 1 read of nil 2-3, 0 write(1) 4-"},
	})
	if _, err := read(fiveColumns + "0,put,1,1,soon\n"); err == nil || strings.Contains(err.Error(), "--order lines") {
		t.Errorf("got %v, want a refusal that does not offer to drop the intervals", err)
	}
}

func TestHowTablesSayThatACallTimedOut(t *testing.T) {
	const unsure = "0 write(1) 0-1, 0 write(2) 2-"
	two := func(column, good, bad string) string { return withColumn(column, "0,put,1,"+good, "0,put,2,"+bad) }
	checkReadings(t, map[string]reading{
		"a negative code":  {two("rc", "0", "-1"), "", "!may not have succeeded"},
		"gRPC":             {two("grpc_code", "OK", "DeadlineExceeded"), "", "!may not have succeeded"},
		"HTTP":             {two("http", "200", "503"), "", "!may not have succeeded"},
		"a sentence":       {two("reason", "", "Request timed out"), "", "!--field error=reason"},
		"as advised":       {two("reason", "", "Request timed out"), "field=error=reason", unsure},
		"another sentence": {two("reason", "", "second try"), "", "0 write(1) 0-1, 0 write(2) 2-3"},
		"a negative count": {two("skew", "0", "-1"), "", "0 write(1) 0-1, 0 write(2) 2-3"},
		"HTTP, as advised": {two("http", "200", "503"), "field=status=http", unsure},
		"gRPC's status":    {two("status", "OK", "DEADLINE_EXCEEDED"), "", unsure},
		"a flag":           {two("success", "1", "0"), "", unsure},
		"a bare number":    {two("status", "1", "0"), "", "!--word info=1"},
	})
}

func TestACoarseClock(t *testing.T) {
	inTwoFields := stamped(jsonForm+`"time_sec": 7, "time_nsec": $S}`, "30", "40", "10", "20")
	checkReadings(t, map[string]reading{
		"with its fraction apart": {inTwoFields, "", "!time_nsec may be the fraction of time_sec"},
		"and that ignored":        {inTwoFields, "field=ignore=time_nsec", readFirst},
	})
	for stamps, noted := range map[string]bool{"1 1 1 1": true, "1 2 2 3": true, "1 1 2 2": false} {
		notes := strings.Join(mustRead(t, stamped(jsonTime, strings.Fields(stamps)...)).Notes, "\n")
		if strings.Contains(notes, "if these are joined logs") != noted {
			t.Errorf("with the times %s, the notes are %q", stamps, notes)
		}
	}
}

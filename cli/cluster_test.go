package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/proofs"
	"github.com/regspec/regspec/proofs/reference"
)

func TestPutGetAndStatus(t *testing.T) {
	t.Chdir(t.TempDir())
	registry := proofs.NewRegistry(reference.Paper())
	put := func(args, value string, status int, says string) {
		t.Helper()
		var out strings.Builder
		if got := cli.Main(registry, strings.Fields("put store "+args), strings.NewReader(value), &out, &out); got != status || !strings.Contains(out.String(), says) {
			t.Errorf("put %s: want status %d and %q, got status %d: %s", args, status, says, got, &out)
		}
	}
	expect(t, "cluster new reference/abd clients=2 --dir store", 0, "writers  c1 c2")
	if info, err := os.Stat(filepath.Join("store", "s1", "key.pem")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the private key is %v, %v", info, err)
	}
	put("early --timeout 50ms", "v", 3, "no answer from s1, s2, s3. The write may still take effect")
	expect(t, "cluster status store", 0, "0 of 3 servers answer")

	cluster, err := live.Open("store", registry)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"s1", "s3"} {
		server, err := cluster.Serve(name, live.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer server.Close()
	}
	expect(t, "serve store s1", 2, "another process is using it")
	const value = "\x00\xff\r\nno newline at the end"
	put("k --as c2", value, 0, "")
	put("k --as c2", strings.Repeat("x", live.MaxValue+1), 2, "at most 16 MiB")
	if got := regspec("get store k --as c2"); got != (output{0, value, ""}) {
		t.Errorf("get gives %#v", got)
	}
	if got := regspec("get store other --as c2"); got.status != 4 || got.stdout != "" || !strings.Contains(got.stderr, `"other" was never written`) {
		t.Errorf("a key never written gives %#v", got)
	}
	servers := decode[struct{ Servers []live.ServerStatus }](t, "cluster status store --timeout 1m", 0).Servers
	if !servers[0].Up || servers[1].Up || servers[2].Bytes != int64(len(value)) {
		t.Errorf("the status is %+v", servers)
	}

	for args, says := range map[string]string{
		"cluster new reference/abd":                            "needs --dir",
		"cluster new reference/abd --dir store":                "is not empty",
		"cluster new reference/abd --dir b --reading printed":  "unknown flag",
		"cluster new reference/abd n=2 f=1 --dir b":            "would not be safe",
		"cluster new reference/abd --dir b --hosts 127.0.0.1:": "needs 3 hosts",
		"serve store":                          "such as s1, or all",
		"serve store s4":                       "s4",
		"serve store all --listen 127.0.0.1:0": "for one server",
		"get nowhere k":                        "no cluster's folder",
		"get store k --as s1":                  "s1",
		"get store k --timeout 0":              "must be positive",
	} {
		expect(t, args, 2, says)
	}
}

func wantPut(t *testing.T, value string, status int, says string, args ...string) {
	t.Helper()
	var out strings.Builder
	got := cli.Main(proofs.NewRegistry(reference.Paper()), append([]string{"put"}, args...), strings.NewReader(value), &out, &out)
	if got != status || !strings.Contains(out.String(), says) {
		t.Errorf("put %q: want status %d and %q, got status %d: %s", args, status, says, got, &out)
	}
}

func TestAPutThatTimedOutSaysHowToSettleIt(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "cluster new reference/abd clients=W,W,R --dir apart", 0, "")
	wantPut(t, "v", 3, "regspec put --as c1 -- apart '-a b' < VALUE", "--timeout", "50ms", "--", "apart", "-a b")

	expect(t, "cluster new reference/abd clients=2 --dir store", 0, "")
	wantPut(t, "old", 3, "regspec get store k --as c2\n", "store", "k", "--as", "c2", "--timeout", "1s")
	cluster, err := live.Open("store", proofs.NewRegistry(reference.Paper()))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range cluster.Servers() {
		server, err := cluster.Serve(name, live.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer server.Close()
	}
	expect(t, "get store k --as c2", 0, "old")
	wantPut(t, "new", 0, "", "store", "k", "--as", "c1")
	wantPut(t, "v", 0, "", "store", "other", "--as", "c2")
	expect(t, "get store k --as c2", 0, "new")
}

func TestDamageNamesAWayOn(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, "cluster new reference/abd clients=2 --dir store", 0, "")
	for _, name := range []string{"s2", "c1"} {
		if err := os.Truncate(filepath.Join("store", name, "store.db"), 2*int64(os.Getpagesize())); err != nil {
			t.Fatal(err)
		}
	}
	expect(t, "serve store all", 2, "to run the others: regspec serve store s1 s3")
	expect(t, "get store k", 2, "try --as c2")
	if err := os.WriteFile(filepath.Join("store", "cluster.json"), []byte(`{"format":"1"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	expect(t, "get store k", 2, `"format"`)
	if got := regspec("get store k"); strings.Contains(got.stderr, "unmarshal") {
		t.Errorf("a format in quotes gives %s", got.stderr)
	}
}

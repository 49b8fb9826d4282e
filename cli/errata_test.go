package cli_test

import (
	"flag"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/cli/internal/report"
	"github.com/regspec/regspec/proofs/all"
)

var update = flag.Bool("update", false, "write the generated files in docs afresh")

func TestErrataPage(t *testing.T) {
	const path = "../docs/errata.md"
	want, err := report.ErrataPage(all.Registry())
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(got), want); diff != "" {
		t.Errorf("docs/errata.md is stale: run go test ./cli -run TestErrataPage -update\n(-page +registry)\n%s", diff)
	}
}

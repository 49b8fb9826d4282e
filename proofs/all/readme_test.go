package all

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/regspec/regspec/cli"
	"github.com/regspec/regspec/proofs"
)

func TestReadmeShowsRealOutput(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, block, _ := strings.Cut(string(readme), "\n$ regspec ")
	block, _, _ = strings.Cut(block, "```")
	command, shown, _ := strings.Cut(block, "\n")
	var out strings.Builder
	if status := cli.Main(Registry(), strings.Fields(command), nil, &out, &out); status != 1 {
		t.Fatalf("regspec %s has status %d:\n%s", command, status, &out)
	}
	rest := out.String()
	for line := range strings.Lines(strings.ReplaceAll(shown, "…\n", "")) {
		var found bool
		if _, rest, found = strings.Cut(rest, line); !found {
			t.Fatalf("regspec %s does not print %q there", command, line)
		}
	}
}

func TestReadmeCountsTheErrata(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, paper := range Registry().Papers {
		kinds := map[proofs.Kind]int{}
		for _, e := range paper.Errata {
			kinds[e.Kind]++
		}
		lesser := kinds[proofs.Ambiguity] + kinds[proofs.Typo] + kinds[proofs.Statement]
		_, row, listed := strings.Cut(string(readme), "| [`"+paper.Key+"`]")
		row, _, _ = strings.Cut(row, "\n")
		if want := fmt.Sprintf("| %d | %d | %d |", len(paper.Claims), kinds[proofs.Flaw], lesser); len(paper.Errata) > 0 && (!listed || !strings.HasSuffix(row, want)) {
			t.Errorf("the row of %s is %q, and should end in %q", paper.Key, row, want)
		}
	}
}

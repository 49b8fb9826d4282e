package all

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/regspec/regspec/proofs"
)

// numbered has the last number of each kind of statement in each paper.
var numbered = map[string]int{
	"coded/claim": 21, "coded/corollary": 4, "coded/lemma": 13, "coded/theorem": 6,
	"mobile/corollary": 3, "mobile/lemma": 11, "mobile/theorem": 6,
	"space/claim": 1, "space/corollary": 7, "space/invariant": 1, "space/lemma": 21, "space/observation": 6, "space/theorem": 2,
	"stabilizing/lemma": 18, "stabilizing/theorem": 4,
}

func TestEveryNumberedClaimIsRegistered(t *testing.T) {
	want := []string{
		"multiwriter/theorem-5.1", "multiwriter/theorem-5.2", "multiwriter/lemma-5.3", "multiwriter/lemma-5.4",
		"multiwriter/lemma-5.5", "multiwriter/theorem-5.6", "multiwriter/theorem-5.7", "multiwriter/theorem-5.8", "stabilizing/claim-c",
	}
	for kind, last := range numbered {
		for number := range last {
			want = append(want, fmt.Sprint(kind, "-", number+1))
		}
	}
	var got []string
	for _, claim := range Registry().Claims() {
		got = append(got, claim.ID)
	}
	slices.Sort(want)
	slices.Sort(got)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-the papers +the registry):\n%s", diff)
	}
}

func TestEveryFlawRecordsTheAuthorsBestDefence(t *testing.T) {
	for _, e := range Registry().Errata() {
		if e.Kind == proofs.Flaw && e.Defence == "" {
			t.Errorf("%s has no defence", e.ID)
		}
	}
}

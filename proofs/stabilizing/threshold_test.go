package stabilizing

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Each line has the paper's expression first, and then a repair's.
func TestThresholdsAreReadAtTheirLines(t *testing.T) {
	want := map[string]map[string][]string{
		regular:     {"2": {"n-t"}, "3": {"4t+1"}, "11": {"n-t"}, "12": {"2t+1"}, "14": {"2t+1"}},
		regularSync: {"2.M": {"n"}, "3.M": {"t+1", "2t+1"}, "11.M": {"n"}, "12.M": {"t+1"}, "14.M": {"t+1"}},
		atomic:      {"2": {"n-t"}, "3": {"4t+1"}, "N3": {"n-t", "2t+1"}, "N4": {"2t+1"}, "11": {"n-t"}, "12": {"2t+1", "4t+1"}, "14": {"2t+1"}},
		atomicSync:  {"2": {"n"}, "3": {"t+1", "2t+1"}, "N3": {"n", "t+1"}, "N4": {"t+1"}, "11": {"n"}, "12": {"t+1", "2t+1"}, "14": {"t+1"}},
	}
	if diff := cmp.Diff(want, expressions()); diff != "" {
		t.Errorf("the thresholds differ (-want +source):\n%s", diff)
	}
}

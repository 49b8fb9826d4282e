package explore

import (
	"context"
	"testing"

	"github.com/regspec/regspec/explore/internal/bfs"
	"github.com/regspec/regspec/model"
)

// The tests' systems are small, and must reach the parallel code too.
func init() { bfs.SequentialStates = 0 }

// SearchUnchecked is [Search] without its comparison with plain runs.
func SearchUnchecked(ctx context.Context, sys *model.System, options Options) (*Result, error) {
	return supervise(ctx, sys, nil, options, newStrategy(sys, options).search)
}

// TakeRunsFromSets has every search behave as a large one does, until the test ends.
func TakeRunsFromSets(t *testing.T) {
	t.Helper()
	before := statesForShortest
	statesForShortest = 1
	t.Cleanup(func() { statesForShortest = before })
}

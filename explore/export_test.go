package explore

import (
	"context"

	"github.com/regspec/regspec/explore/internal/bfs"
	"github.com/regspec/regspec/model"
)

// The tests' systems are small, and must reach the parallel code too.
func init() { bfs.SequentialStates = 0 }

// SearchUnchecked is [Search] without its comparison with plain runs.
func SearchUnchecked(ctx context.Context, sys *model.System, options Options) (*Result, error) {
	return supervise(ctx, sys, nil, options, newStrategy(sys, options).search)
}

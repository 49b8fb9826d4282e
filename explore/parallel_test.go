package explore

import "github.com/regspec/regspec/explore/internal/bfs"

// The tests' systems are small, and must reach the parallel code too.
func init() { bfs.SequentialStates = 0 }

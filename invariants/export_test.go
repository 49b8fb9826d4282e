package invariants

import "testing"

// CutEverywhere makes the search cut wherever it can, for the rest of a test.
func CutEverywhere(t *testing.T) {
	usual := shortestPiece
	shortestPiece = 1
	t.Cleanup(func() { shortestPiece = usual })
}

// Search runs the general search alone. It also counts the pieces, and the
// operations in them.
func Search(h History[int]) (result Result, pieces, kept int) {
	b := budget{memory: 1 << 30}
	for _, p := range h.cut(beginning, b) {
		pieces, kept = pieces+1, kept+len(p.ops)
	}
	return h.linearize(beginning, b), pieces, kept
}

// JudgeForgetting judges every level, with the matching keeping so many writes.
func JudgeForgetting(h History[int], recent int) []Result {
	defer func(usual int) { recentWrites = usual }(recentWrites)
	recentWrites = recent
	return h.JudgeWithin(Limits{}, Levels()...)
}

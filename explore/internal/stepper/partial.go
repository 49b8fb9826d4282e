package stepper

import (
	"github.com/regspec/regspec/explore/internal/audit"
	"github.com/regspec/regspec/explore/internal/memos"
)

// unbound ends code that reads a variable which has no value yet.
type unbound struct{}

// Resolve returns the leaf of an action in a vector that may have [memos.Unbound]
// variables, and appends those that it reads. If it comes to an unbound one,
// that is the last, and the leaf is Unknown.
func (x *Expander) Resolve(m memos.Memo, ids []uint32, doing audit.Subject, read []int32) (memos.Ref, []int32) {
	before := len(read)
	for range 2 {
		leaf, all := memos.Walk(x.Words, m, ids, read)
		if leaf != memos.Unknown || len(all) > before && ids[all[len(all)-1]] == memos.Unbound {
			return leaf, all
		}
		x.Words = x.Space.Memos.Newest()
	}
	copy(x.ids, ids)
	x.doing = doing
	_, act := x.Space.Memos.Current(m)
	leaf := x.run(m, act)
	if x.metUnbound {
		leaf, x.metUnbound = memos.Unknown, false
	}
	return leaf, append(read, x.read...)
}

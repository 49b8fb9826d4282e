package coded

import (
	"github.com/regspec/regspec/model"
	spec "github.com/regspec/regspec/spec/coded"
)

// gossipFinalizes is what section 3.2.3 says Algorithm 1's gossip is for. Atomicity
// and liveness do not need it, since a reader finalizes its own tag.
const gossipFinalizes = "gossip-finalizes"

// watchDiffusion looks for a run in which a finalize request reaches one server only, and
// gossip finalizes its tag at the rest: at one with a share, and at one that missed the pre-write.
func (in instance) watchDiffusion() {
	asked := perNode[bool](in, "asked to finalize", in.Servers())
	on(in, func(step *model.Step, e spec.Served) {
		if e.Request.Phase == spec.Fin {
			asked(e.Server).Set(step, true)
		}
	})
	in.Sometimes(gossipFinalizes, func(step *model.Step) bool {
		t, withShare, withNone := in.highestStored(step), 0, 0
		for _, j := range in.Servers() {
			switch r, _ := in.Store(step, j).Find(t); {
			case asked(j).Get(step):
			case r.Word != "":
				withShare++
			default:
				withNone++
			}
		}
		return withShare > 0 && withNone > 0 && withShare+withNone == in.Config.N-1 && in.holders(step, t, spec.Fin) == in.Config.N
	})
}

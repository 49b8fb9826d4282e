package stabilizing

import (
	"fmt"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

const deliversOnce = "delivers-once"

func dataLinkProtocol() proofs.Protocol {
	return proofs.Protocol{
		Name: dataLink, Summary: "the stabilizing data link under ss-broadcast",
		Params: []proofs.Param{
			proofs.Int("cap", "most packets in transit, there and back together", 3, 1, 8),
			proofs.Derived("acks", "packets that end a phase", "cap+1", func(s *proofs.Setup) int { return s.Int("cap") + 1 }, 1, 16),
			proofs.Choice("order", "whether packets may overtake each other", "fifo", "any"),
		},
		Properties: []string{deliversOnce, terminates}, Arbitrary: true, Build: buildDataLink,
	}
}

func buildDataLink(setup *proofs.Setup) (*model.System, error) {
	config := spec.DataLink{Capacity: setup.Int("cap"), Acks: setup.Int("acks"), Unordered: setup.Text("order") == "any", Arbitrary: setup.Arbitrary}
	if config.Unordered {
		setup.Outside("that links are FIFO")
	}
	if config.Acks <= config.Capacity {
		setup.Outside("that a phase takes cap+1 packets")
	}
	sys := spec.NewDataLink(config)
	watchDeliveries(sys)
	return sys, nil
}

// transfer is the message being sent, if any.
type transfer struct {
	message   model.Maybe[model.Value]
	delivered bool
}

// watchDeliveries declares what ss-broadcast needs of one link. Delivering each
// message exactly once while it is being sent, and nothing else but what the
// link held at the start, gives all its properties but termination.
func watchDeliveries(sys *model.System) {
	current, ends := model.NewQuietVar(sys, "transfer", transfer{}), sys.Milestone("a send returns")
	once := sys.Assertion(deliversOnce).With(ends)
	model.On(sys, func(step *model.Step, e spec.Carried) {
		switch t := current.Get(step); {
		case e.Stage == spec.Begun:
			current.Set(step, transfer{message: model.Some(e.Message)})
		case e.Stage == spec.Ended:
			if ends.Reach(step); !t.delivered {
				once.Fail(step, fmt.Sprintf("%v before the server has delivered it", e))
			}
			current.Set(step, transfer{})
		case e.Stale:
		case t.delivered || t.message != model.Some(e.Message):
			once.Fail(step, fmt.Sprintf("%v twice, or out of turn", e))
		default:
			current.Set(step, transfer{t.message, true})
		}
	})
	sys.Eventually(terminates, func(step *model.Step) error {
		if m := current.Get(step).message; m.Present {
			return fmt.Errorf("send(%v) never returns", m)
		}
		return nil
	}).With(ends)
}

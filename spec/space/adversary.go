//regspec:wiring

package space

import (
	"fmt"
	"slices"

	"github.com/regspec/regspec/model"
)

// trigger is a pending RMW, and the event of Ad letting its client trigger it.
type trigger struct{ client, object model.ID }

func (t trigger) String() string { return fmt.Sprintf("%v triggers its RMW on %v", t.client, t.object) }

// ad is the adversary of Definition 7.
type ad[O Holder] struct {
	Storage[O]
	ell int
	// pending has the RMWs in the order of their triggers.
	pending model.Var[[]trigger]
	// prepared has, for each client, the objects of its round that it has still to
	// trigger an RMW on. A trigger is an action of its own, which Ad schedules.
	prepared []model.Var[[]model.ID]
}

// AddAdversary makes Ad, with the parameter ℓ in bits, the only scheduler of a
// memory that was declared Scheduled. The run begins with an invocation by every
// client. The order in which clients then act is any that is fair.
func AddAdversary[O Holder](sys *model.System, storage Storage[O], ell int) {
	sys.Assume("the adversary Ad schedules every action")
	a := &ad[O]{Storage: storage, ell: ell, pending: model.NewVar[[]trigger](sys, "triggered", nil)}
	sys.Add(model.Rule{Name: "the writes begin", Fairness: model.WeaklyFair, Do: func(step *model.Step) {
		for _, session := range storage.Memory.Sessions() {
			storage.Memory.Invoke(step, session.Client())
		}
	}})
	sys.Add(model.Rule{Name: "Ad serves the longest pending RMW", Fairness: model.WeaklyFair, Do: a.serve})
	for _, session := range storage.Memory.Sessions() {
		client := session.Client()
		a.prepared = append(a.prepared, model.NewVar[[]model.ID](sys, "prepared", nil, client))
		sys.Add(model.Rule{Actor: client, Name: "acts", Fairness: model.StronglyFair, Do: func(step *model.Step) { a.act(step, client) }})
	}
	model.On(sys, func(step *model.Step, e model.Sent) {
		if !e.From.IsServer() {
			prepared := a.prepared[e.From.Index()]
			prepared.Set(step, append(slices.Clip(prepared.Get(step)), e.To))
		}
	})
}

// next returns the place of the longest pending RMW of a write in C⁻ on an object outside F, or -1.
func (a *ad[O]) next(step *model.Step) int {
	sessions := a.Memory.Sessions()
	return slices.IndexFunc(a.pending.Get(step), func(t trigger) bool {
		op, running := sessions[t.client.Index()].Running(step)
		return running && !a.full(step, t.object, a.ell) && a.light(step, op.Value, a.ell)
	})
}

// serve is the definition's first rule.
func (a *ad[O]) serve(step *model.Step) {
	at, pending := a.next(step), a.pending.Get(step)
	if at < 0 {
		step.Disable()
		return
	}
	a.pending.Set(step, slices.Concat(pending[:at], pending[at+1:]))
	a.Memory.Serve(step, pending[at].client, pending[at].object)
}

// act is its second rule.
func (a *ad[O]) act(step *model.Step, client model.ID) {
	prepared := a.prepared[client.Index()]
	objects := prepared.Get(step)
	switch {
	case len(objects) == 0 && !a.Memory.CanAct(step, client), a.next(step) >= 0:
		step.Disable()
	case len(objects) == 0:
		a.Memory.Act(step, client)
	default:
		t := trigger{client, objects[0]}
		model.Emit(step, t)
		prepared.Set(step, objects[1:])
		a.pending.Set(step, append(slices.Clip(a.pending.Get(step)), t))
	}
}

package stabilizing

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// syncWriter is p_w in Figure 5.
type syncWriter[V comparable] struct {
	client[V]
	v V
}

func (w *syncWriter[V]) Write(step *model.Step, v V) {
	n, _ := w.size()
	w.v = v
	step.At(fig5, 1)
	w.ssBroadcast(write(bare(v)))
	step.AtLabel(fig5, "2.M")
	w.waitOrTimeOut(n)
}

func (w *syncWriter[V]) AfterWait(step *model.Step, replies acks[V]) {
	_, t := w.size()
	step.AtLabel(fig5, "3.M")
	least := t + 1
	if w.config.SyncQuorum {
		least = 2*t + 1
	}
	if len(helpingVals(replies, least)) == 0 {
		step.At(fig5, 4)
		w.ssBroadcast(newHelpVal(bare(w.v)))
		return
	}
	w.AfterBroadcast(step)
}

func (w *syncWriter[V]) AfterBroadcast(step *model.Step) {
	step.At(fig5, 6)
	w.returns(w.v)
}

// syncReader is p_r in Figure 5.
type syncReader[V comparable] struct {
	client[V]
	newRead bool
}

func (r *syncReader[V]) Read(step *model.Step) {
	step.At(fig5, 7)
	r.newRead = true
	step.At(fig5, 8)
	r.loop(step)
}

func (r *syncReader[V]) loop(step *model.Step) {
	n, _ := r.size()
	step.At(fig5, 9)
	r.ssBroadcast(read[V](r.newRead))
	step.At(fig5, 10)
	r.newRead = false
	step.AtLabel(fig5, "11.M")
	r.waitOrTimeOut(n)
}

func (r *syncReader[V]) AfterWait(step *model.Step, replies acks[V]) {
	_, t := r.size()
	step.AtLabel(fig5, "12.M")
	if values := r.sameLastVal(replies, t+1); len(values) > 0 {
		step.At(fig5, 13)
		r.returns(model.Pick(step, values).V)
		return
	}
	step.AtLabel(fig5, "14.M")
	if values := helpingVals(replies, t+1); len(values) > 0 {
		step.At(fig5, 15)
		r.returns(model.Pick(step, values).V)
		model.Emit(step, Helped{})
		return
	}
	r.loop(step)
}

// syncServer is s_i in Figure 5. It returns its next state and its reply.
func syncServer[V comparable](step *model.Step, config *Config, s Server[V], m request[V]) (_ Server[V], reply ack[V]) {
	switch m.Kind {
	case wire.Write:
		step.At(fig5, 19)
		s.LastVal = m.Val
		step.At(fig5, 20)
		reply = answer(config, m, ackWrite(s.HelpingVal))
	case wire.NewHelpVal:
		step.At(fig5, 21)
		s.HelpingVal = model.Some(m.Val)
	case wire.Read:
		if step.At(fig5, 22); m.NewRead {
			s.HelpingVal = model.Maybe[Pair[V]]{}
			model.Emit(step, Reset{})
		}
		step.At(fig5, 23)
		reply = answer(config, m, ackRead(s.LastVal, s.HelpingVal))
	}
	return s, reply
}

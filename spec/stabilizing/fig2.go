package stabilizing

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// regularWriter is p_w in Figure 2.
type regularWriter[V comparable] struct {
	client[V]
	v V
}

func (w *regularWriter[V]) Write(step *model.Step, v V) {
	n, t := w.size()
	w.v = v
	step.At(fig2, 1)
	w.ssBroadcast(write(bare(v)))
	step.At(fig2, 2)
	w.wait(n - t)
}

func (w *regularWriter[V]) AfterWait(step *model.Step, replies acks[V]) {
	_, t := w.size()
	if step.At(fig2, 3); len(helpingVals(replies, 4*t+1)) == 0 {
		step.At(fig2, 4)
		w.ssBroadcast(newHelpVal(bare(w.v)))
		return
	}
	w.AfterBroadcast(step)
}

func (w *regularWriter[V]) AfterBroadcast(step *model.Step) {
	step.At(fig2, 6)
	w.returns(w.v)
}

// regularReader is p_r in Figure 2.
type regularReader[V comparable] struct {
	client[V]
	newRead bool
}

func (r *regularReader[V]) Read(step *model.Step) {
	step.At(fig2, 7)
	r.newRead = true
	step.At(fig2, 8)
	r.loop(step)
}

func (r *regularReader[V]) loop(step *model.Step) {
	n, t := r.size()
	step.At(fig2, 9)
	r.ssBroadcast(read[V](r.newRead))
	step.At(fig2, 10)
	r.newRead = false
	step.At(fig2, 11)
	r.wait(n - t)
}

func (r *regularReader[V]) AfterWait(step *model.Step, replies acks[V]) {
	_, t := r.size()
	step.At(fig2, 12)
	if values := r.sameLastVal(replies, 2*t+1); len(values) > 0 {
		step.At(fig2, 13)
		r.returns(model.Pick(step, values).V)
		return
	}
	step.At(fig2, 14)
	if values := helpingVals(replies, 2*t+1); len(values) > 0 {
		step.At(fig2, 15)
		r.returns(model.Pick(step, values).V)
		model.Emit(step, Helped{})
		return
	}
	r.loop(step)
}

// regularServer is s_i in Figure 2. It returns its next state and its reply.
func regularServer[V comparable](step *model.Step, config *Config, s Server[V], m request[V]) (_ Server[V], reply ack[V]) {
	switch m.Kind {
	case wire.Write:
		step.At(fig2, 19)
		s.LastVal = m.Val
		step.At(fig2, 20)
		reply = answer(config, m, ackWrite(s.HelpingVal))
	case wire.NewHelpVal:
		step.At(fig2, 21)
		s.HelpingVal = model.Some(m.Val)
	case wire.Read:
		if step.At(fig2, 22); m.NewRead {
			s.HelpingVal = model.Maybe[Pair[V]]{}
			model.Emit(step, Reset{})
		}
		step.At(fig2, 23)
		reply = answer(config, m, ackRead(s.LastVal, s.HelpingVal))
	}
	return s, reply
}

package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/stabilizing/internal/wire"
)

// After is the paper's x >cd y: x is less than half way round the clock from y.
func After(x, y, modulus int) bool {
	clockwise := (x - y + modulus) % modulus
	return x != y && clockwise < modulus-clockwise
}

// atomicWriter is p_w in Figure 3.
type atomicWriter[V comparable] struct {
	client[V]
	wsn int
	v   V
}

func (w *atomicWriter[V]) Write(step *model.Step, v V) {
	n, t := w.size()
	w.v = v
	step.AtLabel(fig3, "N1")
	w.wsn = (w.wsn + 1) % w.config.Modulus
	model.Emit(step, Numbered{w.wsn})
	step.AtLabel(fig3, "1M")
	w.ssBroadcast(write(Pair[V]{WSN: w.wsn, V: v}))
	step.At(fig3, 2)
	w.wait(n - t)
}

func (w *atomicWriter[V]) AfterWait(step *model.Step, replies acks[V]) {
	_, t := w.size()
	if step.At(fig3, 3); len(helpingVals(replies, 4*t+1)) == 0 {
		step.AtLabel(fig3, "4M")
		w.ssBroadcast(newHelpVal(Pair[V]{WSN: w.wsn, V: w.v}))
		return
	}
	w.AfterBroadcast(step)
}

func (w *atomicWriter[V]) AfterBroadcast(step *model.Step) {
	step.At(fig3, 6)
	w.returns(w.v)
}

// atomicReader is p_r in Figure 3.
type atomicReader[V comparable] struct {
	client[V]
	pwsn    int
	pv      V
	newRead bool
	// checking is set during the wait of line N3.
	checking bool
	// forgotten is set while the reader has no pair.
	forgotten bool
}

func (r *atomicReader[V]) Read(step *model.Step) {
	n, t := r.size()
	r.checking = true
	step.AtLabel(fig3, "N2")
	r.ssBroadcast(read[V](false))
	step.AtLabel(fig3, "N3")
	r.wait(n - t)
}

//regspec:figure stabilizing/fig3
func (r *atomicReader[V]) AfterWait(step *model.Step, replies acks[V]) {
	if r.checking {
		r.sanityCheck(step, replies)
	} else {
		r.decide(step, replies)
	}
}

func (r *atomicReader[V]) sanityCheck(step *model.Step, replies acks[V]) {
	_, t := r.size()
	r.checking = false
	if r.config.ConfirmPair && !slices.Contains(lastVals(replies, 2*t+1), Pair[V]{WSN: r.pwsn, V: r.pv}) {
		r.forget()
	} else if !r.config.NoRollback {
		step.AtLabel(fig3, "N4")
		if values := helpingVals(replies, 2*t+1); len(values) > 0 {
			r.rollBack(step, values)
		}
	}
	step.At(fig3, 7)
	r.newRead = true
	step.At(fig3, 8)
	r.loop(step)
}

func (r *atomicReader[V]) rollBack(step *model.Step, values []Pair[V]) {
	step.AtLabel(fig3, "N5")
	p := model.Pick(step, values)
	if step.AtLabel(fig3, "N6"); After(r.pwsn, p.WSN, r.config.Modulus) {
		r.pwsn, r.pv = p.WSN, p.V
	}
}

func (r *atomicReader[V]) loop(step *model.Step) {
	n, t := r.size()
	step.At(fig3, 9)
	r.ssBroadcast(read[V](r.newRead))
	step.At(fig3, 10)
	r.newRead = false
	step.At(fig3, 11)
	r.wait(n - t)
}

func (r *atomicReader[V]) decide(step *model.Step, replies acks[V]) {
	_, t := r.size()
	step.At(fig3, 12)
	least := 2*t + 1
	if r.config.ConfirmPair {
		least = 4*t + 1
	}
	if values := r.sameLastVal(replies, least); len(values) > 0 {
		step.AtLabel(fig3, "13M1")
		r.returnNewer(step, r.oneOf(step, values))
		return
	}
	step.At(fig3, 14)
	if values := helpingVals(replies, 2*t+1); len(values) > 0 {
		r.returnHelpingVal(step, values)
		return
	}
	r.loop(step)
}

func (r *atomicReader[V]) returnNewer(step *model.Step, p Pair[V]) {
	if step.AtLabel(fig3, "13M2"); r.config.ConfirmPair && r.forgotten || After(p.WSN, r.pwsn, r.config.Modulus) {
		r.adopt(step, p)
		r.returns(p.V)
	} else {
		step.AtLabel(fig3, "13M3")
		r.returns(r.pv)
	}
}

func (r *atomicReader[V]) returnHelpingVal(step *model.Step, values []Pair[V]) {
	step.AtLabel(fig3, "15M")
	p := model.Pick(step, values)
	model.Emit(step, Helped{})
	if r.config.ConfirmPair {
		r.returnNewer(step, p)
		return
	}
	r.adopt(step, p)
	r.returns(p.V)
}

func (r *atomicReader[V]) adopt(step *model.Step, p Pair[V]) {
	r.pwsn, r.pv = p.WSN, p.V
	if r.config.ConfirmPair {
		r.forgotten = false
	}
	model.Emit(step, Adopted{})
}

func (r *atomicReader[V]) forget() {
	var none V
	r.pwsn, r.pv, r.forgotten = 0, none, true
}

// atomicServer is s_i in Figure 3. It returns its next state and its reply.
func atomicServer[V comparable](step *model.Step, config *Config, s Server[V], m request[V]) (_ Server[V], reply ack[V]) {
	switch m.Kind {
	case wire.Write:
		step.At(fig3, 19)
		s.LastVal = m.Val
		step.At(fig3, 20)
		reply = answer(config, m, ackWrite(s.HelpingVal))
	case wire.NewHelpVal:
		step.At(fig3, 21)
		s.HelpingVal = model.Some(m.Val)
	case wire.Read:
		if step.At(fig3, 22); m.NewRead {
			s.HelpingVal = model.Maybe[Pair[V]]{}
			model.Emit(step, Reset{})
		}
		step.At(fig3, 23)
		reply = answer(config, m, ackRead(s.LastVal, s.HelpingVal))
	}
	return s, reply
}

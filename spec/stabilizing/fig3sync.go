package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// The paper does not print this register. A remark in section 4 says that Figure 5
// extends as Figure 2 does, so these are Figure 3's lines with Figure 5's waits and
// thresholds. The lines that have neither are Figure 3's own.

// atomicSyncWriter is p_w.
type atomicSyncWriter[V comparable] struct{ atomicWriter[V] }

func (w *atomicSyncWriter[V]) Write(step *model.Step, v V) {
	n, _ := w.size()
	w.v = v
	step.AtLabel(fig3Sync, "N1")
	w.wsn = (w.wsn + 1) % w.config.Modulus
	model.Emit(step, Numbered{w.wsn})
	step.AtLabel(fig3Sync, "1M")
	w.ssBroadcast(write(Pair[V]{WSN: w.wsn, V: v}))
	step.At(fig3Sync, 2)
	w.waitOrTimeOut(n)
}

func (w *atomicSyncWriter[V]) AfterWait(step *model.Step, replies acks[V]) {
	_, t := w.size()
	step.At(fig3Sync, 3)
	least := t + 1
	if w.config.SyncQuorum {
		least = 2*t + 1
	}
	if len(helpingVals(replies, least)) == 0 {
		step.AtLabel(fig3Sync, "4M")
		w.ssBroadcast(newHelpVal(Pair[V]{WSN: w.wsn, V: w.v}))
		return
	}
	w.AfterBroadcast(step)
}

// atomicSyncReader is p_r.
type atomicSyncReader[V comparable] struct{ atomicReader[V] }

func (r *atomicSyncReader[V]) Read(step *model.Step) {
	n, _ := r.size()
	r.checking = true
	step.AtLabel(fig3Sync, "N2")
	r.ssBroadcast(read[V](false))
	step.AtLabel(fig3Sync, "N3")
	r.waitOrTimeOut(n)
}

//regspec:figure stabilizing/fig3-sync
func (r *atomicSyncReader[V]) AfterWait(step *model.Step, replies acks[V]) {
	if r.checking {
		r.sanityCheck(step, replies)
	} else {
		r.decide(step, replies)
	}
}

func (r *atomicSyncReader[V]) sanityCheck(step *model.Step, replies acks[V]) {
	_, t := r.size()
	r.checking = false
	if r.config.ConfirmPair && !slices.Contains(lastVals(replies, t+1), Pair[V]{WSN: r.pwsn, V: r.pv}) {
		r.forget()
	} else if !r.config.NoRollback {
		step.AtLabel(fig3Sync, "N4")
		if values := helpingVals(replies, t+1); len(values) > 0 {
			r.rollBack(step, values)
		}
	}
	step.At(fig3Sync, 7)
	r.newRead = true
	step.At(fig3Sync, 8)
	r.loop(step)
}

func (r *atomicSyncReader[V]) loop(step *model.Step) {
	n, _ := r.size()
	step.At(fig3Sync, 9)
	r.ssBroadcast(read[V](r.newRead))
	step.At(fig3Sync, 10)
	r.newRead = false
	step.At(fig3Sync, 11)
	r.waitOrTimeOut(n)
}

func (r *atomicSyncReader[V]) decide(step *model.Step, replies acks[V]) {
	_, t := r.size()
	step.At(fig3Sync, 12)
	least := t + 1
	if r.config.ConfirmPair {
		least = 2*t + 1
	}
	if values := r.sameLastVal(replies, least); len(values) > 0 {
		step.AtLabel(fig3Sync, "13M1")
		r.returnNewer(step, r.oneOf(step, values))
		return
	}
	step.At(fig3Sync, 14)
	if values := helpingVals(replies, t+1); len(values) > 0 {
		r.returnHelpingVal(step, values)
		return
	}
	r.loop(step)
}

package multiwriter

import "github.com/regspec/regspec/model"

// writer is the state of Algorithm 2.
//
//regspec:figure multiwriter/alg2
type writer struct {
	writerCtr int // line 2: my_ctr, at first 0
	myVal     model.Value
	recvAck   model.PerServer[bool]
}

func (c client) write(step *model.Step, v model.Value) client {
	step.At(alg2, 4, 5)
	c.myVal = v
	step.At(alg2, 6)
	c.recvAck = model.NewPerServer(c.config.N, false)
	c.phase = inEmbeddedRead
	return c.read(step.At(alg2, 7))
}

// afterRead resumes a write when line 7 returns.
func (c client) afterRead(step *model.Step, rCtr int) client {
	step.At(alg2, 8)
	c.writerCtr = rCtr + 1
	if c.config.SharedCounter && !c.config.TwoCounters { // if both algorithms mean one my_ctr
		c.readerCtr = c.writerCtr
	}
	pair := Pair{c.myVal, Timestamp{c.writerCtr, step.Self()}}
	model.Emit(step, Stamped{pair})
	step.At(alg2, 9).Broadcast(WriteInfo{pair})
	c.phase = awaitingAcks
	return c
}

// Acks is the threshold of line 14.
var Acks = model.NewThreshold("acks(n, f) = n-f")

func (c client) onWriteAck(step *model.Step, s model.ID, m WriteAck) client {
	step.At(alg2, 11)
	if c.config.FreshAcks && c.phase != awaitingAcks {
		return c
	}
	step.At(alg2, 12)
	if m.T == c.writerCtr {
		step.At(alg2, 13)
		c.recvAck = c.recvAck.With(s, true)
		step.At(alg2, 14)
		if c.writing() && c.acks() >= Acks.Of(c.config.N, c.config.F) { // n-f
			step.At(alg2, 15).Return(model.Initial)
			c.phase = idle
		}
	}
	return c
}

func (w writer) acks() int { return w.recvAck.Count(func(acked bool) bool { return acked }) }

package space

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

func (c client) readValue(step *model.Step, purpose round) client {
	step.At(alg3, 23, 24)
	c.readSet, c.t = nil, nil
	step.At(alg3, 25, 26).Broadcast(read[Object]{})
	step.At(alg3, 29)
	c.wait = waitFor(Quorum.Of(c.config.N, c.config.F), purpose) // n-f responses
	return c
}

// onRead is the rest of the loop's body, for one object's response.
func (c client) onRead(step *model.Step, tmp Object) client {
	step.At(alg3, 27)
	c.readSet = c.readSet.Union(tmp.Vf).Union(tmp.Vp)
	step.At(alg3, 28)
	c.t = c.t.With(tmp.StoredTS)
	return c
}

func (c client) valueRead(step *model.Step) (storedTS Timestamp, readSet chunks) {
	step.At(alg3, 30)
	return highest(c.t), c.readSet
}

// update is the RMW of a write's second round.
type update struct {
	writeSet     writeSet
	ts, storedTS Timestamp
	k            int // the pieces that Vp has room for
}

func (u update) Apply(step *model.Step, bo Object) (Object, model.Message) {
	step.At(alg3, 32, 33)
	if !bo.StoredTS.Less(u.ts) {
		step.At(alg3, 34)
		return bo, ack{}
	}
	step.At(alg3, 35)
	if len(bo.Vp) < u.k {
		step.At(alg3, 36)
		bo.Vp = notOlder(bo.Vp, u.storedTS)
		bo.Vp = bo.Vp.With(Chunk{u.ts, u.writeSet.piece(step.Self())})
	} else if step.At(alg3, 37); len(bo.Vf) == 0 || newest(bo.Vf).Less(u.ts) {
		step.At(alg3, 38)
		bo.Vf = model.NewSet(Chunk{u.ts, u.writeSet.replica()})
	}
	step.At(alg3, 39)
	bo.StoredTS = bo.StoredTS.Max(u.storedTS)
	return bo, ack{}
}

// gc is the RMW of a write's third round.
type gc struct {
	writeSet writeSet
	ts       Timestamp
}

func (g gc) Apply(step *model.Step, bo Object) (Object, model.Message) {
	step.At(alg3, 40, 41)
	bo.Vp = notOlder(bo.Vp, g.ts)
	step.At(alg3, 42)
	bo.Vf = notOlder(bo.Vf, g.ts)
	step.At(alg3, 43)
	if len(stamped(bo.Vf, g.ts)) > 0 {
		step.At(alg3, 44)
		bo.Vf = model.NewSet(Chunk{g.ts, g.writeSet.piece(step.Self())})
	}
	step.At(alg3, 45)
	bo.StoredTS = bo.StoredTS.Max(g.ts)
	return bo, ack{}
}

// read is the RMW that responds with a whole object, of either register.
type read[O Holder] struct{}

//regspec:figure space/alg3
//regspec:figure space/alg5
func (read[O]) Apply(_ *model.Step, bo O) (O, model.Message) { return bo, contents[O]{bo} }

type contents[O Holder] struct{ bo O }

type ack struct{}

func (u update) String() string {
	return fmt.Sprintf("update(%v, %v, %v)", u.writeSet, u.ts, u.storedTS)
}
func (g gc) String() string          { return fmt.Sprintf("GC(%v, %v)", g.writeSet, g.ts) }
func (read[O]) String() string       { return "read" }
func (c contents[O]) String() string { return model.Describe(c.bo) }
func (ack) String() string           { return "ok" }

package space

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// safeClient is the state of Algorithm 5. Its base objects hold one [Chunk].
type safeClient struct {
	config *Config `model:"const"`
	wait

	w writeSet
	r chunks
}

func (c safeClient) write(step *model.Step, v model.Value) safeClient {
	step.At(alg5, 1, 2)
	c.w = c.config.encode(step, v)
	return c.readValue(step.At(alg5, 3), stamping)
}

// updateRound goes on when line 3 has its result.
func (c safeClient) updateRound(step *model.Step) safeClient {
	r := c.valueRead(step)
	step.At(alg5, 4)
	ts := Timestamp{newest(r).Num + 1, step.Self()}
	model.Emit(step, Stamped{Value: c.w.v, TS: ts})
	step.At(alg5, 5, 6).Broadcast(overwrite{c.w, ts})
	step.At(alg5, 7)
	c.wait = waitFor(Quorum.Of(c.config.N, c.config.F), updating) // n-f responses
	return c
}

func (c safeClient) endWrite(step *model.Step) safeClient {
	step.At(alg5, 8).Return(model.Initial)
	return c
}

// overwrite is the RMW that the paper calls update. The object i takes the i-th piece of w.
type overwrite struct {
	w  writeSet
	ts Timestamp
}

func (o overwrite) Apply(step *model.Step, bo Chunk) (Chunk, model.Message) {
	step.At(alg5, 10, 11)
	if bo.TS.Less(o.ts) {
		step.At(alg5, 12)
		bo = Chunk{o.ts, o.w.piece(step.Self())}
	}
	return bo, ack{}
}

func (o overwrite) String() string { return fmt.Sprintf("update(%v, %v)", o.w, o.ts) }

func (c safeClient) read(step *model.Step) safeClient {
	step.At(alg5, 13, 14)
	return c.readValue(step, reading)
}

// endRead goes on when line 14 has its result.
func (c safeClient) endRead(step *model.Step) safeClient {
	r := c.valueRead(step)
	step.At(alg5, 15)
	if candidates := withPieces(r, c.config.K); len(candidates) > 0 {
		step.At(alg5, 16)
		if c.config.NewestPieces {
			candidates = model.NewSet(highest(candidates))
		}
		ts := model.Pick(step, candidates)
		step.At(alg5, 17).Return(c.config.decode(step, stamped(r, ts)))
		return c
	}
	step.At(alg5, 18).Return(model.Initial)
	return c
}

func (c safeClient) readValue(step *model.Step, purpose round) safeClient {
	step.At(alg5, 20, 21)
	c.r = nil
	step.At(alg5, 22).Broadcast(read[Chunk]{})
	// Each response adds one chunk to R.
	step.At(alg5, 24)
	c.wait = waitFor(Quorum.Of(c.config.N, c.config.F), purpose) // n-f responses
	return c
}

func (c safeClient) onRead(step *model.Step, bo Chunk) safeClient {
	step.At(alg5, 23)
	c.r = c.r.With(bo)
	return c
}

func (c safeClient) valueRead(step *model.Step) chunks {
	step.At(alg5, 25)
	return c.r
}

//regspec:figure space/alg5
func (c safeClient) invoke(step *model.Step, op model.Operation) safeClient {
	if op.Kind == model.Write {
		return c.write(step, op.Value)
	}
	return c.read(step)
}

// respond takes a response to an RMW of the current round. One to an earlier round must not get here.
//
//regspec:figure space/alg5
func (c safeClient) respond(step *model.Step, response model.Message) safeClient {
	c.responses++
	if held, isRead := response.(contents[Chunk]); isRead {
		return c.onRead(step, held.bo)
	}
	return c
}

// resume runs from the end of one wait to the start of the next.
//
//regspec:figure space/alg5
func (c safeClient) resume(step *model.Step) safeClient {
	ended := c.round
	c.wait = wait{}
	switch ended {
	case stamping:
		return c.updateRound(step)
	case updating:
		return c.endWrite(step)
	default:
		return c.endRead(step)
	}
}

package space

import "github.com/regspec/regspec/model"

// client is the state of Algorithm 2 (its lines 1 and 2), and of readValue in Algorithm 3.
type client struct {
	config *Config `model:"const"`
	wait

	ts       Timestamp
	writeSet writeSet
	readSet  chunks
	t        model.Set[Timestamp]
}

func (c client) write(step *model.Step, v model.Value) client {
	step.At(alg2, 3, 4)
	c.writeSet = c.config.encode(step, v)
	return c.readValue(step.At(alg2, 5), stamping)
}

// updateRound goes on when line 5 has its result.
func (c client) updateRound(step *model.Step) client {
	storedTS, readSet := c.valueRead(step)
	step.At(alg2, 6)
	n := max(storedTS.Num, newest(readSet).Num)
	step.At(alg2, 7)
	c.ts = Timestamp{n + 1, step.Self()}
	model.Emit(step, Stamped{c.writeSet.v, c.ts, storedTS})
	step.At(alg2, 8, 9).Broadcast(update{c.writeSet, c.ts, storedTS, c.config.room()})
	step.At(alg2, 10)
	c.wait = waitFor(Quorum.Of(c.config.N, c.config.F), updating) // n-f responses
	return c
}

func (c client) collectionRound(step *model.Step) client {
	model.Emit(step, Updated{c.ts})
	collection := gc{c.writeSet, c.ts}
	step.At(alg2, 11, 12).Broadcast(collection)
	step.At(alg2, 13)
	c.wait = waitFor(Quorum.Of(c.config.N, c.config.F), collecting) // n-f responses
	return c
}

func (c client) endWrite(step *model.Step) client {
	step.At(alg2, 14).Return(model.Initial)
	return c
}

func (c client) read(step *model.Step) client {
	step.At(alg2, 16, 17)
	return c.readValue(step, reading)
}

// endRead goes on when line 17 or 19 has its result.
func (c client) endRead(step *model.Step) client {
	storedTS, readSet := c.valueRead(step)
	step.At(alg2, 18)
	candidates := withPieces(notOlder(readSet, storedTS), c.config.K)
	if len(candidates) == 0 {
		return c.readValue(step.At(alg2, 19), reading)
	}
	step.At(alg2, 20)
	ts := highest(candidates)
	v := c.config.decode(step.At(alg2, 21), stamped(readSet, ts))
	model.Emit(step, Found{step.Self(), v, ts})
	step.Return(v)
	return c
}

//regspec:figure space/alg2
func (c client) invoke(step *model.Step, op model.Operation) client {
	if op.Kind == model.Write {
		return c.write(step, op.Value)
	}
	return c.read(step)
}

// respond takes a response to an RMW of the current round. One to an earlier round must not get here.
//
//regspec:figure space/alg2
func (c client) respond(step *model.Step, response model.Message) client {
	c.responses++
	if tmp, isRead := response.(contents[Object]); isRead {
		return c.onRead(step, tmp.bo)
	}
	return c
}

// resume runs from the end of one wait to the start of the next.
//
//regspec:figure space/alg2
func (c client) resume(step *model.Step) client {
	ended := c.round
	c.wait = wait{}
	switch ended {
	case stamping:
		return c.updateRound(step)
	case updating:
		return c.collectionRound(step)
	case collecting:
		return c.endWrite(step)
	default:
		return c.endRead(step)
	}
}

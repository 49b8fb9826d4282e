package multiwriter

import "github.com/regspec/regspec/model"

// server is the state of Algorithm 3. It starts as its zero value.
type server struct {
	readers model.Set[model.ID] // line 2: empty
	rval    model.Value         // line 3: 0
	rts     Timestamp           // line 4: ⟨0, 0⟩
}

//regspec:figure multiwriter/alg3
func (s server) receive(step *model.Step, from model.ID, m model.Message) server {
	switch m := m.(type) {
	case GetInfo:
		return s.onGetInfo(step, from, m)
	case Done:
		return s.onDone(step, from)
	case WriteInfo:
		return s.onWriteInfo(step, from, m)
	}
	return s
}

func (s server) onGetInfo(step *model.Step, r model.ID, m GetInfo) server {
	step.At(alg3, 6, 7)
	s.readers = s.readers.With(r)
	step.At(alg3, 8).Send(r, Info{m.T, Pair{s.rval, s.rts}})
	return s
}

func (s server) onDone(step *model.Step, r model.ID) server {
	step.At(alg3, 10, 11)
	s.readers = s.readers.Without(r)
	return s
}

func (s server) onWriteInfo(step *model.Step, w model.ID, m WriteInfo) server {
	step.At(alg3, 13, 14)
	if s.rts.Less(m.Pair.TS) {
		step.At(alg3, 15)
		s.rval = m.Pair.Val
		step.At(alg3, 16)
		s.rts = m.Pair.TS
	}
	step.At(alg3, 18)
	for r := range s.readers.All() {
		step.At(alg3, 19).Send(r, Fwd(m))
	}
	step.At(alg3, 21).Send(w, WriteAck{m.Pair.TS.Counter})
	return s
}

package multiwriter

import "github.com/regspec/regspec/model"

// client runs Algorithms 1 and 2, since a write calls read().
type client struct {
	config *Config `model:"const"`
	phase  phase
	reader
	writer
}

// phase says which return is pending. The paper executes a return only for an
// operation that is pending (section 5.1).
type phase uint8

const (
	idle phase = iota
	inRead
	inEmbeddedRead
	awaitingAcks
)

func (p phase) String() string {
	return [...]string{"idle", "reading", "reading for a write", "awaiting acks"}[p]
}

func (c client) reading() bool { return c.phase == inRead || c.phase == inEmbeddedRead }

func (c client) writing() bool { return c.phase == inEmbeddedRead || c.phase == awaitingAcks }

//regspec:figure multiwriter/alg1
//regspec:figure multiwriter/alg2
func newClient(config *Config) client {
	return client{
		config: config,
		reader: reader{tsArr: model.NewPerServer(config.N, model.Maybe[Timestamp]{}), valArr: model.NewPerServer(config.N, model.Set[Pair]{})},
		writer: writer{recvAck: model.NewPerServer(config.N, false)},
	}
}

//regspec:figure multiwriter/alg1
//regspec:figure multiwriter/alg2
func (c client) invoke(step *model.Step, op model.Operation) client {
	if op.Kind == model.Write {
		return c.write(step, op.Value)
	}
	c.phase = inRead
	return c.read(step)
}

//regspec:figure multiwriter/alg1
//regspec:figure multiwriter/alg2
func (c client) receive(step *model.Step, s model.ID, m model.Message) client {
	switch m := m.(type) {
	case Info:
		return c.onInfo(step, s, m)
	case Fwd:
		return c.onFwd(step, s, m)
	case WriteAck:
		return c.onWriteAck(step, s, m)
	}
	return c
}

// returnFromRead passes a read's result to its caller: the user, or line 7 of a write.
func (c client) returnFromRead(step *model.Step, found Pair) client {
	model.Emit(step, Found{step.Self(), found})
	if c.phase == inEmbeddedRead {
		return c.afterRead(step, found.TS.Counter)
	}
	step.Return(found.Val)
	c.phase = idle
	return c
}

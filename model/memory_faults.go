package model

import "fmt"

// isSet reads a flag that exists only in systems where it can become true.
func isSet(step *Step, flag *Var[bool]) bool { return flag != nil && flag.Get(step) }

// IsCrashed reports whether a client or an object has stopped for good.
func (m *Memory[O]) IsCrashed(step *Step, id ID) bool {
	if id.IsServer() {
		return isSet(step, m.objects[id.Index()].crashed)
	}
	return isSet(step, m.clients[id.Index()].crashed)
}

// addCrash declares that a process may stop whenever allowed is true, and returns its flag.
func (m *Memory[O]) addCrash(id ID, allowed func(*Step) bool, tidy func(*Step)) *Var[bool] {
	crashed := NewVar(m.system, "crashed", false, id)
	stop := NewTask(m.system, func(step *Step, _ struct{}) {
		crashed.Set(step, true)
		Emit(step, Crashed{id})
		tidy(step)
	})
	m.system.Add(Rule{Actor: id, Name: "crashes", Weight: 0.005, Fault: true, Do: func(step *Step) {
		if crashed.Get(step) || !allowed(step) {
			step.Disable()
			return
		}
		stop.Later(step, struct{}{})
	}})
	return &crashed
}

func (m *Memory[O]) addObjectCrash(object *baseObject[O]) {
	if m.options.ObjectCrashes == 0 {
		return
	}
	m.system.Assume(fmt.Sprintf("objects that may crash: %d", m.options.ObjectCrashes))
	allowed := func(step *Step) bool {
		down := 0
		for _, other := range m.objects {
			if other.crashed.Get(step) {
				down++
			}
		}
		return down < m.options.ObjectCrashes
	}
	object.crashed = m.addCrash(object.id, allowed, func(step *Step) {
		if m.options.ResetsCrashed && step.reduces() {
			object.state.Set(step, m.options.Initial(object.id))
		}
		if m.reduces(step) {
			for _, a := range object.inbound {
				a.pending.Set(step, nil)
			}
		}
	})
	if m.options.ResetsCrashed {
		resetAtCrash(m.system, object.state, object.id, *object.crashed)
	}
}

func (m *Memory[O]) addClientCrash(c *memoryClient[O]) {
	if !m.options.ClientCrashes {
		return
	}
	m.system.Assume("clients may crash")
	running := func(step *Step) bool {
		_, running := c.session.Running(step)
		return running
	}
	c.crashed = m.addCrash(c.id, running, func(step *Step) {
		c.forget(step)
		c.abandon(step)
		for _, a := range c.accesses {
			m.sweep(step, a)
		}
	})
}

// Terminates declares that every operation of the kinds, or of any kind if none is
// given, returns unless its client crashes, with the premise that one is invoked.
func (m *Memory[O]) Terminates(name string, kinds ...Kind) *Property {
	idle := func(step *Step) error {
		for _, c := range m.clients {
			if op, ok := c.session.runs(step, kinds); ok && !isSet(step, c.crashed) {
				return fmt.Errorf("%v's %v never returns", c.id, op)
			}
		}
		return nil
	}
	premise := m.system.Sometimes(name+": an operation is running", func(step *Step) bool { return idle(step) != nil })
	return m.system.Eventually(name, idle).With(premise)
}

package model

// Tamper puts a deliberate fault into every RMW, by which a control shows that a
// check can fail. The object takes the state that fault returns, and the response stands.
func (m *Memory[O]) Tamper(fault func(step *Step, rmw RMW[O], before, after O) O) { m.tamper = fault }

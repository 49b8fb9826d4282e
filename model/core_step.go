package model

import "fmt"

// Step is what running code sees of the world: it reads and writes variables,
// takes choices, cites lines and causes effects through it. Do not keep one.
type Step struct {
	system  *System
	world   World
	effect  Effect
	narrate bool
	self    ID
	host    Host
	// fuel runs out in code that would never return.
	fuel int
	// probing is the property whose check is running.
	probing *Property
	// careful makes a step check what it otherwise takes on trust.
	careful bool
	// bursts outlasts a run, for as long as the same action runs again in the same state.
	bursts [][]Message
}

// One piece of code may make about a quarter of a million choices or tasks.
const (
	stepFuel   = 1 << 26
	choiceCost = 1 << 8
	taskCost   = 1 << 8
	lineCost   = 1 << 4
)

func (s *Step) spend(cost int) {
	if s.fuel -= cost; s.fuel < 0 {
		panic("a step never ends: it goes on choosing, sending or reading. To retry, end the step and let its rule run again")
	}
}

// acts refuses a property's check that does more than read.
func (s *Step) acts(deed string) {
	if s.probing != nil {
		panic(fmt.Sprintf("the check of %q %s, but it may only read variables", s.probing.name, deed))
	}
}

// Choose returns each of 0 … n-1, in different runs. Search takes them all,
// simulation draws one uniformly, and shrinking prefers 0.
func (s *Step) Choose(n int) int {
	if n < 1 {
		panic(fmt.Sprintf("a step chose among %d options", n))
	}
	if n == 1 {
		return 0
	}
	s.acts("takes a choice")
	s.spend(choiceCost)
	return s.world.Choose(n)
}

// Either returns false and true, in different runs.
func (s *Step) Either() bool { return s.Choose(2) == 1 }

// Pick returns each of the options, in different runs. There must be at least one.
func Pick[T any](step *Step, options []T) T { return options[step.Choose(len(options))] }

// Disable says that the step cannot happen in this state with these choices.
// All that it did is discarded. The caller should return.
func (s *Step) Disable() {
	s.acts("disables its step")
	s.effect.Disabled = true
}

// Message is what processes send each other. It prints as in the paper.
type Message interface {
	String() string
}

// Host is the environment in which a process runs: it carries out the process's effects.
type Host interface {
	Send(step *Step, from, to ID, m Message)
	Return(step *Step, client ID, result Value)
}

// As makes the code that follows run as a process in a host. Environments call
// it before a handler.
func (s *Step) As(self ID, host Host) *Step {
	s.self, s.host = self, host
	return s
}

// Self returns the running process.
func (s *Step) Self() ID { return s.self }

// Send sends a message from the running process.
func (s *Step) Send(to ID, m Message) {
	if m == nil {
		panic(fmt.Sprintf("%v sent a nil message to %v", s.self, to))
	}
	if !s.muted() {
		s.environment("Send").Send(s, s.self, to, m)
	}
}

func (s *Step) environment(call string) Host {
	if s.spend(taskCost); s.host == nil {
		panic(call + " was called outside a process's handler")
	}
	return s.host
}

// Broadcast sends a message from the running process to every server.
func (s *Step) Broadcast(m Message) {
	for _, server := range s.system.servers {
		s.Send(server, m)
	}
}

// Return ends the running client's operation. The result of a write is ignored.
func (s *Step) Return(result Value) { s.environment("Return").Return(s, s.self, result) }

func (s *Step) load(variable int) Content {
	if s.spend(1); s.probing != nil {
		s.guardRead(variable)
	}
	for _, write := range s.effect.Writes {
		if write.Variable == variable {
			return write.Content
		}
	}
	return s.world.Load(variable)
}

func (s *Step) store(variable int, content Content) {
	s.acts("writes a variable")
	if s.spend(1); s.careful {
		s.encode(variable, content)
	}
	for i, write := range s.effect.Writes {
		if write.Variable == variable {
			s.effect.Writes[i].Content = content
			return
		}
	}
	s.effect.Writes = append(s.effect.Writes, Assignment{variable, content})
}

// encode meets a type that a state may not hold while the code at fault is still on the stack.
func (s *Step) encode(variable int, content Content) {
	defer func() {
		if cause := recover(); cause != nil {
			panic(fmt.Sprintf("%v (in %s, declared at %s)", cause, s.system.VarName(variable), s.system.VarSite(variable)))
		}
	}()
	AppendContent(nil, content)
}

// Task is code that a step can have run after it, within the same atomic step.
//
// Search remembers a task apart from its caller, by its argument and the
// variables that it reads. A broadcast that appends to n links in n tasks
// therefore does not depend on what the links hold.
type Task[A any] struct {
	id     int
	system serial
	do     func(*Step, A)
}

// NewTask declares a task. Like a rule it may choose, cite, disable the whole
// step and call for more tasks.
func NewTask[A any](sys *System, do func(step *Step, argument A)) *Task[A] {
	sys.tasks++
	return &Task[A]{sys.tasks, sys.serial, do}
}

// Later runs the task once the calling code has finished. Tasks run in the order
// of these calls, each with its own tasks before the next.
func (t *Task[A]) Later(step *Step, argument A) {
	if t == nil || t.system != step.system.serial {
		panic("a task was not declared in this system: only NewTask makes one")
	}
	step.acts("calls for a task or an observer")
	followUp := &call[A]{box[A]{argument}, t}
	if step.spend(taskCost); step.careful {
		AppendContent(nil, followUp)
	}
	step.effect.FollowUps = append(step.effect.FollowUps, followUp)
}

type call[A any] struct {
	box[A]
	task *Task[A]
}

func (c *call[A]) Run(step *Step) { c.task.do(step, c.value) }

func (c *call[A]) Task() int { return c.task.id }

package model

import (
	"fmt"
	"reflect"
)

// Event is something that happened in a step. It prints as a line of a trace's story.
type Event interface {
	String() string
}

// observer is a *Task[E] that [On] declared.
type observer interface {
	// offer calls for the task if the event is an E.
	offer(step *Step, event Event)
}

func (t *Task[A]) offer(step *Step, event Event) {
	if argument, ok := event.(A); ok {
		t.Later(step, argument)
	}
}

type observers struct {
	byType map[reflect.Type][]observer
	// open observe an interface, which events of any type may implement.
	open []observer
}

func observed[E Event](sys *System) bool {
	return len(sys.observers.open)+len(sys.observers.byType[reflect.TypeFor[E]()]) > 0
}

// Emit announces an event to traces and to the observers of its type. Without
// either it costs nothing, so a specification can expose what its proofs speak
// of and keep no state for them.
func Emit[E Event](step *Step, event E) {
	if step.narrate {
		step.spend(taskCost)
		step.effect.Events = append(step.effect.Events, event)
	}
	all, kind := &step.system.observers, reflect.TypeFor[E]()
	if kind.Kind() == reflect.Interface {
		kind = reflect.TypeOf(Event(event))
	}
	for _, o := range all.byType[kind] {
		if task, typed := o.(*Task[E]); typed {
			task.Later(step, event)
		} else {
			o.offer(step, event)
		}
	}
	for _, o := range all.open {
		o.offer(step, event)
	}
}

// On runs observe as a [Task] after each event of type E, or, if that is an
// interface, after each event that implements it. It sees the variables as the
// emitting code left them.
func On[E Event](sys *System, observe func(step *Step, event E)) {
	all, kind := &sys.observers, reflect.TypeFor[E]()
	if kind.Kind() == reflect.Interface {
		all.open = append(all.open, NewTask(sys, observe))
		return
	}
	if all.byType == nil {
		all.byType = map[reflect.Type][]observer{}
	}
	all.byType[kind] = append(all.byType[kind], NewTask(sys, observe))
}

// Invoked is the start of an operation. Value is what a write writes.
type Invoked struct {
	Client ID
	Kind   Kind
	Value  Value
}

// String describes the event.
func (e Invoked) String() string {
	return fmt.Sprintf("%v invokes %v", e.Client, Operation{e.Kind, e.Value})
}

// Returned is the end of an operation. Value is what a read returns or a write wrote.
type Returned struct {
	Client ID
	Kind   Kind
	Value  Value
}

// String describes the event.
func (e Returned) String() string {
	if e.Kind == Write {
		return fmt.Sprintf("%v's write(%v) returns", e.Client, e.Value)
	}
	return fmt.Sprintf("%v's read returns %v", e.Client, e.Value)
}

// Sent is a message leaving a process.
type Sent struct {
	From, To ID
	Message  Message
}

// String describes the event.
func (e Sent) String() string { return fmt.Sprintf("%v sends %v to %v", e.From, e.Message, e.To) }

// Received is a message reaching a process. It is Forged if no correct code sent it.
type Received struct {
	From, To ID
	Message  Message
	Forged   bool
}

// String describes the event.
func (e Received) String() string {
	if e.Forged {
		return fmt.Sprintf("%v receives %v, made up by %v", e.To, e.Message, e.From)
	}
	return fmt.Sprintf("%v receives %v from %v", e.To, e.Message, e.From)
}

// Lost is a message that will never arrive.
type Lost struct {
	From, To ID
	Message  Message
}

// String describes the event.
func (e Lost) String() string {
	return fmt.Sprintf("%v from %v to %v is lost", e.Message, e.From, e.To)
}

// Crashed is a process stopping for good.
type Crashed struct{ Process ID }

// String describes the event.
func (e Crashed) String() string { return fmt.Sprintf("%v crashes", e.Process) }

// Captured is a server becoming faulty for a while.
type Captured struct{ Server ID }

// String describes the event.
func (e Captured) String() string { return fmt.Sprintf("an agent takes over %v", e.Server) }

// Released ends what [Captured] began.
type Released struct{ Server ID }

// String describes the event.
func (e Released) String() string { return fmt.Sprintf("the agent leaves %v", e.Server) }

// Ticked is one unit of time passing. Traces count these for their time axis.
type Ticked struct{}

// String describes the event.
func (Ticked) String() string { return "the clock ticks" }

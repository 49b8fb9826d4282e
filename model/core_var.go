package model

import (
	"reflect"
	"strings"
)

// Var is one component of the global state: a process, a link, a monitor. Search
// remembers each step by the variables that it read, so many small variables
// are faster than one large one.
type Var[T any] struct {
	index int
}

type variable struct {
	name    string
	owners  []ID
	initial Content
}

func (v variable) String() string {
	owners := make([]string, len(v.owners))
	for i, owner := range v.owners {
		owners[i] = owner.String()
	}
	return strings.Trim(strings.Join(owners, "→")+"."+v.name, ".")
}

// NewVar declares a variable. Its owners are the process that it belongs to, the
// two ends of its link, or none. The name must not name a server, and may be
// empty for a process's or a link's main variable.
func NewVar[T any](sys *System, name string, initial T, owners ...ID) Var[T] {
	sys.variables = append(sys.variables, variable{name, owners, &box[T]{initial}})
	return Var[T]{len(sys.variables) - 1}
}

// Get returns the variable's value, which the caller must not change in place.
func (v Var[T]) Get(step *Step) T {
	// The one downcast between typed variables and the state vector: only Set
	// fills this slot, and with this type.
	return step.load(v.index).(*box[T]).value //nolint:forcetypeassert
}

// Set gives the variable a new value.
func (v Var[T]) Set(step *Step, value T) { step.storeUnlessForgotten(v.index, &box[T]{value}) }

// Content is the value of a variable, or the argument of a task, with its type
// hidden so that an engine can hold it.
type Content interface {
	reflected() reflect.Value
}

type box[T any] struct{ value T }

func (b *box[T]) reflected() reflect.Value { return reflect.ValueOf(&b.value).Elem() }

// State has the content of each variable, in the order of their declaration.
type State []Content

// Declared returns the variables' declared values, before any [System.Start] stage.
func (sys *System) Declared() State {
	state := make(State, len(sys.variables))
	for i, v := range sys.variables {
		state[i] = v.initial
	}
	return state
}

// VarName returns the name of the i-th variable, as in "s1", "c1→s2" or "c1.ops".
func (sys *System) VarName(i int) string { return sys.variables[i].String() }

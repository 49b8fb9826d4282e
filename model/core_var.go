package model

import (
	"fmt"
	"reflect"
	"strings"
)

// Var is one component of the global state: a process, a link, a monitor. Search
// remembers each step by the variables that it read, so many small variables
// are faster than one large one. Only [NewVar] makes one.
type Var[T any] struct {
	index  int32
	system serial
}

type variable struct {
	name    string
	owners  []ID
	initial Content
	quiet   bool
	site    site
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
	sys.variables = append(sys.variables, variable{name: name, owners: owners, initial: &box[T]{initial}, site: here()})
	return Var[T]{int32(len(sys.variables) - 1), sys.serial}
}

// NewQuietVar is [NewVar] for a variable that only keeps track of what events tell
// already, such as a monitor. The text of a trace leaves its changes out.
func NewQuietVar[T any](sys *System, name string, initial T, owners ...ID) Var[T] {
	v := NewVar(sys, name, initial, owners...)
	sys.variables[v.index].quiet = true
	return v
}

// Get returns the variable's value, which the caller must not change in place.
func (v Var[T]) Get(step *Step) T {
	// The one downcast between typed variables and the state vector: only Set
	// fills this slot, and with this type.
	return step.load(v.place(step)).(*box[T]).value //nolint:forcetypeassert
}

// Set gives the variable a new value.
func (v Var[T]) Set(step *Step, value T) { step.storeUnlessForgotten(v.place(step), &box[T]{value}) }

func (v Var[T]) place(step *Step) int {
	if v.system != step.system.serial {
		panic(fmt.Sprintf("a %T was not declared in this system: only NewVar makes a variable", v))
	}
	return int(v.index)
}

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

// VarSite returns the file and line at which the i-th variable was declared.
func (sys *System) VarSite(i int) string { return sys.variables[i].site.String() }

// Field is one named part of a state, shown as text.
type Field struct{ Name, Value string }

// Fields shows a content of the i-th variable field by field, as in "s1.rts".
func (sys *System) Fields(i int, content Content) []Field {
	return appendFields(nil, sys.VarName(i), content.reflected(), false)
}

// FieldChange is a [Field] that a step gave its value.
type FieldChange struct {
	Field
	From string
	// Quiet is set for a variable of [NewQuietVar].
	Quiet bool
}

// Changes lists the fields in which two contents of the i-th variable differ. A
// field whose String method hides the difference is shown without that method.
func (sys *System) Changes(i int, before, after Content) []FieldChange {
	v, changes := sys.variables[i], []FieldChange(nil)
	old, now := sys.Fields(i, before), sys.Fields(i, after)
	bareOld, bareNow := old, now
	if !v.quiet {
		bareOld, bareNow = appendFields(nil, v.String(), before.reflected(), true), appendFields(nil, v.String(), after.reflected(), true)
	}
	for at, field := range now {
		if field != old[at] {
			changes = append(changes, FieldChange{field, old[at].Value, v.quiet})
		} else if bareNow[at] != bareOld[at] {
			changes = append(changes, FieldChange{Field: bareNow[at], From: bareOld[at].Value})
		}
	}
	return changes
}

func appendFields(fields []Field, name string, v reflect.Value, bare bool) []Field {
	s := shapeOf(v.Type())
	if s.form != structForm || v.Type().Implements(reflect.TypeFor[fmt.Stringer]()) {
		return append(fields, Field{name, describe(v, bare, 0)})
	}
	for _, field := range s.fields {
		inner := name
		if declared := v.Type().Field(field.index); !declared.Anonymous {
			inner += "." + declared.Name
		}
		fields = appendFields(fields, inner, unlocked(v.Field(field.index)), bare)
	}
	return fields
}

// Package model is the vocabulary in which protocols are specified.
//
// A [System] is a list of typed variables ([Var]), the rules that change them
// ([Rule]) and the properties that should hold of them. Every piece of code in
// a system is a pure function of the variables that it reads and the choices
// that it is offered through its [Step]: it has no goroutine, clock or random
// source, and it never changes a value in place. That is what lets a search run
// each piece once and remember the result.
//
// Most specifications never declare a variable or a rule. They write handlers
// that take a process's state and return the next one, and give them to an
// environment such as [Network], which declares the rest.
//
// # The groups of files
//
// Each group uses only those above it, and no environment uses another.
//
//	value_*    IDs, sets and thresholds, and how a value is compared, shown and renamed
//	core_*     systems, variables, steps, rules, events, properties and citations
//	engine_*   plain execution, and what else an engine needs
//	session    a client's way through its script
//	node_*     one process by itself, with real values, as bytes and as JSON
//	network*   message passing, with Byzantine servers and crashes
//	memory*    fault-prone shared objects
//	timed*     clocks and mobile agents
//	token*     one message that goes back and forth
//
// # What a variable may hold
//
// Booleans, integers, strings, and structs, arrays, slices, pointers and
// interfaces of those. Two values are the same state when they are deeply
// equal; a nil slice equals an empty one. Use [Set] and [PerServer] in place of
// maps. A struct field tagged `model:"const"` is configuration: it is the same
// in every state, may have any type, and is neither compared nor shown. A search
// refuses a system in which it changes.
package model

package audit

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// Subject is the part of a system whose code is running.
type Subject struct {
	Part  part
	Index int
}

// Part tells what a subject's index counts.
type part uint8

// The parts of a system that have code.
const (
	ARule part = iota
	AStart
	AProperty
)

// Name words the subject for an error, with its place in the code.
func (s Subject) Name(sys *model.System) string {
	switch s.Part {
	case AProperty:
		p := sys.Properties()[s.Index]
		return fmt.Sprintf("the check of %q (%s)", p.Name(), p.Site())
	case AStart:
		return fmt.Sprintf("the start stage %q (%s)", sys.Starts()[s.Index], sys.Starts()[s.Index].Site())
	}
	return fmt.Sprintf("the step %q (%s)", sys.Rules()[s.Index], sys.Rules()[s.Index].Site())
}

// Impure is the error for code that did different things in one state.
func Impure(who string) error {
	return fmt.Errorf("%s did different things in the same state: it must depend only on variables and choices, not on a clock, a random source, map order or shared memory", who)
}

// CopyFirst is the advice that goes with a change in place.
const CopyFirst = "a step must copy a slice, or what a pointer points to, before it writes or appends to it"

// ChangedInPlace is the error for a content that is no longer what it was.
func ChangedInPlace(sys *model.System, variable int, content model.Content) error {
	return fmt.Errorf("a value of %s (%s) was changed in place, and is now %s: %s", sys.VarName(variable), sys.VarSite(variable), model.DescribeContent(content), CopyFirst)
}

// WrongHint is the error for a step that panics only when it tests its hints.
type WrongHint string

func (w WrongHint) Error() string { return string(w) }

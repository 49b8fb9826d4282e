package explore

import (
	"fmt"

	"github.com/regspec/regspec/model"
)

// subject is the part of a system whose code is running.
type subject struct {
	part  part
	index int
}

// part tells what a subject's index counts.
type part uint8

// The parts of a system that have code.
const (
	aRule part = iota
	aStart
	aProperty
)

// name words the subject for an error, with its place in the code.
func (s subject) name(sys *model.System) string {
	switch s.part {
	case aProperty:
		p := sys.Properties()[s.index]
		return fmt.Sprintf("the check of %q (%s)", p.Name(), p.Site())
	case aStart:
		return fmt.Sprintf("the start stage %q (%s)", sys.Starts()[s.index], sys.Starts()[s.index].Site())
	}
	return fmt.Sprintf("the step %q (%s)", sys.Rules()[s.index], sys.Rules()[s.index].Site())
}

// impure is the error for code that did different things in one state.
func impure(who string) error {
	return fmt.Errorf("%s did different things in the same state: it must depend only on variables and choices, not on a clock, a random source, map order or shared memory", who)
}

// copyFirst is the advice that goes with a change in place.
const copyFirst = "a step must copy a slice, or what a pointer points to, before it writes or appends to it"

// changedInPlace is the error for a content that is no longer what it was.
func changedInPlace(sys *model.System, variable int, content model.Content) error {
	return fmt.Errorf("a value of %s (%s) was changed in place, and is now %s: %s", sys.VarName(variable), sys.VarSite(variable), model.DescribeContent(content), copyFirst)
}

// wrongHint is the error for a step that panics only when it tests its hints.
type wrongHint string

func (w wrongHint) Error() string { return string(w) }

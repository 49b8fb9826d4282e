package explore

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/regspec/regspec/explore/internal/plain"
	"github.com/regspec/regspec/model"
)

// Schedule returns the trace as the short text that [Follow] reads: a line for
// each step, with the rule and, after a colon, its choices. Each start stage has
// a line "start", and a line "loop" marks where the repeating part begins.
func (t *Trace) Schedule() string {
	var text strings.Builder
	line := func(rule string, choices []int) {
		if text.WriteString(rule); len(choices) > 0 {
			text.WriteString(": " + strings.Trim(fmt.Sprint(choices), "[]"))
		}
		text.WriteByte('\n')
	}
	for _, choices := range t.Start {
		line("start", choices)
	}
	for i, step := range t.Steps {
		if t.Ending == InLoop && i == t.Loop {
			line("loop", nil)
		}
		line(step.Rule, step.Choices)
	}
	return text.String()
}

// Follow replays a schedule in the form of [Trace.Schedule], in which a semicolon
// also ends a line. It is an error if the run does not end by raising the property.
func Follow(sys *model.System, property, schedule string) (*Trace, error) {
	trace := &Trace{Property: property}
	endings := []Ending{InState, InStep}
	if p := sys.Property(property); p != nil && plain.IsLiveness(p.Kind()) {
		endings = []Ending{LeavingLegal, AtRest}
	}
	for line := range strings.FieldsFuncSeq(schedule, func(r rune) bool { return r == '\n' || r == ';' }) {
		rule, numbers, _ := strings.Cut(line, ":")
		var choices []int
		for number := range strings.FieldsSeq(numbers) {
			choice, err := strconv.Atoi(number)
			if err != nil {
				return nil, fmt.Errorf("in the schedule's line %q, %q is not a choice", strings.TrimSpace(line), number)
			}
			choices = append(choices, choice)
		}
		switch rule = strings.TrimSpace(rule); rule {
		case "":
		case "start":
			trace.Start = append(trace.Start, choices)
		case "loop":
			trace.Loop, endings = len(trace.Steps), []Ending{InLoop}
		default:
			trace.Steps = append(trace.Steps, TraceStep{Rule: rule, Choices: choices})
		}
	}
	var err error
	for _, trace.Ending = range endings {
		var told *Trace
		if told, err = Replay(sys, trace); err == nil {
			return told, nil
		}
	}
	return nil, err
}

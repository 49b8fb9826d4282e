package story

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/explore"
)

// Text tells a trace: who did what, on which lines, what changed, and why the end is wrong.
func Text(trace *explore.Trace, style Style) string {
	var text strings.Builder
	line := func(indent string, paint func(string) string, content string) {
		text.WriteString(indent + paint(Printable(content)) + "\n")
	}
	plain := func(content string) string { return content }
	line("", style.Bold, Title(trace))
	if len(trace.Faulty) > 0 {
		line("", plain, "faulty: "+strings.Join(trace.Faulty, ", "))
	}
	if len(trace.Start) > 0 {
		line("", plain, "starting from")
		for _, field := range trace.Initial {
			if field.To != "[]" && field.To != "{}" {
				line("      ", style.Dim, field.Name+" = "+field.To)
			}
		}
	}
	for i, step := range trace.Steps {
		if trace.Ending == explore.InLoop && i == trace.Loop {
			line("", style.Bold, "and then for ever:")
		}
		sentences := Sentences(step)
		fmt.Fprintf(&text, "%4d  %s", i+1, Printable(sentences[0]))
		line("", style.Dim, bracketed(Lines(step.Lines)))
		for _, sentence := range sentences[1:] {
			line("      ", plain, sentence)
		}
		if changes := changes(step); changes != "" {
			line("      ", style.Dim, changes)
		}
	}
	if ending := Ending(trace); ending != "" {
		line("", func(content string) string { return style.As(explore.Violated, content) }, ending)
	}
	return text.String()
}

func bracketed(text string) string {
	if text == "" {
		return ""
	}
	return "  [" + text + "]"
}

// Title names a trace's instance and reading.
func Title(trace *explore.Trace) string {
	o := trace.Origin
	title := strings.Join(append([]string{o.Protocol}, o.Args...), " ")
	if len(o.Repairs) > 0 {
		return title + ", with the repairs " + strings.Join(o.Repairs, ", ")
	}
	if o.Reading == "printed" {
		return title + ", as printed"
	}
	return title
}

// Ending says what the end of a trace shows.
func Ending(trace *explore.Trace) string {
	switch trace.Ending {
	case explore.Uneventful:
		return ""
	case explore.InPanic:
		if trace.Where != "" {
			return "the specification panics at " + trace.Where + ": " + trace.Why
		}
		return "the specification panics: " + trace.Why
	case explore.AtRest:
		return trace.Property + ": nothing more has to happen, and " + trace.Why
	case explore.InLoop:
		return fmt.Sprintf("%s: steps %d to %d repeat fairly, and %s", trace.Property, trace.Loop+1, len(trace.Steps), trace.Why)
	}
	return trace.Property + ": " + trace.Why
}

// Sentences tells a step's events, with one sentence for a message sent to many.
// There is at least one.
func Sentences(step explore.TraceStep) []string {
	var sentences []string
	for i, event := range step.Events {
		if before := step.Events[max(0, i-1)]; i > 0 && event.Kind == "send" && before.Kind == "send" &&
			event.From == before.From && event.Message == before.Message {
			sentences[len(sentences)-1] += ", " + event.To
		} else {
			sentences = append(sentences, event.Text)
		}
	}
	if len(sentences) == 0 || step.Events[0].Kind == "send" {
		return slices.Insert(sentences, 0, step.Rule)
	}
	return sentences
}

// carries reports whether a variable is a link on which the step moves a message.
func carries(step explore.TraceStep, variable string) bool {
	return slices.ContainsFunc(step.Events, func(e explore.TraceEvent) bool { return variable == e.From+"→"+e.To })
}

// changes leaves out the bookkeeping that the events tell already.
func changes(step explore.TraceStep) string {
	var told []string
	for _, change := range step.Changes {
		if len(step.Events) == 0 || !change.Quiet && !carries(step, change.Name) {
			told = append(told, change.Name+" := "+change.To)
		}
	}
	return strings.Join(told, "; ")
}

// Lines shortens addresses, as in "alg1:9-13,21 alg2:8".
func Lines(addresses []string) string {
	var text strings.Builder
	var lastFigure, lastLabel string
	for i, address := range addresses {
		figure, label, _ := strings.Cut(address[strings.IndexByte(address, '/')+1:], ":")
		switch {
		case figure != lastFigure:
			text.WriteString(" " + figure + ":" + label)
		case !follows(lastLabel, label):
			text.WriteString("," + label)
		case i+1 == len(addresses) || addresses[i+1] != strings.TrimSuffix(address, label)+successor(label):
			text.WriteString("-" + label)
		}
		lastFigure, lastLabel = figure, label
	}
	return strings.TrimSpace(text.String())
}

func successor(label string) string {
	number, err := strconv.Atoi(label)
	if err != nil {
		return ""
	}
	return strconv.Itoa(number + 1)
}

func follows(before, label string) bool { return label == successor(before) }

package history

import (
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/invariants"
)

// Verdict returns the verdict that decides the exit status: the eventual one, if
// it was asked for.
func (r Report) Verdict(level invariants.Level) invariants.Verdict {
	if r.Eventually != nil {
		return r.Eventually[level.String()].Verdict
	}
	return r.Levels[level.String()]
}

// Text returns the report for a terminal.
func (r Report) Text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", story.Printable(r.File), r.summary())
	for _, row := range r.rows() {
		fmt.Fprintln(&text, strings.TrimRight(fmt.Sprintf("  %-14s  %-13s  %s", row.Level, row.Verdict, row.Recovery), " "))
	}
	for _, group := range r.groups() {
		fmt.Fprintf(&text, "\n  %s: %s\n", group.Levels, group.Sentence)
		width := 0
		for _, op := range group.Operations {
			width = max(width, len(op.Place()))
		}
		for _, op := range group.Operations {
			mark := " "
			if op.Culprit {
				mark = ">"
			}
			fmt.Fprintf(&text, "  %s %-*s  %s\n", mark, width, op.Place(), op.Description)
		}
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&text, "\n  note: %s.\n", note)
	}
	return text.String()
}

func (r Report) summary() string {
	summary := r.Format + ", " + count(r.Operations, "operation")
	if r.Keys > 0 {
		summary += " on " + count(r.Keys, "key") + keySources[r.Reading.Keys]
	} else {
		summary += " on one register"
	}
	if r.Failed > 0 {
		summary += fmt.Sprintf(", %d failed", r.Failed)
	}
	if r.Unfinished > 0 {
		summary += fmt.Sprintf(", %d unfinished", r.Unfinished)
	}
	if r.Reading.Clock == "" {
		summary += ", in the order of the lines"
	} else {
		summary += ", in the order of " + r.Reading.Clock
	}
	if r.Reading.Names != nil {
		summary += "; " + strings.Join(r.Reading.Names, ", ")
	}
	return summary
}

var keySources = map[string]string{"pairs": " from [key value] pairs", "micro-operations": " from micro-operations"}

// row is a line of the table of verdicts.
type row struct {
	Level    invariants.Level
	Verdict  invariants.Verdict
	Recovery string
}

func (r Report) rows() []row {
	var rows []row
	for _, level := range invariants.Levels() {
		verdict, recovery := r.Levels[level.String()], r.Eventually[level.String()]
		text := ""
		switch {
		case r.Eventually == nil || recovery.Verdict == verdict && (verdict == invariants.Incomplete || verdict == invariants.NotCheckable):
		case recovery.Verdict == invariants.Violated:
			text = "never recovers: " + recovery.Reason
		case recovery.Verdict != invariants.Holds:
			text = "recovery is " + string(recovery.Verdict) + ": " + recovery.Reason
		case recovery.Skipped == 0:
			text = "from the start"
		default:
			text = fmt.Sprintf("holds from %s (%s) on, for the last %d of %s",
				recovery.From.start(), recovery.From.Description, recovery.Reads, count(recovery.Reads+recovery.Skipped, "read"))
		}
		rows = append(rows, row{level, verdict, text})
	}
	return rows
}

// group is a finding that several levels may share.
type group struct {
	Levels, Sentence string
	Operations       []Located
}

func (r Report) groups() []group {
	var groups []group
	for _, level := range invariants.Levels() {
		finding, ok := r.Findings[level.String()]
		if !ok {
			continue
		}
		g := group{level.String(), finding.sentence(), finding.Operations}
		same := func(other group) bool {
			return other.Sentence == g.Sentence && slices.Equal(other.Operations, g.Operations)
		}
		if i := slices.IndexFunc(groups, same); i >= 0 {
			groups[i].Levels += ", " + g.Levels
		} else {
			groups = append(groups, g)
		}
	}
	return groups
}

func (f Finding) sentence() string {
	switch {
	case f.Key == "":
		return f.Reason + "."
	case f.Keys > 1:
		return fmt.Sprintf("on key %v, the first of %d with this verdict, %s.", f.Key, f.Keys, f.Reason)
	}
	return fmt.Sprintf("on key %v, %s.", f.Key, f.Reason)
}

func (l Located) start() string {
	if l.sharesLine {
		return fmt.Sprintf("line %d, entry %d", l.Line, l.Entry)
	}
	return fmt.Sprintf("line %d", l.Line)
}

// Place says where the operation is in the file.
func (l Located) Place() string {
	switch {
	case l.EndLine == 0:
		return l.start() + ", unfinished"
	case l.sharesLine:
		return fmt.Sprintf("line %d, entries %d-%d", l.Line, l.Entry, l.EndEntry)
	case l.isRow:
		return l.start()
	}
	return fmt.Sprintf("lines %d-%d", l.Line, l.EndLine)
}

package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/regspec/regspec/cli/internal/conform"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/proofs"
)

func printConformance(out io.Writer, registry *proofs.Registry, r *conform.Result) {
	if r.Failure != nil && len(r.Findings) == 0 {
		return
	}
	style := styleFor(out)
	for _, f := range r.Findings {
		printFinding(out, registry, f)
		fmt.Fprintln(out)
	}
	fmt.Fprintln(out, style.Bold(strings.Join(append([]string{r.Protocol}, r.Args...), " ")))
	var rows [][]string
	for _, w := range r.Witnesses {
		rows = append(rows, []string{"  " + w.Erratum, map[conform.Outcome]string{
			conform.Passes:   "its run passes",
			conform.Differs:  style.As(explore.Violated, "its run differs"),
			conform.Hidden:   "not tested: no run is known in which messages show it",
			conform.Declined: "not tested: a node declines its instance",
		}[w.Outcome]})
	}
	printTable(out, rows)
	for _, refusal := range r.Declined {
		fmt.Fprintln(out, story.Printable("  declined "+strings.Join(refusal.Args, " ")+": "+refusal.Why))
	}
	if r.Entries > 0 {
		fmt.Fprintf(out, "  log: %s lines, %s steps\n", humanize.Comma(r.Entries), humanize.Comma(r.Steps))
	} else {
		fmt.Fprintf(out, "  runs: %d of errata, %d covering, %d random; %s steps\n", r.Runs.Errata, r.Runs.Cover, r.Runs.Random, humanize.Comma(r.Steps))
	}
	if len(r.Unreached) > 0 {
		fmt.Fprintf(out, "  lines run: %d of %d, not %s\n", r.Lines, r.Lines+len(r.Unreached), story.Lines(r.Unreached))
	} else if r.Lines > 0 {
		fmt.Fprintf(out, "  lines run: all %d\n", r.Lines)
	}
	if r.Why != "" && r.Failure == nil {
		fmt.Fprintln(out, "  cut short:", r.Why)
	}
	fmt.Fprintln(out, style.As(r.Verdict, conclusion(r)))
}

func conclusion(r *conform.Result) string {
	switch r.Verdict {
	case explore.Sampled:
		return "conforms: the repaired specification allows every step"
	case explore.Incomplete:
		return "incomplete: no difference so far"
	}
	text := "does not conform: it " + harm(r.Differs, r.Breaks)
	if len(r.Errata) > 0 {
		text += " (" + strings.Join(r.Errata, ", ") + ")"
	}
	return text
}

func harm(differs, breaks bool) string {
	switch {
	case differs && breaks:
		return "differs from the specification and breaks the register"
	case breaks:
		return "breaks the register"
	}
	return "differs from the specification"
}

func printFinding(out io.Writer, registry *proofs.Registry, f conform.Finding) {
	style := styleFor(out)
	for _, id := range f.Errata {
		if erratum, err := registry.Erratum(id); err == nil {
			erratum.Defence, erratum.Claims = "", nil
			printErratum(out, erratum)
			fmt.Fprintln(out)
		}
	}
	if f.Trace != nil {
		fmt.Fprintln(out, story.Text(f.Trace, style))
	}
	if f.Difference != nil {
		printDifference(out, f.Difference)
	}
	switch {
	case f.Difference == nil:
		fmt.Fprintln(out, "Every step is the specification's own: it is this instance that fails.")
	case len(f.Errata) > 0:
		fmt.Fprintf(out, "The printed paper does the same: see %s.\n", strings.Join(f.Errata, " and "))
	case len(f.Besides) > 0:
		fmt.Fprintf(out, "No erratum explains this step. Earlier ones show %s, so it is compared with the specification without that repair.\n", strings.Join(f.Besides, " and "))
	default:
		fmt.Fprintln(out, "No erratum explains this.")
	}
	if f.Breaks != "" {
		fmt.Fprintf(out, "%s the history is not %s: %s\n", style.As(explore.Violated, "Breaks the register:"), f.Level, story.Printable(f.Breaks))
	} else if f.Trace != nil {
		fmt.Fprintf(out, "The history of this run is still %s.\n", f.Level)
	}
}

func printDifference(out io.Writer, d *conform.Difference) {
	where := fmt.Sprint("step ", d.Step)
	if d.Line > 0 {
		if where = fmt.Sprint("line ", d.Line); d.Step > 0 && d.Step != d.Line {
			where += fmt.Sprint(", in the step from line ", d.Step)
		}
		if d.Key != "" {
			where += fmt.Sprintf(", key %q", d.Key)
		}
	}
	fmt.Fprintln(out, styleFor(out).As(explore.Violated, "Differs from the specification"), "at", where+":")
	var rows [][]string
	add := func(label string, all []conform.Said) {
		if len(all) == 0 {
			rows = append(rows, []string{"  " + label, "nothing"})
		}
		for i, said := range all {
			// A broadcast is told once.
			message, to, sends := cutLast(said.Text, " to ")
			if before, _, _ := cutLast(all[max(0, i-1)].Text, " to "); i > 0 && sends && before == message {
				rows[len(rows)-2][1] += ", " + to
				continue
			}
			rows, label = append(rows, []string{"  " + label, story.Printable(said.Text)}, []string{"", styleFor(out).Dim(story.Printable(said.Line))}), ""
		}
	}
	if add("input", []conform.Said{d.Input}); d.Why != "" {
		rows = append(rows, []string{"  but", story.Printable(d.Why)})
	} else {
		add("did", d.Did)
	}
	for i, allowed := range d.Allowed {
		if add([]string{"allowed", "or"}[min(i, 1)], allowed.Does); len(allowed.Lines) > 0 {
			rows = append(rows, []string{"", "by " + story.Lines(allowed.Lines)})
		}
	}
	printTable(out, rows)
}

func cutLast(text, separator string) (before, after string, found bool) {
	at := strings.LastIndex(text, separator)
	if at < 0 {
		return text, "", false
	}
	return text[:at], text[at+len(separator):], true
}

package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/regspec/regspec/cli/internal/report"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/proofs"
)

func printResults(out io.Writer, results *proofs.Results, verbose bool) {
	style := styleFor(out)
	verdict := func(v explore.Verdict) string { return style.As(v, string(v)) }
	var rows [][]string
	lastPaper := ""
	for pair := range slices.Chunk(results.Claims, 2) {
		printed, repaired := pair[0], pair[1]
		paper, name, _ := strings.Cut(printed.Claim, "/")
		if paper != lastPaper {
			rows = append(rows, []string{""}, []string{style.Bold(paper), "", style.Dim("printed"), style.Dim("repaired"), style.Dim("bounds")})
		}
		lastPaper = paper
		mark := ""
		if repaired.Statement != printed.Statement {
			mark = "*"
		}
		rows = append(rows, []string{name, printed.Statement, verdict(printed.Verdict), verdict(repaired.Verdict) + mark, report.Bounds(repaired)})
		if verbose {
			rows = append(rows, details(style, printed, repaired)...)
		}
	}
	if len(rows) > 0 {
		printTable(out, rows[1:])
		fmt.Fprintln(out)
	}
	if len(results.Errata) > 0 {
		rows = [][]string{{style.Bold("errata"), "", style.Dim("without"), style.Dim("with"), style.Dim("its repair; `regspec replay ID` shows each")}}
		for _, e := range results.Errata {
			with := "-"
			if e.Repaired != nil {
				with = verdict(e.Repaired.Verdict)
			}
			rows = append(rows, []string{e.ID, string(e.Kind), verdict(e.Witness.Verdict), with, e.Title})
		}
		printTable(out, rows)
		fmt.Fprintln(out)
	}
	printSummary(out, style, results)
}

func details(style story.Style, printed, repaired proofs.ClaimResult) [][]string {
	var rows [][]string
	add := func(role string, all []proofs.Evidence) {
		for _, e := range all {
			remarks := slices.Concat([]string{effort(e)}, e.Notes)
			for _, name := range slices.Sorted(maps.Keys(e.Peaks)) {
				remarks = append(remarks, fmt.Sprint("peak ", name, " = ", e.Peaks[name]))
			}
			for _, premise := range e.Unreached {
				remarks = append(remarks, "not reached: "+premise)
			}
			verdict := style.As(e.Verdict, fmt.Sprintf("%-9s", e.Verdict))
			rows = append(rows, []string{fmt.Sprintf("    %-8s  %s %v: %s", role, verdict, e, strings.Join(remarks, "; "))})
		}
	}
	add("printed", printed.Instances)
	add("repaired", repaired.Instances)
	add("control", repaired.Controls)
	return rows
}

func printSummary(out io.Writer, style story.Style, results *proofs.Results) {
	violated, corrected := map[proofs.Reading]int{}, false
	for i, c := range results.Claims {
		if c.Verdict == explore.Violated {
			violated[c.Reading]++
		}
		corrected = corrected || (c.Reading == proofs.Repaired && c.Statement != results.Claims[i-1].Statement)
	}
	if corrected {
		fmt.Fprintln(out, style.Dim("* of a corrected statement, which `regspec list PAPER` shows"))
	}
	surprises, incomplete := results.Surprises(), unfinished(results)
	for _, surprise := range surprises {
		fmt.Fprintln(out, style.As(explore.Violated, "surprise: ")+surprise)
	}
	if len(incomplete) > 0 {
		fmt.Fprintf(out, "%s %s, such as %v: %s\n", style.As(explore.Incomplete, "incomplete:"),
			english.Plural(len(incomplete), "check", ""), incomplete[0], incomplete[0].Why)
	}
	fmt.Fprintf(out, "%s: %d violated as printed, %d with the repairs.", english.Plural(len(results.Claims)/2, "claim", ""), violated[proofs.Printed], violated[proofs.Repaired])
	if len(surprises)+len(incomplete) == 0 {
		fmt.Fprint(out, " Every verdict is the recorded one.")
	}
	fmt.Fprintln(out)
}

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
	printClaims(out, style, results.Claims, verbose)
	printErratumResults(out, style, results.Errata, verbose)
	printLacks(out, style, results)
	printSummary(out, style, results)
}

func printClaims(out io.Writer, style story.Style, claims []proofs.ClaimResult, verbose bool) {
	var rows [][]string
	lastPaper := ""
	for pair := range slices.Chunk(claims, 2) {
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
		rows = append(rows, []string{name, printed.Statement, shown(style, printed.Verdict), shown(style, repaired.Verdict) + mark, report.Bounds(repaired)})
		if verbose {
			rows = slices.Concat(rows, details(style, "printed", printed.Instances...), details(style, "control", printed.Controls...),
				details(style, "repaired", repaired.Instances...), details(style, "control", repaired.Controls...))
		}
	}
	if len(rows) > 0 {
		printTable(out, rows[1:])
		fmt.Fprintln(out)
	}
}

func shown(style story.Style, verdict explore.Verdict) string {
	return style.As(verdict, string(verdict))
}

func printErratumResults(out io.Writer, style story.Style, errata []proofs.ErratumResult, verbose bool) {
	if len(errata) == 0 {
		return
	}
	rows := [][]string{{style.Bold("errata"), "", style.Dim("printed"), style.Dim("without"), style.Dim("with"), style.Dim("its repair; `regspec replay ID` shows each")}}
	for _, e := range errata {
		witness := &e.Witness
		if e.Kind == proofs.Withdrawn {
			witness = nil
		}
		row, more := []string{e.ID, string(e.Kind)}, [][]string(nil)
		for i, side := range []*proofs.Evidence{e.Printed, witness, e.Repaired} {
			if side == nil {
				row = append(row, "-")
				continue
			}
			row, more = append(row, shown(style, side.Verdict)), append(more, details(style, []string{"printed", "without", "with"}[i], *side)...)
		}
		if e.Cause != nil {
			more = append(more, details(style, "cause", *e.Cause)...)
		}
		if rows = append(rows, append(row, e.Title)); verbose {
			rows = slices.Concat(rows, more, details(style, "defence", e.Defended...))
		}
	}
	printTable(out, rows)
	fmt.Fprintln(out)
}

func details(style story.Style, role string, all ...proofs.Evidence) (rows [][]string) {
	for _, e := range all {
		remarks := slices.Concat([]string{effort(e)}, e.Notes)
		if e.Method == proofs.ByReplay {
			remarks = append(remarks, e.Why)
		}
		if e.Weakening != "" {
			remarks = append(remarks, "a check's own instance, but "+e.Weakening)
		}
		for _, name := range slices.Sorted(maps.Keys(e.Peaks)) {
			remarks = append(remarks, fmt.Sprint("peak ", name, " = ", e.Peaks[name]))
		}
		for _, premise := range e.Unreached {
			remarks = append(remarks, "not reached: "+premise)
		}
		verdict := style.As(e.Verdict, fmt.Sprintf("%-9s", e.Verdict))
		rows = append(rows, []string{fmt.Sprintf("    %-8s  %s %v: %s", role, verdict, e, strings.Join(remarks, "; "))})
	}
	return rows
}

// printLacks says why each claim is only sampled, and with what caveats the others hold.
func printLacks(out io.Writer, style story.Style, results *proofs.Results) {
	var lines []string
	caveats := map[string][]string{}
	for pair := range slices.Chunk(results.Claims, 2) {
		id := pair[0].Claim
		eachRemark(id, pair[0].Lacks, pair[1].Lacks, func(subject, text string) {
			lines = append(lines, fmt.Sprintf("%s %s: %s", style.Dim("sampled:"), subject, text))
		})
		eachRemark(id, pair[0].Caveats, pair[1].Caveats, func(subject, text string) { caveats[text] = append(caveats[text], subject) })
	}
	for _, e := range results.Errata {
		for _, text := range e.Lacks {
			lines = append(lines, fmt.Sprintf("%s %s: %s", style.Dim("lacking:"), e.ID, text))
		}
	}
	// Many claims share the caveats of one environment.
	for _, text := range slices.Sorted(maps.Keys(caveats)) {
		lines = append(lines, style.Dim("caveat: ")+text, wrap(strings.Join(caveats[text], ", "), "  "))
	}
	if len(lines) > 0 {
		fmt.Fprintf(out, "%s\n\n", strings.Join(lines, "\n"))
	}
}

// eachRemark visits once what both readings of a claim have.
func eachRemark(id string, printed, repaired []string, visit func(subject, text string)) {
	for _, text := range printed {
		if !slices.Contains(repaired, text) {
			visit(id+" as printed", text)
		}
	}
	for _, text := range repaired {
		visit(id, text)
	}
}

func printCauses(out io.Writer, summaries ...proofs.Summary) {
	for _, summary := range summaries {
		fmt.Fprintf(out, "%s\n%s\n", styleFor(out).Bold(summary.Paper), wrap(summary.String(), "  "))
	}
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
	printCauses(out, results.Papers...)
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

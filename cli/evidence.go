package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// report prints the verdicts of explore or simulate, and saves the first counterexample.
func (f *instanceFlags) report(cmd *cobra.Command, all []proofs.Evidence) error {
	out, style, verdict := cmd.OutOrStdout(), styleFor(cmd.OutOrStdout()), combined(all)
	var err error
	switch {
	case f.json:
		err = printEvidenceJSON(out, all, verdict)
	case len(all) == 1:
		if trace := all[0].Trace; trace != nil && verdict == explore.Violated {
			fmt.Fprintln(out, story.Text(trace, style))
		}
		printEvidence(out, style, all[0], f.verbose)
	default:
		printEvidenceTable(out, style, all, f.verbose)
	}
	if at := slices.IndexFunc(all, func(e proofs.Evidence) bool { return e.Trace != nil && e.Verdict == verdict }); f.trace != "" && at >= 0 {
		err = errors.Join(err, files.WriteJSON(f.trace, all[at].Trace))
	} else if f.trace != "" {
		fmt.Fprintf(cmd.ErrOrStderr(), "there is no counterexample, so %s was not written\n", f.trace)
	}
	if err != nil {
		return err
	}
	if verdict == proofs.Unreached {
		return exitViolated
	}
	return statusOf(verdict)
}

// explain says of one instance's verdicts what they leave out. A milestone that
// a claim asks for beside other properties is a premise, and has no verdict of its own.
func (f *instanceFlags) explain(registry *proofs.Registry, in *proofs.Instance, found []proofs.Evidence) []proofs.Evidence {
	isPremise := func(e proofs.Evidence) bool {
		p := in.System.Property(e.Property)
		return p != nil && p.Kind() == model.Reachability
	}
	verdicts, unreached := slices.DeleteFunc(slices.Clone(found), isPremise), []string(nil)
	for _, e := range found {
		if isPremise(e) && e.Verdict != explore.Holds {
			unreached = append(unreached, e.Property)
		}
	}
	if len(verdicts) == 0 {
		verdicts, unreached = found, nil
	}
	for i := range verdicts {
		e := &verdicts[i]
		if e.Verdict == explore.Holds || e.Verdict == explore.Sampled {
			e.Unreached = slices.Concat(e.Unreached, unreached)
		}
		e.Unchecked, e.Notes = unchecked(registry, in), slices.Concat(f.correction(registry, *e), e.Notes)
	}
	return verdicts
}

// unchecked lists the properties that the protocol or its system declares, less those selected.
func unchecked(registry *proofs.Registry, in *proofs.Instance) []string {
	protocol, _ := registry.Protocol(in.Origin.Protocol) // it has just been built
	declared := slices.Clone(protocol.Properties)
	for _, p := range in.System.Properties() {
		if p.Kind().CanFail() && !slices.Contains(declared, p.Name()) {
			declared = append(declared, p.Name())
		}
	}
	return slices.DeleteFunc(declared, func(name string) bool { return slices.Contains(in.Origin.Properties, name) })
}

// correction is a note if --property names a claim whose statement the repaired reading corrects.
func (f *instanceFlags) correction(registry *proofs.Registry, e proofs.Evidence) []string {
	paper, _, _ := strings.Cut(e.Protocol, "/")
	claim, err := registry.Claim(paper + "/" + strings.TrimPrefix(f.property, paper+"/"))
	if err != nil || claim.Corrected == "" || e.Reading != string(proofs.Repaired) || e.Property == f.property {
		return nil
	}
	return []string{"of a corrected statement: " + claim.Corrected}
}

// keepPanic saves the run that leads to a panic, if a trace was asked for.
func (f *instanceFlags) keepPanic(err error) error {
	if panicked, ok := errors.AsType[*explore.PanicError](err); ok && f.trace != "" {
		return errors.Join(err, files.WriteJSON(f.trace, panicked.Trace))
	}
	return err
}

func printEvidenceJSON(out io.Writer, all []proofs.Evidence, verdict explore.Verdict) error {
	if len(all) == 1 {
		return files.Encode(out, all[0])
	}
	sum := struct {
		Verdict     explore.Verdict   `json:"verdict"`
		States      int64             `json:"states"`
		Transitions int64             `json:"transitions"`
		Instances   []proofs.Evidence `json:"instances"`
	}{Verdict: verdict, Instances: all}
	for _, e := range all {
		sum.States, sum.Transitions = sum.States+e.States, sum.Transitions+e.Transitions
	}
	return files.Encode(out, sum)
}

func printEvidence(out io.Writer, style story.Style, e proofs.Evidence, verbose bool) {
	rows := [][]string{{style.As(e.Verdict, string(e.Verdict)), e.Property}}
	add := func(label string, texts ...string) {
		if text := strings.Join(texts, "; "); text != "" {
			rows = append(rows, []string{style.Dim(label), text})
		}
	}
	if e.Method == "" {
		add("because", e.Why)
		printTable(out, rows)
		return
	}
	add("instance", strings.TrimSpace(e.Protocol+" "+e.Bounds)+", "+e.Reading)
	if e.Trace == nil {
		add("because", e.Why)
	}
	add(string(e.Method), effort(e))
	add("assuming", e.Environment...)
	add("reductions", e.Reductions...)
	if e.MissChance > 0 && e.Verdict == explore.Holds {
		add("fingerprints", fmt.Sprintf("the chance that a state was missed is %.0e", e.MissChance))
	}
	if verbose || e.Verdict == explore.Incomplete || e.Trace != nil && e.Trace.OverSets {
		add("strategy", e.Strategy...)
	}
	add("audited", e.Audits...)
	for _, name := range slices.Sorted(maps.Keys(e.Peaks)) {
		add("peak", fmt.Sprint(name, " = ", e.Peaks[name]))
	}
	add("not reached", e.Unreached...)
	add("note", e.Notes...)
	printTable(out, rows)
	printUnchecked(out, style, e)
}

func printUnchecked(out io.Writer, style story.Style, all ...proofs.Evidence) {
	if at := slices.IndexFunc(all, func(e proofs.Evidence) bool { return e.Verdict != explore.Violated && len(e.Unchecked) > 0 }); at >= 0 {
		fmt.Fprintln(out, style.Dim(wrap("not checked: "+strings.Join(all[at].Unchecked, ", "), "")))
	}
}

func printEvidenceTable(out io.Writer, style story.Style, all []proofs.Evidence, verbose bool) {
	rows := [][]string{{style.Dim("instance"), style.Dim("property"), style.Dim("verdict"), style.Dim(string(all[0].Method)), ""}}
	for _, e := range all {
		remarks := slices.DeleteFunc(slices.Concat([]string{e.Why}, e.Notes), func(text string) bool { return text == "" })
		if verbose {
			remarks = append(remarks, e.Strategy...)
		}
		if len(e.Unreached) > 0 {
			remarks = append(remarks, "not reached: "+strings.Join(e.Unreached, ", "))
		}
		rows = append(rows, []string{e.Bounds, e.Property, style.As(e.Verdict, string(e.Verdict)), effort(e), strings.Join(remarks, "; ")})
	}
	printTable(out, rows)
	printUnchecked(out, style, all...)
}

// effort says how much was searched, run or enumerated.
func effort(e proofs.Evidence) string {
	switch e.Method {
	case proofs.BySearch:
		return fmt.Sprintf("%s states, %s transitions, depth %d", humanize.Comma(e.States), humanize.Comma(e.Transitions), e.Depth)
	case proofs.BySimulation:
		text := fmt.Sprintf("%s runs from seed %d, %s steps", humanize.Comma(e.Cases), e.Seed, humanize.Comma(e.Transitions))
		if e.Cut > 0 {
			text += fmt.Sprintf(", %s runs cut short", humanize.Comma(e.Cut))
		}
		return text
	case proofs.BySchedule, proofs.ByReplay:
		return fmt.Sprint(e.Transitions, " steps")
	case proofs.ByProof:
		if e.Verdict != explore.Holds {
			return e.Why
		}
		return fmt.Sprintf("proved by a certificate of %d steps", e.Cases)
	default:
		return humanize.Comma(e.Cases) + " cases"
	}
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/report"
	"github.com/regspec/regspec/cli/internal/retell"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

var (
	traceFormats = []string{"text", "mermaid", "html", "svg", "json", "schedule"}
	traceStories = []string{"stored", "afresh"}
)

type replayFlags struct{ format, story string }

func replayCommand(registry *proofs.Registry) *cobra.Command {
	var f replayFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "replay TRACE or ERRATUM",
		Short: "Run a trace again, step by step",
		Long: "Run a trace again through the plain transition functions, with lines and state changes.\n\n" +
			"Where the model does not take the run that the file tells, the stored story is shown, with a notice.\n\n" +
			"The exit status is 1 if the steps lead to the violation, 0 if the trace claims none, 3 if the model does not\n" +
			"confirm the stored story, and 2 if the file is damaged. - is standard input.",
		Example: `  regspec replay multiwriter/stale-ack
  regspec replay bug.json --format html > bug.html
  regspec replay bug.json --format schedule`,
		Args: cobra.MatchAll(needs("a trace file or an erratum"), cobra.MaximumNArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if asJSON {
				f.format = "json"
			}
			if !slices.Contains(traceFormats, f.format) {
				return suggest.Unknown("format", f.format, traceFormats)
			}
			if f.story != "" && !slices.Contains(traceStories, f.story) {
				return suggest.Unknown("story", f.story, traceStories)
			}
			if erratum, err := registry.Erratum(args[0]); err == nil {
				return f.replayErratum(cmd, registry, erratum)
			}
			trace, err := loadTrace(cmd, registry, args[0])
			if err != nil {
				return err
			}
			return f.replayTrace(cmd, registry, trace, nil)
		},
	}
	cmd.Flags().StringVar(&f.story, "story", "", "where they differ, show only the story that is stored, or only the one told afresh")
	cmd.Flags().StringVar(&f.format, "format", "text", strings.Join(traceFormats, ", "))
	cmd.Flags().BoolVar(&asJSON, "json", false, "the same as --format json")
	return cmd
}

func loadTrace(cmd *cobra.Command, registry *proofs.Registry, path string) (*explore.Trace, error) {
	input := cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if errors.Is(err, fs.ErrNotExist) && !strings.Contains(path, ".") {
			_, unknown := registry.Erratum(path)
			return nil, fmt.Errorf("no such file, and %w", unknown)
		}
		if err != nil {
			return nil, err
		}
		defer file.Close()
		input = file
	}
	trace, err := explore.ReadTrace(input)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return trace, nil
}

func (f replayFlags) replayErratum(cmd *cobra.Command, registry *proofs.Registry, erratum proofs.Erratum) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	witness, err := registry.Witness(ctx, erratum.ID)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if f.format == "text" {
		printErratum(out, erratum)
		fmt.Fprintln(out)
	}
	switch {
	case witness.Trace != nil:
		return f.replayTrace(cmd, registry, witness.Trace, &erratum)
	case f.format == "text" || witness.Verdict != explore.Violated:
		if f.format != "text" {
			out = cmd.ErrOrStderr()
		}
		printEvidence(out, styleFor(out), witness, false)
		return statusOf(witness.Verdict)
	}
	return fmt.Errorf("%s has no run to draw, since it is shown by %s: use --format text", erratum.ID, witness.Method)
}

// replayTrace is given the erratum that the trace shows, or nil.
func (f replayFlags) replayTrace(cmd *cobra.Command, registry *proofs.Registry, saved *explore.Trace, erratum *proofs.Erratum) error {
	telling, err := retell.Trace(registry, saved)
	if err != nil {
		return err
	}
	shown := telling.Shown()
	switch {
	case f.story == "stored" && telling.Stored != nil:
		shown = telling.Stored
	case f.story == "afresh" && telling.Afresh == nil:
		return fmt.Errorf("the trace does not replay: %s", telling.Difference)
	case f.story == "afresh":
		shown = telling.Afresh
	}
	run := report.Run{Trace: shown, Violated: telling.Violation && shown.Ending != explore.Uneventful, Erratum: erratum, Notice: telling.Notice(shown)}
	switch out := cmd.OutOrStdout(); f.format {
	case "mermaid":
		err = run.WriteMermaid(out)
	case "html":
		err = run.WriteHTML(out, registry)
	case "svg":
		err = run.WriteSVG(out)
	case "json":
		err = files.Encode(out, struct {
			*explore.Trace
			Notice string `json:"notice,omitempty"`
		}{shown, run.Notice})
	case "schedule":
		_, err = io.WriteString(out, shown.Schedule())
	default:
		stories := []*explore.Trace{shown}
		if f.story == "" && telling.Stored != nil && telling.Afresh != nil {
			stories = []*explore.Trace{telling.Stored, telling.Afresh}
		}
		err = writeStories(out, telling, stories)
		if err == nil && erratum == nil && telling.Confirmed && telling.Violation {
			err = writeRepairsOff(out, registry, saved.Origin)
		}
	}
	if run.Notice != "" && f.format == "schedule" {
		fmt.Fprintln(cmd.ErrOrStderr(), run.Notice)
	}
	switch {
	case err != nil:
		return err
	case !telling.Confirmed:
		return exitIncomplete
	case telling.Violation:
		return exitViolated
	}
	return nil
}

// writeRepairsOff explains why a trace saved as repaired still fails, if its instance has repairs that it lacks.
func writeRepairsOff(out io.Writer, registry *proofs.Registry, saved explore.Origin) error {
	if saved.Reading != string(proofs.Repaired) {
		return nil
	}
	today := saved
	today.Repairs, _ = registry.Repairs(proofs.Repaired) // the reading is known
	var off []string
	if instance, err := registry.Build(today); err == nil {
		off = slices.DeleteFunc(instance.Origin.Repairs, func(id string) bool { return slices.Contains(saved.Repairs, id) })
	}
	if len(off) == 0 {
		return nil
	}
	_, err := fmt.Fprintf(out, "\nnote: a trace replays with the repairs that it was saved with, and this one lacks %s\n", strings.Join(off, ", "))
	return err
}

func writeStories(out io.Writer, telling retell.Telling, stories []*explore.Trace) error {
	style := styleFor(out)
	var parts []string
	for _, trace := range stories {
		if notice := telling.Notice(trace); notice != "" {
			parts = append(parts, style.As(explore.Incomplete, notice)+"\n")
		}
		parts = append(parts, story.Text(trace, style))
	}
	// A long story would push the notice off the screen.
	if !telling.Confirmed {
		parts = append(parts, style.As(explore.Incomplete, "not confirmed:")+" the model does not end this run as the stored story does\n")
	}
	_, err := io.WriteString(out, strings.Join(parts, "\n"))
	return err
}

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
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

var traceFormats = []string{"text", "mermaid", "html", "json", "schedule"}

func replayCommand(registry *proofs.Registry) *cobra.Command {
	var format string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "replay TRACE or ERRATUM",
		Short: "Run a trace again, step by step",
		Long: "Run a trace again through the plain transition functions, with lines and state changes.\n\n" +
			"The exit status is 1 if it shows a violation, 0 if it shows none, and 2 if it does not replay. - is standard input.",
		Example: `  regspec replay multiwriter/stale-ack
  regspec replay bug.json --format html > bug.html
  regspec replay bug.json --format schedule`,
		Args: cobra.MatchAll(needs("a trace file or an erratum"), cobra.MaximumNArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if asJSON {
				format = "json"
			}
			if !slices.Contains(traceFormats, format) {
				return suggest.Unknown("format", format, traceFormats)
			}
			if erratum, err := registry.Erratum(args[0]); err == nil {
				return replayErratum(cmd, registry, erratum, format)
			}
			trace, err := loadTrace(cmd, registry, args[0])
			if err != nil {
				return err
			}
			return replayTrace(cmd.OutOrStdout(), registry, trace, nil, format)
		},
	}
	cmd.Flags().StringVar(&format, "format", "text", strings.Join(traceFormats, ", "))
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

func replayErratum(cmd *cobra.Command, registry *proofs.Registry, erratum proofs.Erratum, format string) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	witness, err := registry.Witness(ctx, erratum.ID)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if format == "text" {
		printErratum(out, erratum)
		fmt.Fprintln(out)
	}
	switch {
	case witness.Trace != nil:
		return replayTrace(out, registry, witness.Trace, &erratum, format)
	case format == "text" || witness.Verdict != explore.Violated:
		if format != "text" {
			out = cmd.ErrOrStderr()
		}
		printEvidence(out, styleFor(out), witness)
		return statusOf(witness.Verdict)
	}
	return fmt.Errorf("%s has no run to draw, since it is shown by %s: use --format text", erratum.ID, witness.Method)
}

// replayTrace is given the erratum that the trace shows, or nil.
func replayTrace(out io.Writer, registry *proofs.Registry, saved *explore.Trace, erratum *proofs.Erratum, format string) error {
	instance, err := registry.Build(saved.Origin)
	if err != nil {
		return fmt.Errorf("the trace's system cannot be built: %w", err)
	}
	trace, err := explore.Replay(instance.System, saved)
	if err != nil {
		return fmt.Errorf("the trace does not replay: %w", err)
	}
	p := instance.System.Property(trace.Property)
	// Replaying has checked all of the file's text but these two.
	if p == nil {
		trace.Property = ""
	}
	trace.Origin.Reading = story.Printable(trace.Origin.Reading)
	violated := trace.Ending == explore.InPanic || (trace.Ending != explore.Uneventful && p != nil && p.Kind().CanFail())
	run := report.Run{Trace: trace, Violated: violated, Erratum: erratum}
	switch format {
	case "mermaid":
		err = run.WriteMermaid(out)
	case "html":
		err = run.WriteHTML(out, registry)
	case "json":
		err = files.Encode(out, trace)
	case "schedule":
		_, err = io.WriteString(out, trace.Schedule())
	default:
		_, err = io.WriteString(out, story.Text(trace, styleFor(out)))
	}
	if err == nil && violated {
		return exitViolated
	}
	return err
}

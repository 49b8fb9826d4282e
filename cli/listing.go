package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/listings"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/proofs"
)

func listingCommand(registry *proofs.Registry) *cobra.Command {
	var reading string
	var asJSON, margin bool
	cmd := &cobra.Command{
		Use:   "listing FIGURE",
		Short: "Print a figure's Go as printed or repaired, or what the repairs change",
		Long: "Print the Go that specifies a figure, in the paper's order and with its line numbers in the margin.\n" +
			"It is the source that runs, with the repair switches resolved.",
		Example: `  regspec listing multiwriter/alg2 --reading printed
  regspec listing multiwriter/alg2 --reading diff
  regspec listing multiwriter/alg2 --margin=false > writer.txt`,
		Args: cobra.MatchAll(needs("a figure"), cobra.MaximumNArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := xref.New(registry)
			if err != nil {
				return err
			}
			found, err := listings.New(registry, index).List(args[0], reading)
			if err != nil {
				return err
			}
			if asJSON {
				return files.Encode(cmd.OutOrStdout(), found)
			}
			_, err = io.WriteString(cmd.OutOrStdout(), listingText(found, margin, styleFor(cmd.OutOrStdout())))
			return err
		},
	}
	cmd.Flags().StringVar(&reading, "reading", listings.Repaired, strings.Join(listings.Views, ", "))
	cmd.Flags().BoolVar(&margin, "margin", true, "false puts the line numbers in comments, so that the output is plain Go")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func listingText(found *listings.Listing, margin bool, style story.Style) string {
	var text strings.Builder
	fmt.Fprintln(&text, style.Bold(story.Printable(fmt.Sprintf("// %s: %s (%s)", found.Figure, found.Title, found.View()))))
	width := 0
	for _, block := range found.Blocks {
		for _, row := range block.Rows {
			width = max(width, len(strings.Join(row.Lines, ",")))
		}
	}
	for _, block := range found.Blocks {
		if text.WriteString("\n"); found.Reading == listings.Diff {
			fmt.Fprintln(&text, style.Bold("@@ "+strings.Join(block.Errata, ", ")+" @@"), style.Dim(block.Name+" in "+block.File))
		}
		for _, row := range block.Rows {
			line := row.Text
			if labels := strings.Join(row.Lines, ","); margin {
				line = strings.TrimRight(fmt.Sprintf("%*s | %s", width, labels, strings.ReplaceAll(line, "\t", "    ")), " ")
			} else if labels != "" {
				line += " // line " + labels
			}
			switch {
			case row.Change == "-":
				line = style.As(explore.Violated, "- "+line)
			case row.Change == "+":
				line = style.As(explore.Holds, "+ "+line)
			case found.Reading == listings.Diff:
				line = "  " + line
			}
			text.WriteString(line + "\n")
		}
	}
	for i, note := range found.Notes {
		if i == 0 {
			text.WriteString("\n")
		}
		for line := range strings.Lines(wrap(story.Printable(note), "")) {
			fmt.Fprintln(&text, style.Dim("// "+strings.TrimSpace(line)))
		}
	}
	return text.String()
}

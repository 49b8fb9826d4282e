package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/report"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/proofs"
)

func reportCommand(registry *proofs.Registry) *cobra.Command {
	var flags checkFlags
	var out, from string
	cmd := &cobra.Command{
		Use:   "report --out DIR [PAPER or CLAIM…]",
		Short: "Write a static site of the claims, errata, failing runs and figures",
		Long: "Check claims, or read results that check --out saved, and write a static site that needs no network.\n\n" +
			"The exit status is that of check. The site is written whatever the verdicts are.",
		Example: `  regspec report --out site
  regspec report --out site multiwriter
  regspec check --profile full --out results; regspec report --from results --out site`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if out == "" {
				return errors.New("report needs --out, the folder to write the site in")
			}
			if err := report.Prepare(out); err != nil {
				return err
			}
			var results *proofs.Results
			var notices report.Notices
			if cmd.Flags().Changed("from") {
				results, notices, err = report.Load(registry, from, args)
			} else {
				results, err = flags.run(cmd, registry, proofs.Selection{Names: args, Plots: true})
			}
			if err != nil {
				return err
			}
			return writeReport(cmd, registry, results, notices, out)
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the folder to write the site in")
	cmd.Flags().StringVar(&from, "from", "", "run no check, and read the results that check --out saved in this folder")
	for _, bound := range []string{"profile", "workers", "timeout", "max-states", "max-memory"} {
		cmd.MarkFlagsMutuallyExclusive("from", bound)
	}
	return cmd
}

func writeReport(cmd *cobra.Command, registry *proofs.Registry, results *proofs.Results, notices report.Notices, dir string) error {
	pages, err := report.Build(registry, results, notices)
	if err != nil {
		return err
	}
	front, err := pages.Write(dir)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	for _, surprise := range results.Surprises() {
		fmt.Fprintln(out, "surprise:", story.Printable(surprise))
	}
	if count := len(unfinished(results)); count > 0 {
		fmt.Fprintln(out, "incomplete checks:", count)
	}
	if len(notices) > 0 {
		fmt.Fprintln(out, "runs that the model no longer takes, shown as stored:", len(notices))
	}
	fmt.Fprintf(out, "wrote %d pages: open %s\n", len(pages), story.Printable(front))
	return statusOfResults(results)
}

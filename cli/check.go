package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

type checkFlags struct {
	limitFlags
	profile, out, shard  string
	merge, json, verbose bool
}

func checkCommand(registry *proofs.Registry) *cobra.Command {
	var flags checkFlags
	cmd := &cobra.Command{
		Use:   "check [PAPER or CLAIM…]",
		Short: "Check claims as printed and repaired",
		Long: "Check claims as printed and repaired.\n\n" +
			"The exit status is 0 if each verdict is the recorded one, known errata included, 1 on a surprise and 3 if a budget ran out.",
		Example: `  regspec check
  regspec check multiwriter/lemma-5.3 --verbose
  regspec check --profile full --out results
  regspec check --shard 1/2 --out a; regspec check --shard 2/2 --out b; regspec check --merge a b`,
		RunE: func(cmd *cobra.Command, args []string) error {
			results, err := flags.results(cmd, registry, args)
			if err != nil || results == nil {
				return err
			}
			return flags.report(cmd, results)
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&flags.out, "out", "", "keep results and traces in this folder, and resume from it")
	cmd.Flags().StringVar(&flags.shard, "shard", "", "do share I of N of the work, as in 2/8; needs --out")
	cmd.Flags().BoolVar(&flags.merge, "merge", false, "take the arguments as the folders of all shards, and merge them")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print one JSON object")
	cmd.Flags().BoolVarP(&flags.verbose, "verbose", "v", false, "show every instance, and log each search as it ends")
	cmd.MarkFlagsMutuallyExclusive("merge", "shard")
	cmd.MarkFlagsMutuallyExclusive("merge", "profile")
	return cmd
}

// add declares the flags of any command that runs checks.
func (f *checkFlags) add(cmd *cobra.Command) {
	f.limitFlags.add(cmd, true)
	cmd.Flags().StringVar(&f.profile, "profile", "quick", "quick, or full for larger instances and more runs")
}

// results returns nil for a shard, which has no verdicts yet.
func (f *checkFlags) results(cmd *cobra.Command, registry *proofs.Registry, args []string) (*proofs.Results, error) {
	if f.merge {
		return registry.Merge(args...)
	}
	return f.run(cmd, registry, proofs.Selection{Names: args, Plots: f.out != ""})
}

func (f *checkFlags) run(cmd *cobra.Command, registry *proofs.Registry, selection proofs.Selection) (*proofs.Results, error) {
	if selection.Full = f.profile == "full"; !selection.Full && f.profile != "quick" {
		return nil, suggest.Unknown("profile", f.profile, []string{"quick", "full"})
	}
	search, err := f.options()
	if err != nil {
		return nil, err
	}
	defer f.collectLessOften()()
	plan, err := registry.Plan(selection)
	if err != nil {
		return nil, err
	}
	interrupted, stop := interruptible(cmd)
	defer stop()
	ctx, cancel := f.context(interrupted)
	defer cancel()
	status := &statusLine{w: cmd.ErrOrStderr()}
	defer status.clear()
	options := proofs.RunOptions{Search: search, Dir: f.out, Finished: func(p proofs.Progress) {
		if f.verbose {
			status.log(fmt.Sprintf("%7s  %s: %s", p.Elapsed.Round(10*time.Millisecond), p.Job, effort(p.Findings.Evidence[0])))
		}
		status.show(fmt.Sprintf("%d of %d: %s", p.Done, p.Total, p.Job))
	}}
	if f.shard == "" {
		return plan.Run(ctx, options)
	}
	shard, err := proofs.ParseShard(f.shard)
	if err != nil {
		return nil, err
	}
	if f.out == "" {
		return nil, errors.New("--shard needs --out, the folder that --merge will read")
	}
	jobs, incomplete, err := plan.RunShard(ctx, shard, options)
	if status.clear(); err != nil {
		return nil, err
	}
	return nil, f.reportShard(cmd, shard, jobs, incomplete)
}

func (f *checkFlags) reportShard(cmd *cobra.Command, shard proofs.Shard, jobs, incomplete int) (err error) {
	if f.json {
		err = files.Encode(cmd.OutOrStdout(), struct {
			Shard      proofs.Shard `json:"shard"`
			Jobs       int          `json:"jobs"`
			Incomplete int          `json:"incomplete"`
		}{shard, jobs, incomplete})
	} else {
		fmt.Fprintf(cmd.OutOrStdout(), "shard %v: %d of %d jobs finished and kept in %s\n", shard, jobs-incomplete, jobs, f.out)
	}
	if err == nil && incomplete > 0 {
		return exitIncomplete
	}
	return err
}

func (f *checkFlags) report(cmd *cobra.Command, results *proofs.Results) error {
	var err error
	if f.out != "" {
		err = results.Save(f.out)
	}
	if f.json {
		// Traces and line counts would bury the verdicts. --out keeps them.
		results.Coverage = nil
		results.EachEvidence(func(_ string, e *proofs.Evidence) { e.Trace = nil })
		err = errors.Join(err, files.Encode(cmd.OutOrStdout(), results))
	} else {
		printResults(cmd.OutOrStdout(), results, f.verbose)
	}
	if err != nil {
		return err
	}
	return statusOfResults(results)
}

func statusOfResults(results *proofs.Results) error {
	switch {
	case len(results.Surprises()) > 0:
		return exitViolated
	case len(unfinished(results)) > 0:
		return exitIncomplete
	}
	return nil
}

func unfinished(results *proofs.Results) []proofs.Evidence {
	var all []proofs.Evidence
	results.EachEvidence(func(_ string, e *proofs.Evidence) {
		if e.Verdict == explore.Incomplete {
			all = append(all, *e)
		}
	})
	return all
}

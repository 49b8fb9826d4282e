package cli

import (
	"bytes"
	"context"
	"errors"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/history"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/proofs"
)

func simulateCommand(registry *proofs.Registry) *cobra.Command {
	var flags instanceFlags
	var simulation proofs.Simulation
	var shard, historyFile string
	cmd := &cobra.Command{
		Use:   "simulate PROTOCOL [NAME=VALUE…]",
		Short: "Make seeded runs of an instance too large to search",
		Example: `  regspec simulate multiwriter n=10 f=3 clients=WW,WR,RR --runs 1000
  regspec simulate multiwriter clients=WW,R --reading printed --trace bug.json
  regspec simulate reference/abd --runs 1 --history run.jsonl`,
		Args: needs("a protocol"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if _, err := flags.options(); err != nil {
				return err
			}
			if simulation.Runs < 1 || simulation.MaxSteps < 1 {
				return errors.New("--runs and --max-steps must be at least 1")
			}
			if shard != "" {
				if simulation.Shard, err = proofs.ParseShard(shard); err != nil {
					return err
				}
			}
			simulation.Workers = flags.workers
			return flags.judge(cmd, registry, args, true, func(ctx context.Context, in *proofs.Instance, status *statusLine) (*proofs.Findings, error) {
				simulation.Progress = func(runs int64) { status.show(humanize.Comma(runs) + " runs") }
				findings, err := registry.Simulate(ctx, in.Origin, simulation)
				if err == nil && historyFile != "" {
					err = saveHistory(historyFile, registry, in.Origin, simulation, findings)
				}
				return findings, err
			})
		},
	}
	flags.add(cmd, false)
	cmd.Flags().IntVar(&simulation.Runs, "runs", 1000, "how many runs to make")
	cmd.Flags().Uint64Var(&simulation.Seed, "seed", 1, "the same seed gives the same runs")
	cmd.Flags().IntVar(&simulation.MaxSteps, "max-steps", 20_000, "cut a run short after this many steps")
	cmd.Flags().StringVar(&shard, "shard", "", "make share I of N of the runs, as in 2/8")
	cmd.Flags().StringVar(&historyFile, "history", "", "save the operations of the counterexample, or else of the first run, as JSON Lines")
	return cmd
}

func saveHistory(path string, registry *proofs.Registry, origin explore.Origin, simulation proofs.Simulation, findings *proofs.Findings) error {
	trace, err := registry.FirstRun(origin, simulation)
	if err != nil {
		return err
	}
	for _, e := range findings.Evidence {
		if e.Trace != nil {
			trace = e.Trace
		}
	}
	instance, err := registry.Build(trace.Origin)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := history.Write(&text, explore.Events(instance.System, trace)); err != nil {
		return err
	}
	return files.Write(path, text.Bytes())
}

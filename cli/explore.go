package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

func exploreCommand(registry *proofs.Registry) *cobra.Command {
	var flags instanceFlags
	var symmetry, purity, exact bool
	var sets string
	cmd := &cobra.Command{
		Use:   "explore PROTOCOL [NAME=VALUE…]",
		Short: "Search every state of one instance",
		Example: `  regspec explore multiwriter clients=WW,R --reading printed
  regspec explore multiwriter n=3..5 f=1 --property terminates
  regspec explore reference/twophase n=9 --symmetry=false`,
		Args: needs("a protocol"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := flags.options()
			if err != nil {
				return err
			}
			defer flags.collectLessOften()()
			uses := []string{explore.SetsIfLarge: "auto", explore.SetsAlways: "always", explore.SetsNever: "never"}
			if !slices.Contains(uses, sets) {
				return suggest.Unknown("use of sets", sets, uses)
			}
			options.NoSymmetry, options.CheckPurity, options.Exact = !symmetry, purity, exact
			options.Sets = explore.SetsUse(slices.Index(uses, sets))
			// Whoever asks for sets is told if the counts are of something else.
			flags.verbose = flags.verbose || options.Sets == explore.SetsAlways
			return flags.judge(cmd, registry, args, false, func(ctx context.Context, in *proofs.Instance, status *statusLine) (*proofs.Findings, error) {
				options.Progress = func(states int64, depth int) {
					status.show(fmt.Sprintf("%s states, depth %d", humanize.Comma(states), depth))
				}
				findings, err := in.Search(ctx, options)
				if err != nil {
					return nil, err
				}
				for i := range findings.Evidence {
					settleCause(findings.Evidence[i].Strategy, in.Origin.Plain)
				}
				return findings, nil
			})
		},
	}
	flags.add(cmd, true)
	cmd.Flags().BoolVar(&symmetry, "symmetry", true, "treat states that differ by a renaming of servers as one")
	cmd.Flags().BoolVar(&purity, "check-purity", false, "audit every step for purity and symmetry, not a sample, and the hints at more length")
	cmd.Flags().StringVar(&sets, "sets", "auto", "keep a set of local states for each server, where that is sound: always, never, or auto if the instance is large")
	cmd.Flags().BoolVarP(&flags.verbose, "verbose", "v", false, "say why the search went state by state, if it did")
	cmd.Flags().BoolVar(&exact, "exact", false, "store whole states, so that none can be missed by sharing a fingerprint")
	return cmd
}

// settleCause leaves one cause in a note of a search, which cannot tell whether the reductions are off.
func settleCause(notes []string, plain bool) {
	for i, note := range notes {
		if other, open := strings.CutSuffix(note, ", or its reductions are off"); open && plain {
			notes[i] = "searched state by state, since its reductions are off"
		} else if open {
			notes[i] = other
		}
	}
}

type method func(context.Context, *proofs.Instance, *statusLine) (*proofs.Findings, error)

// judge applies a method to each instance that the arguments name, and prints the verdicts.
func (f *instanceFlags) judge(cmd *cobra.Command, registry *proofs.Registry, args []string, simulated bool, apply method) error {
	instances, err := f.instances(registry, args, simulated)
	if err != nil {
		return err
	}
	interrupted, stop := interruptible(cmd)
	defer stop()
	status := &statusLine{w: cmd.ErrOrStderr()}
	var all []proofs.Evidence
	for _, instance := range instances {
		ctx, cancel := f.context(interrupted)
		findings, err := apply(ctx, instance, status)
		cancel()
		if status.clear(); err != nil {
			return f.keepPanic(err)
		}
		all = append(all, f.explain(registry, instance, findings.Evidence)...)
	}
	return f.report(cmd, all)
}

// instances builds them all first, so that a bad parameter is refused at once.
func (f *instanceFlags) instances(registry *proofs.Registry, args []string, simulated bool) ([]*proofs.Instance, error) {
	origin, err := f.origin(registry, args[0])
	if err != nil {
		return nil, err
	}
	lists, err := expandRanges(args[1:])
	if err != nil {
		return nil, err
	}
	instances := make([]*proofs.Instance, len(lists))
	for i, list := range lists {
		origin.Args, origin.Simulated = list, simulated
		if instances[i], err = registry.Build(origin); err != nil {
			return nil, err
		}
	}
	return instances, nil
}

func combined(all []proofs.Evidence) explore.Verdict {
	var verdicts []explore.Verdict
	for _, e := range all {
		verdicts = append(verdicts, e.Verdict)
	}
	if slices.Contains(verdicts, proofs.Unreached) && !slices.Contains(verdicts, explore.Violated) {
		return proofs.Unreached
	}
	return explore.Combine(verdicts...)
}

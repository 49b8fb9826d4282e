package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/soak"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

type soakFlags struct {
	instanceFlags
	soak.Options
	faults  []string
	history string
}

func soakCommand(registry *proofs.Registry) *cobra.Command {
	f := soakFlags{instanceFlags: instanceFlags{start: "clean", reductions: true}}
	cmd := &cobra.Command{
		Use:   "soak PROTOCOL [NAME=VALUE…]",
		Short: "Run real processes on loopback under faults, and judge their history",
		Example: `  regspec soak coded/bounded --duration 30s
  regspec soak multiwriter --duration 10m --rate 50 --history run.jsonl
  regspec soak multiwriter --without stale-ack`,
		Args: needs("a protocol"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, registry, args) },
	}
	flags := cmd.Flags()
	flags.DurationVar(&f.Duration, "duration", 10*time.Second, "how long the clients run under faults")
	flags.DurationVar(&f.Patience, "patience", 30*time.Second, "end as incomplete if, with no fault left, an operation takes longer")
	flags.Uint64Var(&f.Seed, "seed", 1, "the same seed gives the same faults, though not the same timing")
	flags.Float64Var(&f.Rate, "rate", 0, "most operations a second, of all clients (default no limit)")
	flags.StringSliceVar(&f.faults, "faults", faultNames(), "the faults to bring in, or none. The default leaves out those that the paper does not allow")
	flags.StringVar(&f.reading, "reading", string(proofs.Repaired), "printed or repaired")
	flags.StringSliceVar(&f.without, "without", nil, "errata whose repairs stay off")
	flags.StringVar(&f.history, "history", "", "save the judged operations as JSON Lines")
	flags.StringVar(&f.Steer, "steer", "", "first play this erratum's witness, with or without its repair (default that of --without)")
	flags.StringVar(&f.Log, "log", "", "save the messages, for conform --log")
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	return cmd
}

func soakMemberCommand(registry *proofs.Registry) *cobra.Command {
	return &cobra.Command{
		Use: soak.MemberCommand, Hidden: true, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return soak.Member(registry, cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
}

func faultNames() (names []string) {
	for _, fault := range soak.Faults() {
		names = append(names, string(fault))
	}
	return names
}

func (f *soakFlags) check() error {
	const slowest = 0.01
	if f.Duration <= 0 || f.Patience <= 0 {
		return errors.New("--duration and --patience must be positive, as in 30s or 10m")
	}
	if f.Rate != 0 && !(f.Rate >= slowest) {
		return fmt.Errorf("--rate must be at least %v, or 0 for no limit", slowest)
	}
	if len(f.faults) > 1 && slices.Contains(f.faults, "none") {
		return errors.New("--faults takes either none or some faults")
	}
	for _, name := range f.faults {
		if known := append(faultNames(), "none"); !slices.Contains(known, name) {
			return suggest.Unknown("fault", name, known)
		}
		f.Faults = append(f.Faults, soak.Fault(name))
	}
	return nil
}

func (f *soakFlags) run(cmd *cobra.Command, registry *proofs.Registry, args []string) (err error) {
	if err := f.check(); err != nil {
		return err
	}
	if f.Origin, err = f.origin(registry, args[0]); err != nil {
		return err
	}
	f.Origin.Args, f.Origin.Properties, f.Without = args[1:], nil, f.without
	f.FaultsNamed = cmd.Flags().Changed("faults")
	ctx, stop := interruptible(cmd)
	defer stop()
	status := &statusLine{w: cmd.ErrOrStderr()}
	f.Progress = status.show
	result, failure := soak.Run(ctx, registry, f.Options)
	if status.clear(); result == nil {
		return failure
	}
	if f.json {
		err = files.Encode(cmd.OutOrStdout(), result)
	} else {
		printSoak(cmd.OutOrStdout(), result)
	}
	if err == nil && f.history != "" {
		err = files.Write(f.history, result.History())
	}
	if err = errors.Join(failure, err); err != nil {
		return err
	}
	return statusOf(result.Verdict)
}

var faultCounts = map[soak.Fault][2]string{
	soak.Kill:    {"process killed", "processes killed"},
	soak.Pause:   {"process paused", "processes paused"},
	soak.Cut:     {"connection cut", "connections cut"},
	soak.Slow:    {"message delayed", "messages delayed"},
	soak.Lie:     {"lie told", "lies told"},
	soak.Corrupt: {"state corrupted", "states corrupted"},
}

func printSoak(out io.Writer, r *soak.Result) {
	style := styleFor(out)
	count := func(n int, one, many string) string {
		return humanize.Comma(int64(n)) + " " + english.PluralWord(n, one, many)
	}
	fmt.Fprintln(out, style.Bold(r.Protocol+" "+strings.Join(r.Args, " ")))
	for _, note := range r.Notes {
		fmt.Fprintln(out, style.Dim("note: ")+note)
	}
	if r.Steered != "" {
		fmt.Fprintln(out, "steered by the witness of "+r.Steered)
	}
	fmt.Fprintf(out, "%s on %s in %.1fs, seed %d: %s, %s beside no write\n", count(r.Operations, "operation", ""), count(r.Keys, "key", ""),
		r.Seconds, r.Seed, count(r.Reads, "read", ""), humanize.Comma(int64(r.LoneReads)))
	var faults []string
	for _, fault := range soak.Faults() {
		if n, possible := r.Faults[fault]; possible {
			faults = append(faults, count(n, faultCounts[fault][0], faultCounts[fault][1]))
		}
	}
	if len(faults) == 0 {
		faults = []string{"none"}
	}
	fmt.Fprintln(out, style.Dim("faults: ")+strings.Join(faults, ", "))
	for _, warning := range slices.Sorted(maps.Keys(r.Warnings)) {
		fmt.Fprintf(out, "%s%s (%s)\n", style.Dim("logged: "), warning, count(r.Warnings[warning], "time", ""))
	}
	fmt.Fprintf(out, "%s: %s\n", r.Level, shown(style, r.Verdict))
	if r.Verdict == explore.Violated {
		fmt.Fprintf(out, "%s\n    %s\n", wrap(fmt.Sprintf("on the key %s: %s", r.Key, r.Why), "  "), strings.Join(r.Culprits, "\n    "))
	} else if r.Why != "" {
		fmt.Fprintln(out, wrap(r.Why, "  "))
	}
}

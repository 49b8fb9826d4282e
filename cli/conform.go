package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/conform"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

var (
	conformRoles = []string{string(conform.Both), string(conform.Server), string(conform.Client)}
	conformKinds = []string{conform.Errata, conform.Cover, conform.Random}
	shareForms   = []string{wire.Symbols, wire.Bytes}
)

type conformFlags struct {
	conform.Options
	limits           limitFlags
	role, log, trace string
	json             bool
}

func conformCommand(registry *proofs.Registry) *cobra.Command {
	var f conformFlags
	cmd := &cobra.Command{
		Use:   "conform PROTOCOL [NAME=VALUE…] (-- COMMAND… or --log FILE)",
		Short: "Test an implementation against the specification",
		Long: "Start COMMAND once for each process, play the network, and compare every step with the repaired specification.\n" +
			"`list PROTOCOL --messages` shows the lines that it has to read and write.\n\n" +
			"The exit status is 0 if it conforms, 1 if not, 2 if a node does not start, dies, hangs or prints something else,\n" +
			"and 3 if time runs out.",
		Example: `  regspec conform multiwriter -- python3 node.py
  regspec conform multiwriter n=7 f=2 --role server --trace bug.json -- ./server
  regspec conform multiwriter --log messages.jsonl`,
		Args: needs("a protocol"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.read(cmd, args); err != nil {
				return err
			}
			interrupted, stop := interruptible(cmd)
			defer stop()
			ctx, cancel := f.limits.context(interrupted)
			defer cancel()
			status := &statusLine{w: cmd.ErrOrStderr()}
			f.Progress = status.show
			result, err := f.run(ctx, cmd, registry)
			if status.clear(); err != nil {
				return err
			}
			return f.report(cmd, registry, result)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.role, "role", string(conform.Both), "what COMMAND plays: server, client or both. Our handlers play the rest")
	flags.StringVar(&f.log, "log", "", "judge this log of messages instead; - is standard input")
	flags.StringSliceVar(&f.Play, "play", conformKinds, "the kinds of run")
	flags.IntVar(&f.Runs, "runs", 100, "how many random runs to play")
	flags.Uint64Var(&f.Seed, "seed", 1, "the same seed gives the same random runs")
	flags.StringVar(&f.Shares, "shares", wire.Symbols, "the form of shares and pieces in messages: symbols or bytes")
	flags.BoolVar(&f.FailFast, "fail-fast", false, "stop at the first difference, and do not shrink it")
	flags.DurationVar(&f.Patience, "step-timeout", 10*time.Second, "how long a node may take to start, or over one step")
	flags.DurationVar(&f.limits.timeout, "timeout", 0, "end as incomplete after this long, as in 30s or 5m")
	flags.StringVar(&f.trace, "trace", "", "save the run of the first finding to this file")
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	return cmd
}

func (f *conformFlags) read(cmd *cobra.Command, args []string) error {
	if dash := cmd.ArgsLenAtDash(); dash == 0 {
		return errors.New("conform needs a protocol before the --")
	} else if dash > 0 {
		args, f.Command = args[:dash], args[dash:]
	}
	f.Protocol, f.Args, f.Role = args[0], args[1:], conform.Role(f.role)
	for _, kind := range f.Play {
		if !slices.Contains(conformKinds, kind) {
			return suggest.Unknown("kind of run", kind, conformKinds)
		}
	}
	for _, name := range []string{"role", "play", "runs", "seed", "fail-fast", "step-timeout", "trace"} {
		if f.log != "" && cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is for a command, not for a log", name)
		}
	}
	switch {
	case (f.log == "") == (len(f.Command) == 0):
		return errors.New("conform needs either a command after --, or --log FILE: see conform --help")
	case !slices.Contains(conformRoles, f.role):
		return suggest.Unknown("role", f.role, conformRoles)
	case !slices.Contains(shareForms, f.Shares):
		return suggest.Unknown("form of shares", f.Shares, shareForms)
	case f.Runs < 0 || f.Patience <= 0 || f.limits.timeout < 0:
		return errors.New("--runs, --step-timeout and --timeout must be positive")
	}
	return nil
}

func (f *conformFlags) run(ctx context.Context, cmd *cobra.Command, registry *proofs.Registry) (*conform.Result, error) {
	if f.log == "" {
		return conform.Drive(ctx, registry, f.Options)
	}
	if _, err := registry.Protocol(f.Protocol); err != nil {
		return nil, err
	}
	input := cmd.InOrStdin()
	if f.log != "-" {
		file, err := os.Open(f.log)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return f.checkLog(ctx, registry, file)
		}
		input = file
	}
	// A log may have to be read twice, which a pipe cannot be.
	spool, err := os.CreateTemp("", "regspec-log-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	if _, err := io.Copy(spool, input); err != nil {
		return nil, err
	}
	return f.checkLog(ctx, registry, spool)
}

func (f *conformFlags) checkLog(ctx context.Context, registry *proofs.Registry, file *os.File) (*conform.Result, error) {
	result, err := conform.CheckLog(ctx, registry, f.Options, file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.log, err)
	}
	return result, nil
}

func (f *conformFlags) report(cmd *cobra.Command, registry *proofs.Registry, result *conform.Result) (err error) {
	if f.json {
		err = files.Encode(cmd.OutOrStdout(), result)
	} else {
		printConformance(cmd.OutOrStdout(), registry, result)
	}
	if f.trace != "" && len(result.Findings) > 0 {
		err = errors.Join(err, files.WriteJSON(f.trace, result.Findings[0].Trace))
	}
	if result.Failure != nil {
		err = errors.Join(err, result.Failure)
	}
	if err != nil {
		return err
	}
	return statusOf(result.Verdict)
}

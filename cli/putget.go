package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

const exitNeverWritten exitStatus = 4

func putCommand(registry *proofs.Registry) *cobra.Command {
	var flags clientFlags
	cmd := &cobra.Command{
		Use:     "put DIR KEY",
		Short:   fmt.Sprintf("Write standard input, up to %d MiB, to a key of a real register", live.MaxValue>>20),
		Example: "  regspec put store photo < photo.jpg",
		Args:    needsExactly("a cluster's folder and a key, and reads the value from standard input", 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, err := flags.open(args[0], registry)
			if err != nil {
				return err
			}
			// One byte too many is enough for Put to refuse.
			value, err := io.ReadAll(io.LimitReader(cmd.InOrStdin(), live.MaxValue+1))
			if err != nil {
				return fmt.Errorf("cannot read the value: %w", err)
			}
			return flags.run(cmd, cluster, model.Write, args[1], func(ctx context.Context, client *live.Client) error {
				return explainPending(client.Put(ctx, args[1], value), cluster, args[0], args[1])
			})
		},
	}
	flags.add(cmd)
	return cmd
}

// explainPending says how to settle a write that timed out. A single writer's next write waits for it anyway.
func explainPending(err error, cluster *live.Cluster, dir, key string) error {
	timeout, ok := errors.AsType[*live.TimeoutError](err)
	if !ok || len(cluster.Clients(model.Write)) == 1 {
		return err
	}
	args := fmt.Sprintf("%s %s --as %s", shellWord(dir), shellWord(key), timeout.Client)
	if strings.HasPrefix(dir, "-") || strings.HasPrefix(key, "-") {
		args = fmt.Sprintf("--as %s -- %s %s", timeout.Client, shellWord(dir), shellWord(key))
	}
	settle := "regspec get " + args
	if !slices.Contains(cluster.Clients(model.Read), timeout.Client) {
		settle = "regspec put " + args + " < VALUE"
	}
	return fmt.Errorf("%w\nAn unfinished write stays in the store of %s. It goes on when %[2]s is next used, for any key, and can then overwrite a later put.\n"+
		"To settle it, once the servers answer and before you write this key again:\n  %s", err, timeout.Client, settle)
}

func shellWord(word string) string {
	isSpecial := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:", r)
	}
	if word != "" && !strings.ContainsFunc(word, isSpecial) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func getCommand(registry *proofs.Registry) *cobra.Command {
	var flags clientFlags
	cmd := &cobra.Command{
		Use:     "get DIR KEY",
		Short:   "Read a key of a real register to standard output",
		Long:    "Read a key of a real register to standard output.\nThe exit status is 4 if the key was never written, and 3 on a timeout.",
		Example: "  regspec get store photo > copy.jpg",
		Args:    needsExactly("a cluster's folder and a key", 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			cluster, err := flags.open(args[0], registry)
			if err != nil {
				return err
			}
			var value []byte
			err = flags.run(cmd, cluster, model.Read, args[1], func(ctx context.Context, client *live.Client) (err error) {
				value, err = client.Get(ctx, args[1])
				return err
			})
			// The identity is free by now, however slowly the value is taken.
			if err == nil {
				_, err = cmd.OutOrStdout().Write(value)
			}
			return err
		},
	}
	flags.add(cmd)
	return cmd
}

type clientFlags struct {
	as      string
	timeout time.Duration
}

func (f *clientFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.as, "as", "", "the client to be, as in c2 (default one that is free)")
	cmd.Flags().DurationVar(&f.timeout, "timeout", 15*time.Second, "how long to wait for a quorum")
}

func (f *clientFlags) open(dir string, registry *proofs.Registry) (*live.Cluster, error) {
	if f.timeout <= 0 {
		return nil, errors.New("--timeout must be positive")
	}
	return live.Open(dir, registry)
}

// run does one operation, and gives its outcomes their exit statuses.
func (f *clientFlags) run(cmd *cobra.Command, cluster *live.Cluster, kind model.Kind, key string, operate func(context.Context, *live.Client) error) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, f.timeout)
	defer cancel()
	client, err := cluster.Client(live.Options{As: f.as})
	if err != nil {
		return suggestOtherClient(err, cluster, kind)
	}
	err = operate(ctx, client)
	if closeErr := client.Close(); err == nil {
		return closeErr
	}
	var status exitStatus
	switch {
	case errors.Is(err, live.ErrNotFound):
		status, err = exitNeverWritten, fmt.Errorf("the key %q was never written", key)
	case errors.Is(err, live.ErrGarbage):
		status = exitViolated
	case errors.Is(err, live.ErrAborted) || ctx.Err() != nil && errors.Is(err, ctx.Err()):
		status = exitIncomplete
	default:
		return suggestOtherClient(err, cluster, kind)
	}
	for line := range strings.SplitSeq("regspec: "+err.Error(), "\n") {
		fmt.Fprintln(cmd.ErrOrStderr(), story.Printable(line))
	}
	return status
}

func suggestOtherClient(err error, cluster *live.Cluster, kind model.Kind) error {
	if damage, ok := errors.AsType[*live.DamageError](err); ok {
		for _, name := range cluster.Clients(kind) {
			if name != damage.Member && cluster.Has(name) {
				return fmt.Errorf("%w\nanother client has a store of its own: try --as %s", err, name)
			}
		}
	}
	return err
}

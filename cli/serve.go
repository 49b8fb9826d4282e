package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/proofs"
)

func serveCommand(registry *proofs.Registry) *cobra.Command {
	var options live.Options
	var verbose bool
	cmd := &cobra.Command{
		Use:   "serve DIR SERVER…",
		Short: "Run servers of a real register, until SIGTERM or Ctrl-C",
		Example: `  regspec serve store s3
  regspec serve store all    every server whose part is in the folder`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) < 2 {
				return fmt.Errorf("serve needs a cluster's folder, and a server such as s1, or all: see %s --help", cmd.CommandPath())
			}
			ctx, stop := interruptible(cmd)
			defer stop()
			// A supervisor may send SIGTERM to the process and again to its group, which must not cut the stop short.
			repeats := make(chan os.Signal, 1)
			signal.Notify(repeats, syscall.SIGTERM)
			defer signal.Stop(repeats)
			cluster, err := live.Open(args[0], registry)
			if err != nil {
				return err
			}
			names := args[1:]
			if slices.Equal(names, []string{"all"}) {
				if names = slices.DeleteFunc(cluster.Servers(), func(name string) bool { return !cluster.Has(name) }); len(names) == 0 {
					return fmt.Errorf("%s has no server's part", args[0])
				}
			}
			if options.Listen != "" && len(names) > 1 {
				return errors.New("--listen is for one server")
			}
			level := slog.LevelInfo
			if verbose {
				level = slog.LevelDebug
			}
			options.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
			err = serve(ctx, cluster, names, options)
			if damage, ok := errors.AsType[*live.DamageError](err); ok && len(names) > 1 {
				others := slices.DeleteFunc(names, func(name string) bool { return name == damage.Member })
				return fmt.Errorf("%w\nto run the others: regspec serve %s %s", err, shellWord(args[0]), strings.Join(others, " "))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&options.Listen, "listen", "", "listen here, as in :7400, and not at the server's address")
	cmd.Flags().BoolVar(&verbose, "verbose", false, "also log each connection that ends or fails")
	return cmd
}

// serve starts all of the servers or none. One whose store fails later stops alone, as a crash that the others tolerate.
func serve(ctx context.Context, cluster *live.Cluster, names []string, options live.Options) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	failures := make([]error, len(names))
	var running sync.WaitGroup
	for i, name := range names {
		server, err := cluster.Serve(name, options)
		if err != nil {
			failures[i] = err
			stop()
			break
		}
		context.AfterFunc(ctx, func() { _ = server.Close() })
		running.Go(func() {
			failures[i] = server.Wait()
			options.Log.Info("stopped", "server", name)
		})
	}
	running.Wait()
	return errors.Join(failures...)
}

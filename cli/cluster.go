package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

func clusterCommand(registry *proofs.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Make the folder of a real register, or show who is up",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return suggest.Unknown("command", args[0], []string{"new", "status"})
			}
			return needs("new or status")(cmd, args)
		},
	}
	cmd.AddCommand(clusterNewCommand(registry), clusterStatusCommand(registry))
	return cmd
}

func clusterNewCommand(registry *proofs.Registry) *cobra.Command {
	var dir string
	var hosts []string
	cmd := &cobra.Command{
		Use:   "new PROTOCOL [NAME=VALUE…] --dir DIR",
		Short: "Make a cluster's configuration, keys, certificates and empty stores",
		Example: `  regspec cluster new coded/bounded k=2 f=1 --dir store
  regspec cluster new reference/abd clients=16 --dir store --hosts a.example,b.example,c.example:7000`,
		Args: needs("a protocol"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if dir == "" {
				return errors.New("cluster new needs --dir, the folder to make")
			}
			cluster, err := live.Create(dir, registry, live.Plan{Protocol: args[0], Args: args[1:], Hosts: hosts})
			if err != nil {
				return err
			}
			out, plan := cmd.OutOrStdout(), cluster.Plan()
			fmt.Fprintf(out, "%s: a cluster of %s\n", dir, plan.Protocol)
			for i, name := range cluster.Servers() {
				fmt.Fprintf(out, "  %-8s %s\n", name, plan.Hosts[i])
			}
			fmt.Fprintf(out, "  writers  %s\n", strings.Join(cluster.Clients(model.Write), " "))
			fmt.Fprintf(out, "  readers  %s\n", strings.Join(cluster.Clients(model.Read), " "))
			if len(hosts) > 0 {
				fmt.Fprintln(out, "Give each machine a copy of cluster.json, and move its own parts there.")
			} else {
				fmt.Fprintf(out, "Start it with: %s serve %s all\n", cmd.Root().Name(), dir)
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "the folder to make")
	cmd.Flags().StringSliceVar(&hosts, "hosts", nil, "HOST or HOST:PORT for each server (default free ports on loopback)")
	return cmd
}

func clusterStatusCommand(registry *proofs.Registry) *cobra.Command {
	var timeout time.Duration
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status DIR",
		Short: "Show which servers are up, and what each stores",
		Args:  needsExactly("a cluster's folder", 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if timeout <= 0 {
				return errors.New("--timeout must be positive")
			}
			cluster, err := live.Open(args[0], registry)
			if err != nil {
				return err
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), timeout)
			defer cancel()
			servers, err := cluster.Status(ctx)
			if err != nil {
				return err
			}
			plan := cluster.Plan()
			if asJSON {
				return files.Encode(cmd.OutOrStdout(), clusterStatus{plan.Protocol, plan.Args, servers})
			}
			return printServers(cmd.OutOrStdout(), plan.Protocol, servers)
		},
	}
	cmd.Flags().DurationVar(&timeout, "timeout", 3*time.Second, "how long to wait for a server")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

type clusterStatus struct {
	Protocol string              `json:"protocol"`
	Args     []string            `json:"args"`
	Servers  []live.ServerStatus `json:"servers"`
}

func printServers(out io.Writer, protocol string, servers []live.ServerStatus) error {
	up := slices.DeleteFunc(slices.Clone(servers), func(s live.ServerStatus) bool { return !s.Up })
	fmt.Fprintf(out, "%s: %d of %d servers answer\n", protocol, len(up), len(servers))
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, s := range servers {
		state := "down\t" + story.Printable(s.Error)
		if s.Up {
			state = fmt.Sprintf("up\tkeys: %s, stored: %s", humanize.Comma(s.Keys), humanize.IBytes(uint64(max(0, s.Bytes))))
		}
		if s.MostRecords > 0 {
			state += fmt.Sprintf(", most records for a key: %d", s.MostRecords)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", s.Name, s.Address, state)
	}
	return table.Flush()
}

// needsExactly requires so many arguments, and says what they are.
func needsExactly(what string, count int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != count {
			return fmt.Errorf("%s takes %s: see %s --help", cmd.Name(), what, cmd.CommandPath())
		}
		return nil
	}
}

package cli

import (
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/cli/internal/node"
	"github.com/regspec/regspec/proofs"
)

func nodeCommand(registry *proofs.Registry) *cobra.Command {
	flags := instanceFlags{start: "clean", reductions: true}
	cmd := &cobra.Command{
		Use:   "node PROTOCOL [NAME=VALUE…]",
		Short: "Run one process of a protocol behind JSON lines",
		Long: "Run one process of a protocol, with one JSON object a line on standard input and output.\n\n" +
			"The first line, an init, says which process it is and gives the parameters. Those given here prevail.\n" +
			"`list PROTOCOL --messages` shows the lines.",
		Example: "  regspec conform multiwriter -- regspec node multiwriter --without stale-ack",
		Args:    needs("a protocol"),
		RunE: func(cmd *cobra.Command, args []string) error {
			origin, err := flags.origin(registry, args[0])
			if err != nil {
				return err
			}
			origin.Args, origin.Properties = args[1:], nil
			if _, err := registry.Deploy(origin, proofs.DeployOptions{Symbols: true}); err != nil {
				return err
			}
			return node.Serve(registry, origin, cmd.InOrStdin(), cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&flags.reading, "reading", string(proofs.Repaired), "printed or repaired")
	cmd.Flags().StringSliceVar(&flags.without, "without", nil, "errata whose repairs stay off")
	return cmd
}

package cli

import (
	"github.com/spf13/cobra"

	"github.com/regspec/regspec/proofs"
)

func smtCommand(registry *proofs.Registry) *cobra.Command {
	return &cobra.Command{
		Use:   "smt [PAPER or CLAIM…]",
		Short: "Write the arithmetic that check proves as SMT-LIB",
		Long: "Write the arithmetic that check proves as SMT-LIB, for a second opinion.\n\n" +
			"Each statement is negated, so a solver answers unsat where it is true, and sat where a threshold was moved. " +
			"Before each answer the script echoes the one to expect.",
		Example: "  regspec smt multiwriter | z3 -in",
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, err := registry.Plan(proofs.Selection{Names: args, Full: true})
			if err != nil {
				return err
			}
			return plan.WriteSMT(cmd.Context(), cmd.OutOrStdout())
		},
	}
}

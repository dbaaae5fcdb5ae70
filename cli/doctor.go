package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/slurm"
)

func doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "doctor",
		Short:   "Say what each backend lacks on this machine, and how to get it",
		Example: "  experiment doctor",
		Args:    cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintln(cmd.OutOrStdout(), harness.Version())
			for _, d := range append(harness.Diagnose(cmd.Context()), slurm.Diagnose(cmd.Context())) {
				fmt.Fprintln(cmd.OutOrStdout(), d)
			}
		},
	}
}

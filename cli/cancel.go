package cli

import (
	"github.com/spf13/cobra"

	"lpscale/slurm"
)

func cancelCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "cancel DIR",
		Short:   "End a sweep's jobs, keeping its finished runs",
		Example: "  experiment cancel results/cluster",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := resultsOf(args[0])
			if err != nil {
				return err
			}
			return slurm.Cancel(cmd.Context(), folder, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
}

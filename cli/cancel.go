package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness/store"
	"lpscale/slurm"
)

func cancelCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "cancel DIR",
		Short:   "End a sweep's jobs, keeping its finished runs",
		Example: "  experiment cancel results/cluster",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return slurm.Cancel(cmd.Context(), store.Folder(args[0]), cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
}

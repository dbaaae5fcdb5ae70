package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness/store"
	"lpscale/slurm"
)

func jobCommand() *cobra.Command {
	return &cobra.Command{
		Use:    slurm.JobCommand + " DIR L|report",
		Short:  "Do the work of one Slurm job; job scripts start this",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return slurm.ServeJob(cmd.Context(), store.Folder(args[0]), args[1], cmd.ErrOrStderr())
		},
	}
}

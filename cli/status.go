package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness/store"
	"lpscale/slurm"
)

func statusCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "status DIR",
		Short:   "Show the runs and the job of each worker count",
		Example: "  experiment status results/cluster",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch status, err := slurm.ReadStatus(cmd.Context(), store.Folder(args[0]), cmd.ErrOrStderr()); {
			case err != nil:
				return err
			case asJSON:
				return printJSON(cmd, status)
			default:
				return status.Print(cmd.OutOrStdout())
			}
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

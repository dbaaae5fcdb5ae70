package cli

import (
	"github.com/spf13/cobra"

	"lpscale/slurm"
)

func statusCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status DIR",
		Short: "Show the runs and the job of each worker count",
		Long: `Show the runs and the job of each worker count. DIR is the sweep's results folder. You may give its
configuration instead, if the results are in the default folder.`,
		Example: "  experiment status results/cluster\n  experiment status mine.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := resultsOf(args[0])
			if err != nil {
				return err
			}
			switch status, err := slurm.ReadStatus(cmd.Context(), folder, cmd.ErrOrStderr()); {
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

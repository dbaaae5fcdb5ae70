package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness/config"
	"lpscale/slurm"
)

func submitCommand() *cobra.Command {
	flags := sweepFlags{Overrides: config.Overrides{Backend: config.Slurm}}
	cmd := &cobra.Command{
		Use:   "submit CONFIG",
		Short: "Queue a sweep on Slurm, without waiting",
		Long: `Queue a job for each worker count that has runs missing, and a last one that writes the report.
Submit again at any time: it queues only what is neither stored nor already in the queue.`,
		Example: "  experiment submit cluster --dry-run\n  experiment submit cluster --set slurm.partition=compute",
		RunE: func(cmd *cobra.Command, args []string) error {
			switch sweep, err := flags.sweep(cmd, args[0]); {
			case err != nil:
				return err
			case flags.dryRun:
				return slurm.DryRun(sweep)
			default:
				return slurm.Submit(cmd.Context(), sweep)
			}
		},
	}
	flags.register(cmd)
	return cmd
}

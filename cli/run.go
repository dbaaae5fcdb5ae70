package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"lpscale/harness/config"
	"lpscale/slurm"
)

func runCommand() *cobra.Command {
	var flags sweepFlags
	var noPlots bool
	cmd := &cobra.Command{
		Use:   "run CONFIG",
		Short: "Run what is still missing from a sweep, then report",
		Long: `Run what is still missing from a sweep, then report. CONFIG is a YAML file or the name of a
shipped configuration. Each run is stored as it ends, so the same command resumes a sweep that
was interrupted, and tries failed runs again.`,
		Example: "  experiment run quick\n  experiment run quick --set solvers.projection=exact --out results/exact",
		RunE: func(cmd *cobra.Command, args []string) error {
			sweep, err := flags.sweep(cmd, args[0])
			sweep.NoPlots = noPlots
			switch {
			case err != nil:
				return err
			case slurm.Wanted(sweep) && flags.dryRun:
				return slurm.DryRun(sweep)
			case slurm.Wanted(sweep):
				return slurm.Run(cmd.Context(), sweep)
			case flags.dryRun:
				return sweep.DryRun()
			default:
				return sweep.Run(cmd.Context())
			}
		},
	}
	flags.register(cmd)
	backends := strings.Join(config.BackendNames(), ", ")
	cmd.Flags().StringVar(&flags.Backend, "backend", "", "run on `B` instead: "+backends)
	cmd.Flags().BoolVar(&noPlots, "no-plots", false, noPlotsUsage)
	return cmd
}

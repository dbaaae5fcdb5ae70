package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/internal/fault"
)

func reportCommand() *cobra.Command {
	var reporter harness.Reporter
	var out string
	cmd := &cobra.Command{
		Use:   "report DIR_OR_CSV...",
		Short: "Make tables, plots and a page from stored runs or a CSV of timings",
		Long: `Make tables, plots and a page. An input is a results folder, a summary.json, or a CSV with the
columns workers and seconds, and optionally series. Several inputs are overlaid.`,
		Example: "  experiment report results/quick\n  experiment report results/quick timings.csv --out results/both",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("efficiency") && reporter.Efficiency == 0 {
				return fault.Requestf("--efficiency is 0; give a share above 0, such as 0.75")
			}
			reporter.Out = cmd.OutOrStdout()
			reporter.Log = cmd.ErrOrStderr()
			_, err := reporter.Report(args, out)
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "",
		"write into `DIR` (default: a single results folder itself, else results/NAME-report)")
	cmd.Flags().StringVar(&reporter.Figures, "figures", "",
		"draw the figures of `FILE`, a configuration or a list, in place of a results folder's own")
	cmd.Flags().Float64Var(&reporter.Efficiency, "efficiency", 0,
		"recommend a count whose efficiency is at least `SHARE` (default: the configuration's, else 0.75)")
	cmd.Flags().BoolVar(&reporter.All, "all", false, "include stored runs of earlier configurations")
	cmd.Flags().BoolVar(&reporter.NoPlots, "no-plots", false, noPlotsUsage)
	return cmd
}

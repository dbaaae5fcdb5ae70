package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness"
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
			reporter.Out = cmd.OutOrStdout()
			reporter.Log = cmd.ErrOrStderr()
			_, err := reporter.Report(args, out)
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "",
		"write into `DIR` (default: a single results folder itself, else results/NAME-report)")
	cmd.Flags().BoolVar(&reporter.All, "all", false, "include stored runs of earlier configurations")
	cmd.Flags().BoolVar(&reporter.NoPlots, "no-plots", false, noPlotsUsage)
	return cmd
}

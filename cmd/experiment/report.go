package main

import (
	"github.com/spf13/cobra"

	"lpscale/harness"
)

func reportCommand() *cobra.Command {
	var reporter harness.Reporter
	var out string
	cmd := &cobra.Command{
		Use:     "report DIR...",
		Short:   "Make tables and plots from stored runs",
		Example: "  experiment report results/quick",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			reporter.Out, reporter.Log = cmd.OutOrStdout(), cmd.ErrOrStderr()
			_, err := reporter.Report(args, out)
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write into `DIR` (default: a single results folder itself, else results/NAME-report)")
	cmd.Flags().BoolVar(&reporter.All, "all", false, "include stored runs of earlier configurations")
	cmd.Flags().BoolVar(&reporter.NoPlots, "no-plots", false, "write the report without plots")
	return cmd
}

package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/report"
)

func checkCommand() *cobra.Command {
	var baseline string
	var tolerance float64
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check DIR --baseline DIR_OR_SUMMARY",
		Short: "Fail if scalability has fallen against a baseline",
		Long: `Exit 1 where the boundary, the peak speedup or an efficiency has fallen by more than both the noise
and the tolerance, or where a series or point of the baseline is missing or failed. Exit 2 where the
two cannot be compared. Each side is a results folder, a report's folder, a summary.json or a CSV.`,
		Example: "  experiment run regression\n  experiment check results/regression --baseline results/baseline",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := harness.Check(args[0], baseline, tolerance)
			if err != nil {
				return err
			}
			warn(cmd, c.Warnings)
			if asJSON {
				err = printJSON(cmd, c)
			} else {
				err = report.PrintComparison(cmd.OutOrStdout(), c)
			}
			if err == nil && !c.Passed {
				return errors.New("scalability has regressed; if that is meant, make these results the baseline")
			}
			return err
		},
	}
	cmd.Flags().StringVar(&baseline, "baseline", "", "the results to compare with, as `DIR_OR_SUMMARY`")
	cmd.Flags().Float64Var(&tolerance, "tolerance", 0.05, "the `SHARE` by which a figure may fall")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	cobra.CheckErr(cmd.MarkFlagRequired("baseline"))
	return cmd
}

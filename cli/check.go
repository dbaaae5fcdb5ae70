package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"lpscale/harness/analysis"
	"lpscale/harness/report"
)

func checkCommand() *cobra.Command {
	var gate gateFlags
	var baseline onlyValue
	cmd := &cobra.Command{
		Use:   "check DIR --baseline DIR_OR_SUMMARY",
		Short: "Fail if scalability has fallen against a baseline",
		Long: `Exit 1 where the boundary, the peak speedup or an efficiency has fallen by more than both the noise
and the tolerance, or where a series or point of the baseline is missing or failed. Exit 2 where the
two cannot be compared. Each side is a results folder, a report's folder, a summary.json or a CSV.

A pass states the smallest fall that it would have caught, and is called inconclusive where that is
over twice the tolerance, where outliers cannot be told from a change, or where a series has one count.`,
		Example: `  experiment run regression
  experiment check results/regression --baseline results/baseline --gate both --strict`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			checker, err := gate.checker()
			if err != nil {
				return err
			}
			c, err := checker.Check(args[0], string(baseline))
			if err != nil {
				return err
			}
			warn(cmd, c.Warnings)
			switch {
			case gate.asJSON:
				err = printJSON(cmd, c)
			case gate.asMarkdown:
				err = report.PrintComparisonMarkdown(cmd.OutOrStdout(), c)
			default:
				err = report.PrintComparison(cmd.OutOrStdout(), c)
			}
			hasFailed := func(change analysis.Change) bool { return change.Quantity == analysis.PointFailed }
			switch {
			case err != nil || c.Passed:
				return err
			case c.Inconclusive:
				return errors.New("the check is inconclusive; take more counts, repeats or jobs, or raise --tolerance")
			case slices.ContainsFunc(c.Changes, hasFailed):
				return errors.New("runs have failed; the sweep's report gives their causes and logs")
			case c.Gate == analysis.GateScaling && c.Metrics == nil:
				return errors.New("scalability has regressed; if that is meant, make these results the baseline")
			default:
				return errors.New("performance has regressed; if that is meant, make these results the baseline")
			}
		},
	}
	gate.register(cmd, analysis.GateScaling)
	gate.registerFormats(cmd)
	cmd.Flags().Var(&baseline, "baseline",
		"the earlier results: a `DIR_OR_SUMMARY` that run or report wrote, or a table")
	cmd.Flags().BoolVar(&gate.Strict, "strict", false, "exit 1 if the check is inconclusive")
	cobra.CheckErr(cmd.MarkFlagRequired("baseline"))
	return cmd
}

// onlyValue is a flag that may not be given two values, as the second would replace the first unnoticed.
type onlyValue string

func (v *onlyValue) String() string { return string(*v) }

func (*onlyValue) Type() string { return "string" }

func (v *onlyValue) Set(value string) error {
	if *v != "" && string(*v) != value {
		return errors.New("it is given twice, but a check has one baseline; run one check for each")
	}
	*v = onlyValue(value)
	return nil
}

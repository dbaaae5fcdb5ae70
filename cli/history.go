package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/harness/report"
)

func historyCommand() *cobra.Command {
	var gate gateFlags
	var historian harness.Historian
	var out string
	cmd := &cobra.Command{
		Use:   "history INPUT...",
		Short: "Follow the boundary across commits, and list each step and drift",
		Long: `Plot the boundary, the peak speedup, the efficiency and the time against commits, and list each step
and each slow drift. An input is a results folder, a summary.json or a table of timings. The inputs are put in the
order of ancestry if their commits are known, and otherwise stay in the order of the arguments.

Exit 1 if the newest entry is worse than the first, or than the one that --since names, or if the order
of the commits cannot be established.`,
		Example: "  experiment history results/mine\n  experiment history summaries/*.json --gate both --out public",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if historian.Checker, err = gate.checker(); err != nil {
				return err
			}
			if err := toResults(args); err != nil {
				return err
			}
			h, page, err := historian.History(args, out)
			if err != nil {
				return err
			}
			warn(cmd, h.Warnings)
			switch {
			case gate.asJSON:
				err = printJSON(cmd, h)
			case gate.asMarkdown:
				err = report.PrintHistoryMarkdown(cmd.OutOrStdout(), h)
			default:
				err = report.PrintHistory(cmd.OutOrStdout(), h, page)
			}
			if err == nil && h.Unjudged != "" {
				err = errors.New("the history is not judged: " + h.Unjudged)
			}
			if err == nil && !h.Passed {
				err = errors.New("the newest entry is worse or incomplete; if that is meant, accept it with --since")
			}
			return err
		},
	}
	gate.register(cmd, analysis.GateScaling)
	gate.registerFormats(cmd)
	cmd.Flags().StringVar(&historian.Since, "since", "", "compare the newest entry with `ENTRY`, a name or a hash")
	cmd.Flags().StringVar(&out, "out", "",
		"write the page into `DIR` (default: a single folder of commits itself, else results/history)")
	cmd.Flags().BoolVar(&historian.NoPlots, "no-plots", false, "write the page without plots")
	return cmd
}

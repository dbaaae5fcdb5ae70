package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/harness/report"
)

func bisectCommand() *cobra.Command {
	var flags sweepFlags
	var gate gateFlags
	var good, bad string
	cmd := &cobra.Command{
		Use:   "bisect CONFIG --good REV --bad REV",
		Short: "Find the commit that made a sweep worse",
		Long: `Confirm that the sweep is worse at the bad commit than at the good one, and then halve the first-parent
commits between them. Each commit is built and measured in a temporary checkout, and its runs are stored, so the same
command resumes. A verdict that is in doubt gets more repeats, and a commit that does not build is skipped.
If runs hang or fail at the bad commit, the search finds the commit from which they do.

Exit 1 if what remains is a range of commits, and 2 if the two ends do not differ.`,
		Example: "  experiment bisect mine.yaml --good v1.2 --bad HEAD",
		RunE: func(cmd *cobra.Command, args []string) error {
			checker, err := gate.checker()
			if err != nil {
				return err
			}
			sweep, err := flags.sweep(cmd, args[0])
			if err != nil {
				return err
			}
			b, err := harness.Commits{Sweep: sweep}.Bisect(cmd.Context(), checker.Gate, good, bad)
			warn(cmd, b.Warnings)
			switch {
			case err != nil:
				return err
			case gate.asJSON:
				err = printJSON(cmd, b)
			default:
				err = report.PrintBisection(cmd.OutOrStdout(), b)
			}
			if err == nil && b.FirstBad == "" {
				err = errors.New("the search has ended with a range of commits, as some could not be built or judged")
			}
			return err
		},
	}
	flags.registerSweep(cmd)
	flags.registerBackend(cmd)
	gate.register(cmd, analysis.GateBoth)
	cmd.Flags().StringVar(&good, "good", "", "the older commit `REV`, at which the sweep is good")
	cmd.Flags().StringVar(&bad, "bad", "", "the newer commit `REV`, at which it is worse")
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("good"), cmd.MarkFlagRequired("bad")))
	return cmd
}

package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

func reportCommand() *cobra.Command {
	var reporter harness.Reporter
	var out, efficiency string
	var targets harness.Targets
	cmd := &cobra.Command{
		Use:   "report DIR_OR_CSV...",
		Short: "Make tables, plots and a page from stored runs or a CSV of timings",
		Long: `Make tables, plots and a page. An input is a results folder, a summary.json, or a table of timings:
CSV, columns between spaces, Markdown, JUBE, sacct, hyperfine or go test -bench. The report says which columns
it took, and flags choose others. Several inputs are overlaid.`,
		Example: "  experiment report results/quick\n  experiment report results/quick timings.csv --out results/both",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("efficiency") {
				reporter.Efficiency = share(efficiency)
				if reporter.Efficiency == 0 {
					return fault.Requestf("--efficiency is %s; give a share above 0, such as 0.75",
						text.Quote(efficiency))
				}
			}
			if cmd.Flags().Changed("base") && reporter.Base < 1 {
				return fault.Requestf("--base is %d; give one of the counts that were measured", reporter.Base)
			}
			if err := toResults(args); err != nil {
				return err
			}
			reporter.Targets = &targets
			reporter.Out = cmd.OutOrStdout()
			reporter.Log = cmd.ErrOrStderr()
			_, err := reporter.Report(args, out)
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "",
		"write into `DIR` (default: a single results folder itself, else results/NAME-report)")
	cmd.Flags().StringVar(&reporter.Figures, "figures", "",
		"take the figures and tables of `FILE`, a configuration or a list of figures, in place of a folder's own")
	cmd.Flags().StringVar(&efficiency, "efficiency", "",
		"recommend a count whose efficiency is at least `SHARE` (default: the configuration's, else 0.75)")
	cmd.Flags().Var((*wholeNumbers)(&targets.Sizes), "predict-size",
		"predict the times of the problem sizes `N[,N…]` from those that were measured")
	cmd.Flags().Var((*workerCounts)(&targets.Workers), "predict-workers", "predict the times on `L[,L…]` workers")
	cmd.Flags().IntVar(&reporter.Base, "base", 0,
		"measure speedup and efficiency from `COUNT` workers or nodes (default: the smallest count)")
	reporter.Columns = columnFlags(cmd)
	cmd.Flags().BoolVar(&reporter.All, "all", false, "include stored runs of earlier configurations")
	cmd.Flags().BoolVar(&reporter.NoPlots, "no-plots", false, noPlotsUsage)
	cmd.Flags().BoolVar(&reporter.Verbose, "verbose", false, verboseUsage)
	return cmd
}

// share reads a share such as 0.8 or 80%. It returns 0 for anything else.
func share(s string) float64 {
	digits, isPercent := strings.CutSuffix(s, "%")
	v, _ := text.Number(digits)
	if isPercent {
		return v / 100
	}
	return v
}

// wholeNumbers is a flag that takes positive whole numbers between commas, and may be repeated.
type wholeNumbers []int

func (v *wholeNumbers) String() string { return strings.Trim(fmt.Sprint([]int(*v)), "[]") }

func (*wholeNumbers) Type() string { return "numbers" }

func (v *wholeNumbers) Set(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		word = strings.TrimSpace(word)
		n := text.Size(word)
		// A leading zero is most likely part of a number such as 1,024.
		if n == 0 || strings.HasPrefix(word, "0") && !strings.HasPrefix(word, "0.") {
			return fmt.Errorf("%s is not a whole number from 1; write a list such as 512,1024 or 1e6, "+
				"without separators of thousands", text.Quote(word))
		}
		*v = append(*v, n)
	}
	return nil
}

// workerCounts is wholeNumbers without suffixes, as 1K workers are 1024 to Slurm.
type workerCounts wholeNumbers

func (v *workerCounts) String() string { return (*wholeNumbers)(v).String() }

func (*workerCounts) Type() string { return "numbers" }

func (v *workerCounts) Set(list string) error {
	if strings.ContainsAny(list, "kKMG") {
		return fmt.Errorf("%s could count in 1000s or in 1024s; write the counts in full", text.Quote(list))
	}
	return (*wholeNumbers)(v).Set(list)
}

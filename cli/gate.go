package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/internal/fault"
)

// gateFlags holds the flags of the commands that judge a change.
type gateFlags struct {
	harness.Checker
	scope              string
	metrics            []string
	asJSON, asMarkdown bool
}

func (f *gateFlags) register(cmd *cobra.Command, scope analysis.Scope) {
	flags := cmd.Flags()
	flags.Float64Var(&f.Tolerance, "tolerance", harness.DefaultTolerance, "the `SHARE` by which a figure may fall")
	flags.StringVar(&f.scope, "gate", string(scope), "`WHAT` may not get worse: scaling, time or both")
	flags.StringArrayVar(&f.metrics, "metric", nil, "also gate the metric `NAME`, such as peak_memory; may be repeated")
	flags.Float64Var(&f.Noise, "noise", analysis.DefaultNoise,
		"assume that times vary by this `SHARE` where a count has too few runs or jobs to show their noise")
	flags.BoolVar(&f.asJSON, "json", false, "print one JSON object")
}

// registerFormats adds the flags of a command that reads tables and writes Markdown.
func (f *gateFlags) registerFormats(cmd *cobra.Command) {
	f.Columns = columnFlags(cmd)
	cmd.Flags().BoolVar(&f.asMarkdown, "markdown", false, "print a table for a pull request")
}

func (f *gateFlags) checker() (harness.Checker, error) {
	if f.asJSON && f.asMarkdown {
		return f.Checker, fault.Requestf("--json and --markdown each replace the output; give one of them")
	}
	f.Scope = analysis.Scope(strings.ToLower(f.scope))
	f.Metrics = strings.Join(f.metrics, ",")
	return f.Checker, nil
}

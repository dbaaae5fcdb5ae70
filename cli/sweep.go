package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"lpscale/configs"
	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
)

// sweepFlags are those of the commands that take a configuration.
type sweepFlags struct {
	config.Overrides
	out    string
	dryRun bool
	reuse  bool
}

func (f *sweepFlags) register(cmd *cobra.Command) {
	f.registerSweep(cmd)
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "print the plan and what would be launched, and write nothing")
	cmd.Flags().BoolVar(&f.reuse, "reuse", false,
		"keep a command's stored runs although its program or inputs have changed")
}

// registerSweep adds the flags that say what the sweep is.
func (f *sweepFlags) registerSweep(cmd *cobra.Command) {
	cmd.Args = cobra.ExactArgs(1)
	cmd.ValidArgsFunction = cobra.FixedCompletions(configs.Experiments(), cobra.ShellCompDirectiveDefault)
	cmd.Flags().StringVar(&f.out, "out", "", "results folder `DIR` (default results/NAME)")
	cmd.Flags().StringArrayVar(&f.Set, "set", nil, "override a dotted configuration key, as `KEY=VALUE`")
}

func (f *sweepFlags) sweep(cmd *cobra.Command, pathOrName string) (harness.Sweep, error) {
	c, err := config.Read(pathOrName, f.Overrides)
	if err != nil {
		return harness.Sweep{}, err
	}
	p, err := plan.New(cmd.Context(), c)
	sweep := harness.Sweep{
		Plan:   p,
		Folder: store.Folder(cmp.Or(f.out, c.DefaultFolder())),
		Out:    cmd.OutOrStdout(),
		Log:    cmd.ErrOrStderr(),
		Reuse:  f.reuse,
	}
	return sweep, err
}

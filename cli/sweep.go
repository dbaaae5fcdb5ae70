package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lpscale/configs"
	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
)

// sweepFlags holds the flags of the commands that take a configuration.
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
	cmd.Flags().StringVar(&f.Site, "site", "", "lay the slurm and mpi sections of `FILE` over the configuration")
}

func (f *sweepFlags) registerBackend(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.Backend, "backend", "", "run on `B` instead: "+strings.Join(config.BackendNames(), ", "))
}

func (f *sweepFlags) sweep(cmd *cobra.Command, pathOrName string) (harness.Sweep, error) {
	c, err := config.Read(pathOrName, f.Overrides)
	if err != nil {
		return harness.Sweep{}, err
	}
	return f.sweepOf(cmd, c)
}

func (f *sweepFlags) sweepOf(cmd *cobra.Command, c *config.Config) (harness.Sweep, error) {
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

func isYAML(path string) bool {
	return slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(path)))
}

// toResults replaces each configuration among some inputs by its results folder.
func toResults(inputs []string) error {
	for i, input := range inputs {
		if isYAML(input) {
			folder, err := resultsOf(input)
			if err != nil {
				return err
			}
			inputs[i] = string(folder)
		}
	}
	return nil
}

// resultsOf returns the results folder that an argument names: the folder itself, or the one that a configuration
// uses by default.
func resultsOf(arg string) (store.Folder, error) {
	info, err := os.Stat(arg)
	_, isShipped := configs.Experiment(arg)
	switch {
	case err == nil && info.IsDir(), err != nil && !isShipped:
		return store.Folder(arg), nil
	case filepath.Base(arg) == store.ConfigFile && store.Folder(filepath.Dir(arg)).HasRuns():
		return store.Folder(filepath.Dir(arg)), nil
	}
	c, err := config.Read(arg, config.Overrides{})
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(c.DefaultFolder()); err != nil {
		return "", fault.Requestf("%s has no results in %s; if it was run from another folder or with --out, "+
			"name its results folder instead", arg, c.DefaultFolder())
	}
	return store.Folder(c.DefaultFolder()), nil
}

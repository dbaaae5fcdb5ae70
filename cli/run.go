package cli

import (
	"errors"
	"fmt"
	"os"
	"os/exec"

	"github.com/spf13/cobra"

	"lpscale/configs"
	"lpscale/harness"
	"lpscale/internal/fault"
	"lpscale/slurm"
)

const programAdvice = "to sweep a program, put -- before it, as in: experiment run --workers 1,2 -- ./app {workers}"

func runCommand() *cobra.Command {
	var flags sweepFlags
	var line oneLine
	var noPlots, verbose bool
	var commits string
	var every int
	dispatch := func(cmd *cobra.Command, sweep harness.Sweep) error {
		sweep.NoPlots, sweep.Verbose = noPlots, verbose
		switch isOfCommits := cmd.Flags().Changed("commits"); {
		case isOfCommits && (flags.reuse || commits == ""):
			return fault.Requestf("--commits takes a range such as HEAD~10..HEAD, and no --reuse; correct the command")
		case isOfCommits && flags.dryRun && slurm.Wanted(sweep):
			return slurm.DryRunCommits(cmd.Context(), harness.Commits{Sweep: sweep}, commits, every)
		case isOfCommits && flags.dryRun:
			return harness.Commits{Sweep: sweep}.DryRun(cmd.Context(), commits, every)
		case isOfCommits:
			return harness.Commits{Sweep: sweep}.Run(cmd.Context(), commits, every)
		case cmd.Flags().Changed("every"):
			return fault.Requestf("--every chooses among commits; add --commits A..B, or remove it")
		case slurm.Wanted(sweep) && flags.dryRun:
			return slurm.DryRun(sweep)
		case slurm.Wanted(sweep):
			return slurm.Run(cmd.Context(), sweep)
		case flags.dryRun:
			return sweep.DryRun()
		default:
			return sweep.Run(cmd.Context())
		}
	}
	start := func(cmd *cobra.Command, sweep harness.Sweep) error {
		return watchVariables(sweep, flags.dryRun, func() error { return dispatch(cmd, sweep) })
	}
	cmd := &cobra.Command{
		Use:   "run CONFIG",
		Short: "Run what is still missing from a sweep, then report",
		Long: `Run what is still missing from a sweep, then report. CONFIG is a YAML file or the name of a
shipped configuration. Each run is stored as it ends, so the same command resumes a sweep that
was interrupted, and tries failed runs again.

In place of CONFIG, you may give -- and then a program with its arguments. In those arguments,
{workers} becomes the worker count. The equivalent YAML file is saved in the results folder.`,
		Example: `  experiment run quick
  experiment run quick --set solvers.schedule=block --out results/block
  experiment run --workers 1,2,4 -- ./app --threads {workers}`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.ArgsLenAtDash() == 0 && !isConfiguration(cmd, args) {
				return line.run(cmd, args, flags, start)
			}
			set, err := line.assignments(cmd)
			if err != nil {
				return err
			}
			flags.Set = append(set, flags.Set...)
			sweep, err := flags.sweep(cmd, args[0])
			if err != nil {
				return err
			}
			return start(cmd, sweep)
		},
	}
	flags.register(cmd)
	line.register(cmd)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 1 && cmd.ArgsLenAtDash() != 0 {
			return fmt.Errorf("there are %d arguments in place of one configuration; %s", len(args), programAdvice)
		}
		return cobra.ExactArgs(1)(cmd, args[:min(len(args), 1)])
	}
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if before := cmd.Flags().Args(); len(before) > 0 && !isConfiguration(cmd, before[:1]) {
			return fmt.Errorf("%w; %s", err, programAdvice)
		}
		return err
	})
	flags.registerBackend(cmd)
	cmd.Flags().StringVar(&commits, "commits", "",
		"measure each first-parent commit of the range `A..B` in a temporary checkout; as in git, A is left out")
	cmd.Flags().IntVar(&every, "every", 1, "with --commits, measure only every `N`th commit, counted back from B")
	cmd.Flags().BoolVar(&noPlots, "no-plots", false, noPlotsUsage)
	cmd.Flags().BoolVar(&verbose, "verbose", false, verboseUsage)
	return cmd
}

// isConfiguration reports whether some arguments name a configuration, and not a program. Either may follow "--".
func isConfiguration(cmd *cobra.Command, args []string) bool {
	if len(args) != 1 {
		return false
	}
	if _, isShipped := configs.Experiment(args[0]); isShipped || isYAML(args[0]) {
		return true
	}
	_, notProgram := exec.LookPath(args[0])
	info, err := os.Stat(args[0])
	return notProgram != nil && err == nil && info.Mode().IsRegular() && !cmd.Flags().Changed("workers")
}

// run sweeps the program of a command line, and saves the equivalent configuration.
func (o oneLine) run(
	cmd *cobra.Command, argv []string, flags sweepFlags, start func(*cobra.Command, harness.Sweep) error,
) error {
	var err error
	if o.stdin, err = stdinFile(argv); err != nil {
		return err
	}
	c, file, err := o.configure(argv, flags)
	if err != nil {
		return err
	}
	sweep, err := flags.sweepOf(cmd, c)
	if err == nil {
		err = start(cmd, sweep)
	}
	if flags.dryRun && err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "\nThe same sweep as a configuration:\n\n%s", file.source)
	}
	if flags.dryRun || fault.IsRequest(err) {
		return file.withoutPlace(err)
	}
	return errors.Join(err, file.save(cmd), checkLateInput(sweep))
}

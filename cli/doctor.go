package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/slurm"
)

func doctorCommand() *cobra.Command {
	flags := sweepFlags{Overrides: config.Overrides{Backend: config.Slurm}}
	cmd := &cobra.Command{
		Use:   "doctor [CONFIG]",
		Short: "Say what each backend lacks here, or what a cluster does with a configuration",
		Long: `Say what each backend lacks on this machine, and how to get it.

With CONFIG, queue one short job on two nodes with its Slurm settings, wait for it, and report the
world size, placement, binding, threads, environment and shared files that the ranks got. The exit
status is 1 if any of them is a problem.`,
		Example: "  experiment doctor\n  experiment doctor cluster --set slurm.partition=compute",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				return tryOnCluster(cmd, flags, args[0])
			}
			if cmd.Flags().NFlag() > 0 {
				return fault.Requestf("--set, --site and --out apply to a configuration; name one")
			}
			fmt.Fprintln(cmd.OutOrStdout(), harness.Version())
			for _, d := range append(harness.Diagnose(cmd.Context()), slurm.Diagnose(cmd.Context())) {
				fmt.Fprintln(cmd.OutOrStdout(), d)
			}
			return nil
		},
	}
	flags.registerSweep(cmd)
	cmd.Args = cobra.MaximumNArgs(1)
	return cmd
}

func tryOnCluster(cmd *cobra.Command, flags sweepFlags, pathOrName string) error {
	sweep, err := flags.sweep(cmd, pathOrName)
	if err != nil {
		return err
	}
	findings, err := slurm.Try(cmd.Context(), sweep)
	for _, f := range findings {
		fmt.Fprintln(cmd.OutOrStdout(), f)
	}
	if problems := harness.Problems(findings); err == nil && problems > 0 {
		return fmt.Errorf("found %s", text.Count(problems, "problem"))
	}
	return err
}

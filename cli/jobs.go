package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/slurm"
)

func submitCommand() *cobra.Command {
	flags := sweepFlags{Overrides: config.Overrides{Backend: config.Slurm}}
	cmd := &cobra.Command{
		Use:   "submit CONFIG",
		Short: "Queue a sweep on Slurm, without waiting",
		Long: `Queue a job for each worker count that has runs missing, and a last one that writes the report.
Submit again at any time: it queues only what is neither stored nor already in the queue.`,
		Example: "  experiment submit cluster --dry-run\n  experiment submit cluster --set slurm.partition=compute",
		RunE: func(cmd *cobra.Command, args []string) error {
			switch sweep, err := flags.sweep(cmd, args[0]); {
			case err != nil:
				return err
			case flags.dryRun:
				return slurm.DryRun(sweep)
			default:
				return slurm.Submit(cmd.Context(), sweep)
			}
		},
	}
	flags.register(cmd)
	return cmd
}

func statusCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status DIR",
		Short: "Show the runs and the job of each worker count",
		Long: `Show the runs and the job of each worker count. DIR is the sweep's results folder. You may give its
configuration instead, if the results are in the default folder.`,
		Example: "  experiment status results/cluster\n  experiment status mine.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := resultsOf(args[0])
			if err != nil {
				return err
			}
			switch status, err := slurm.ReadStatus(cmd.Context(), folder, cmd.ErrOrStderr()); {
			case err != nil:
				return err
			case asJSON:
				return printJSON(cmd, status)
			default:
				return printStatus(cmd.OutOrStdout(), status, folder)
			}
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// printStatus prints a status, and where the report of a finished Slurm sweep is.
func printStatus(w io.Writer, status slurm.Status, folder store.Folder) error {
	if err := status.Print(w); err != nil {
		return err
	}
	hasReport := host.Exists(folder.Path("report.html")) && status.Report != nil
	if !hasReport || status.Done < status.Planned || status.Active > 0 {
		return nil
	}
	_, err := fmt.Fprintf(w, "The report is %s.\n", folder.Path("report.html"))
	return err
}

func cancelCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "cancel DIR",
		Short:   "End a sweep's jobs, keeping its finished runs",
		Example: "  experiment cancel results/cluster",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := resultsOf(args[0])
			if err != nil {
				return err
			}
			return slurm.Cancel(cmd.Context(), folder, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
}

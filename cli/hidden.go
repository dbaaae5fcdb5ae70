package cli

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/store"
	"lpscale/slurm"
)

func jobCommand() *cobra.Command {
	return &cobra.Command{
		Use:    slurm.JobCommand + " DIR L|report",
		Short:  "Do the work of one Slurm job; job scripts start this",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return slurm.ServeJob(cmd.Context(), store.Folder(args[0]), args[1], cmd.ErrOrStderr())
		},
	}
}

func rankCommand() *cobra.Command {
	return &cobra.Command{
		Use:    harness.RankCommand + " TASK",
		Short:  "Be one MPI rank of a run; the harness starts this itself",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			signal.Reset(os.Interrupt, syscall.SIGTERM) // a rank inside MPI never sees its context end
			return harness.ServeRank(cmd.Context(), args[0])
		},
	}
}

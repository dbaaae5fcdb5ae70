package cli

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"lpscale/harness"
)

func packCommand() *cobra.Command {
	var file string
	cmd := &cobra.Command{
		Use:   "pack DIR",
		Short: "Pack a study, so that a colleague can redraw it and rerun it elsewhere",
		Long: `Pack a results folder with its configuration, inputs and templates, its records, its report and a README.
The archive lists binaries and inputs above 50 MiB only by their hashes. It holds no logs, no job scripts and no site.`,
		Example: "  experiment pack results/cluster -o study.tar.gz",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := resultsOf(args[0])
			if err != nil {
				return err
			}
			// Pack ends soon after a first Ctrl-C, and a second one must not keep it from removing its copy.
			held := make(chan os.Signal, 1)
			signal.Notify(held, os.Interrupt, syscall.SIGTERM)
			defer signal.Stop(held)
			return harness.Pack(cmd.Context(), folder, file, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	cmd.Flags().StringVarP(&file, "out", "o", "", "write the archive `FILE` (default NAME.tar.gz)")
	return cmd
}

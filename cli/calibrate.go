package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/config"
)

func calibrateCommand() *cobra.Command {
	var backend, out string
	cmd := &cobra.Command{
		Use:   "calibrate -o FILE",
		Short: "Measure a machine profile for the simulator",
		Long: `Measure latency, bandwidth and overhead between two ranks, and this processor's rates. For a
cluster's network, use --backend mpi in an allocation of two nodes with one task on each.`,
		Example: `  experiment calibrate -o here.yaml
  experiment run regression --set sim.machine=here.yaml --out results/here`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			profile, err := harness.Calibrate(cmd.Context(), backend, out)
			fmt.Fprint(cmd.OutOrStdout(), profile)
			return err
		},
	}
	cmd.Flags().StringVar(&backend, "backend", config.Local, "backend `B` whose messages are timed: local or mpi")
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `FILE` to write")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/fault"
)

func calibrateCommand() *cobra.Command {
	var c harness.Calibrator
	var backend, out string
	var from, check []string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "calibrate -o FILE",
		Short: "Make a machine profile for the simulator, or check one",
		Long: `Measure latency, bandwidth and overhead between two ranks, and this processor's rates. With
--backend mpi, also measure the collectives on the ranks of the present allocation, or on this machine's cores.

--from takes the times from tables with the columns operation, ranks, nodes, bytes and microseconds, or from
the output of the OSU micro-benchmarks. --check predicts each collective of such a table.`,
		Example: `  experiment calibrate -o here.yaml
  experiment run regression --set sim.machine=here.yaml --out results/here
  experiment calibrate --from osu.txt --ranks 64 --nodes 2 -o cluster.yaml
  experiment calibrate --check large.csv --machine cluster.yaml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			c.Log = cmd.ErrOrStderr()
			if err := checkCalibrateFlags(cmd); err != nil {
				return err
			}
			var profile string
			switch {
			case check != nil && c.Machine == "":
				return fault.Requestf("--check needs a profile; name one with --machine")
			case check != nil:
				return checkProfile(cmd, c, check, asJSON)
			case out == "":
				return fault.Requestf(`required flag "out" not set; name the profile's file with -o`)
			case from != nil:
				profile, err = c.FromTables(cmd.Context(), from, out)
			default:
				profile, err = c.Measure(cmd.Context(), backend, out)
			}
			fmt.Fprint(cmd.OutOrStdout(), profile)
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&backend, "backend", config.Local, "backend `B` whose messages are timed: local or mpi")
	flags.StringVarP(&out, "out", "o", "", "the `FILE` to write")
	flags.StringVar(&c.Table, "table", "", "also write the measured times to `FILE`")
	flags.StringArrayVar(&from, "from", nil, "take the times from `FILE`; may be repeated")
	flags.StringArrayVar(&check, "check", nil, "predict the collectives in `FILE`; may be repeated")
	flags.StringVar(&c.Machine, "machine", "", "the `PROFILE` to check, or whose rates and other values to keep")
	flags.IntSliceVar(&c.Ranks, "ranks", nil, "the `N` ranks of each OSU run, or to measure on")
	flags.IntSliceVar(&c.Nodes, "nodes", nil, "the `N` nodes of each OSU run")
	flags.BoolVar(&asJSON, "json", false, "print the check as one JSON object")
	return cmd
}

func checkCalibrateFlags(cmd *cobra.Command) error {
	for _, pair := range [][2]string{
		{"check", "from"}, {"check", "out"}, {"check", "backend"}, {"check", "table"},
		{"from", "backend"}, {"from", "table"}, {"json", "out"},
	} {
		if cmd.Flags().Changed(pair[0]) && cmd.Flags().Changed(pair[1]) {
			return fault.Requestf("--%s and --%s do not go together; give one of them", pair[0], pair[1])
		}
	}
	return nil
}

func checkProfile(cmd *cobra.Command, c harness.Calibrator, tables []string, asJSON bool) error {
	verdict, err := c.Check(tables)
	switch {
	case err != nil:
		return err
	case asJSON:
		return printJSON(cmd, verdict)
	default:
		return verdict.Print(cmd.OutOrStdout())
	}
}

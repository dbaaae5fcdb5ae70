package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/text"
)

func generateCommand() *cobra.Command {
	var out string
	var relax bool
	cmd := &cobra.Command{
		Use:     "generate PROBLEM -o FILE",
		Short:   "Write a problem as an .mps file or an .mtx set",
		Long:    "Write a problem as an .mps file or an .mtx set. PROBLEM is a generator, or a file to convert.",
		Example: "  experiment generate hypercube:16 -o cube.mtx",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			files, warnings, err := harness.Convert(config.Single{Problem: args[0], Relax: relax}, out)
			text.Warn(cmd.ErrOrStderr(), warnings...)
			for _, file := range files {
				fmt.Fprintln(cmd.OutOrStdout(), file)
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `FILE` to write")
	cmd.Flags().BoolVar(&relax, "relax", false, relaxUsage)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/configs"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

func configsCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "configs [NAME]",
		Short:             "List the shipped configurations and machines, or print one to start from",
		Example:           "  experiment configs\n  experiment configs quick > mine.yaml",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(configs.All(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				for _, name := range configs.All() {
					fmt.Fprintf(cmd.OutOrStdout(), "%-20s %s\n", name, configs.Purpose(name))
				}
				return nil
			}
			source, ok := configs.Source(args[0])
			if !ok {
				fix := text.Suggest(args[0], configs.All())
				return fault.Requestf("no shipped configuration is called %s; %s", text.Quote(args[0]), fix)
			}
			_, err := fmt.Fprint(cmd.OutOrStdout(), source)
			return err
		},
	}
}

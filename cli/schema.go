package cli

import (
	"github.com/spf13/cobra"

	"lpscale/harness/config"
)

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print a JSON Schema of configurations, for completion in editors",
		Long: `Print a JSON Schema of configurations. An editor with the YAML language server finds it through
a first line such as:  # yaml-language-server: $schema=lpscale.schema.json`,
		Example: "  experiment schema > lpscale.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			data, err := config.Schema()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(data)
			}
			return err
		},
	}
}

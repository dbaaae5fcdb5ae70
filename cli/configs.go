package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lpscale/configs"
	"lpscale/harness/config"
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
				listConfigs(cmd.OutOrStdout())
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

// listConfigs prints the shipped files by their use. Headings start with #, so that a script can skip them.
func listConfigs(w io.Writer) {
	const sweeps, papers, gates = "Sweeping on a cluster", "Reproducing a paper", "Guarding a boundary"
	const machines, presets = "Machines for the simulator", "Outside solvers"
	lines := map[string]string{}
	for _, name := range configs.All() {
		use := sweeps
		switch {
		case slices.Contains(configs.Machines(), name):
			use = machines
		case slices.Contains(configs.Presets(), name):
			use = presets
		case name == "template-gate", name == "regression":
			use = gates
		case strings.HasPrefix(name, "paper-"), strings.HasPrefix(name, "newton-"), name == "boundary-growth":
			use = papers
		}
		lines[use] += fmt.Sprintf("%-20s %s\n", name, configs.Purpose(name))
	}
	for _, use := range []string{sweeps, papers, gates, machines, presets} {
		fmt.Fprintf(w, "# %s\n%s", use, lines[use])
	}
}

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

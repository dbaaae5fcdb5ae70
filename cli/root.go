package cli

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/internal/text"
)

// These describe flags of several commands.
const (
	noPlotsUsage = "write the report without plots, and remove its earlier ones"
	verboseUsage = "print everything, and not only what fits on a screen"
)

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "experiment",
		Short: "Measure how many workers a parallel solver is worth",
		Long: `lpscale sweeps a solver over worker counts, verifies every answer, and reports speedup,
efficiency and the scalability boundary.

Exit status: 0 success; 1 the work was done and the answer is bad; 2 the request is wrong;
130 interrupted.`,
		Example:       "  experiment run quick\n  experiment configs quick > mine.yaml",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		bisectCommand(),
		calibrateCommand(),
		cancelCommand(),
		checkCommand(),
		configsCommand(),
		doctorCommand(),
		generateCommand(),
		historyCommand(),
		jobCommand(),
		packCommand(),
		rankCommand(),
		reportCommand(),
		runCommand(),
		schemaCommand(),
		solveCommand(),
		statusCommand(),
		submitCommand(),
	)

	// The version is worked out only when asked for, as that reads the whole binary.
	root.Version = "on request"
	cobra.AddTemplateFunc("version", harness.Version)
	root.SetVersionTemplate("experiment {{version}}\n")

	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  experiment help run"
		case "completion":
			cmd.Example = "  experiment completion bash > experiment.bash"
			for _, shell := range cmd.Commands() {
				shell.Example = fmt.Sprintf("  experiment completion %s > experiment.%[1]s", shell.Name())
			}
		}
	}
	return root
}

func warn(cmd *cobra.Command, warnings []string) { text.Warn(cmd.ErrOrStderr(), warnings...) }

func printJSON[T any](cmd *cobra.Command, v T) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", " ")
	return encoder.Encode(v)
}

package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"lpscale/harness"
	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/internal/text"
)

const relaxUsage = "drop the integrality of a file's variables, and take its linear relaxation"

func solveCommand() *cobra.Command {
	var request config.Single
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Solve one problem and verify the answer",
		Long: `Solve one problem and verify the answer. PROBLEM is an .mps, .lp or .mtx file, or a generator such as
hypercube:16, klee-minty:9 or random:n=10,cuts=5,seed=1. Without an optimum the exit status is 1.`,
		Example: `  experiment solve hypercube:12
  experiment solve klee-minty:9 --solver alfamove --set projection=exact --workers 2 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Problem = args[0]
			if !cmd.Flags().Changed("solver") {
				request.Solver = ""
			}
			solution, err := harness.Solve(cmd.Context(), request)
			if err != nil && asJSON && solution.Status != "" {
				return errors.Join(err, printJSON(cmd, solution))
			}
			if err != nil {
				return err
			}
			text.Warn(cmd.ErrOrStderr(), solution.Warnings...)
			if asJSON {
				err = printJSON(cmd, solution)
			} else {
				err = solution.Print(cmd.OutOrStdout())
			}
			if err != nil {
				return err
			}
			return solution.Err()
		},
	}
	solvers := strings.Join(catalog.SolverNames(), ", ")
	cmd.Flags().StringVar(&request.Solver, "solver", "conewalk",
		"solver `S`: "+solvers+"; without it, a large problem gets edgewalk")
	cmd.Flags().StringArrayVar(&request.Set, "set", nil,
		"set a solver option, or a backend's such as sim.clock, as `KEY=VALUE`")
	cmd.Flags().IntVar(&request.Workers, "workers", 1, "number of workers `L`")
	cmd.Flags().StringVar(&request.Backend, "backend", config.Local, "backend `B`: local, mpi or sim")
	cmd.Flags().DurationVar(&request.Timeout, "timeout", 0, "give up after this `TIME`, such as 90s")
	cmd.Flags().BoolVar(&request.Relax, "relax", false, relaxUsage)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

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

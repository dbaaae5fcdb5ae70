// Package cli is the command line of lpscale.
//
// The experiment binary does nothing but call [Main]. A program of your own can do the same, after it has registered
// its solvers and generators with the package catalog:
//
//	func main() {
//		catalog.RegisterSolver("bisect", func() solver.Solver { return new(Bisect) })
//		cli.Main()
//	}
//
// That program then has every command of the experiment binary. Each command only reads its flags and calls the package
// harness or the package slurm, so a program that needs no command line can call those packages directly.
package cli

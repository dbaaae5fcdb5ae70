// Command knapsack is the experiment binary with one more solver and one more generator.
package main

import (
	"lpscale/cli"
	"lpscale/generators"
	"lpscale/harness/catalog"
	"lpscale/solver"
)

func main() {
	catalog.RegisterSolver("bisect", func() solver.Solver { return new(Bisect) })
	catalog.RegisterGenerator("knapsack", func() generators.Generator { return new(Knapsack) })
	cli.Main()
}

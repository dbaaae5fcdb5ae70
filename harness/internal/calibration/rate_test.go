package calibration

import (
	"math"
	"testing"

	"lpscale/generators"
	"lpscale/harness/catalog"
	"lpscale/harness/internal/measure"
	"lpscale/internal/testenv"
	"lpscale/solver/alfamove"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
)

// BenchmarkCountedWork gives each solver's time on the work clock, at the rates that calibrate finds, over
// its time on one worker here.
func BenchmarkCountedWork(b *testing.B) {
	vector, err := Rate(b.Context(), alfamove.Solver{}, generators.Hypercube{N: 15}.Build())
	testenv.Must(b, err)
	scalar, err := Rate(b.Context(), alfamove.Solver{Kernel: "plain"}, generators.Hypercube{N: 11}.Build())
	testenv.Must(b, err)
	here := sim.Cluster{Machine: sim.Machine{Bandwidth: math.Inf(1), Rate: vector, ScalarRate: scalar}, CountWork: true}
	const sparse = "{generator: sparse, m: 500, n: 50000, density: 0.03}"
	for _, c := range []struct{ name, solver, problem string }{
		{"alfamove", "{name: alfamove}", "{generator: hypercube, n: 17}"},
		{"alfamove-klee-minty", "{name: alfamove}", "{generator: klee-minty, n: 6}"},
		{"alfamove-exact", "{name: alfamove, projection: exact}", "{generator: hypercube, n: 20}"},
		{"alfamove-plain", "{name: alfamove, kernel: plain}", "{generator: hypercube, n: 13}"},
		{"conewalk", "{name: conewalk}", "{generator: random, n: 200, cuts: 200}"},
		{"edgewalk", "{name: edgewalk}", "{generator: sparse, m: 200, n: 5000, density: 0.02}"},
		{"edgewalk-all", "{name: edgewalk, candidates: all}", "{generator: sparse, m: 100, n: 2000, density: 0.05}"},
		{"fejer", "{name: fejer, tolerance: 0.01}", "{generator: random, n: 100, cuts: 100}"},
		{"newton-column", "{name: newton, scheme: column}", sparse},
		{"newton-row", "{name: newton, scheme: row}", sparse},
		{"newton-matrixfree", "{name: newton, scheme: matrixfree}", sparse},
		{"pdhg-sparse", "{name: pdhg, steps: 500}", sparse},
		{"pdhg-transport", "{name: pdhg, steps: 500}", "{generator: transport, n: 1000}"},
		{"pdhg-pagerank", "{name: pdhg, steps: 500}", "{generator: pagerank, n: 50000}"},
		{"pursuit", "{name: pursuit, cells: 9, rounds: 50}", "{generator: random, n: 2, drift: {translate: 1}}"},
		{"simplex", "{name: simplex}", "{generator: klee-minty, n: 16}"},
	} {
		s, err := catalog.ParseSolver(c.solver)
		testenv.Must(b, err)
		spec, err := catalog.ParseProblem(c.problem)
		testenv.Must(b, err)
		p, err := spec.Build()
		testenv.Must(b, err)
		seconds := func(run measure.World) float64 {
			out, err := measure.SolveAll(b.Context(), run, s.Traits().Layout.Ranks(1), s.Solver, p)
			testenv.Must(b, err)
			return out.Seconds
		}
		b.ReportMetric(seconds(here.Run)/median([]float64{seconds(local.Run), seconds(local.Run), seconds(local.Run)}),
			c.name)
	}
	b.ReportMetric(0, "ns/op")
}

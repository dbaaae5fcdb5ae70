package sim

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
)

type backend func(context.Context, int, func(context.Context, comm.Comm) error) error

// masterTime returns the master's time for a hypercube.
func masterTime(b *testing.B, run backend, n, workers int) (seconds float64) {
	p := generators.Hypercube{N: n}.Build()
	testenv.Must(b, run(b.Context(), workers+1, func(ctx context.Context, c comm.Comm) error {
		err := solvertest.Body(alfamove.Solver{}, p, new(solver.Result))(ctx, c)
		if c.Rank() == 0 {
			seconds = c.Clock().Now
		}
		return err
	}))
	return seconds
}

var measured = Cluster{Machine: infiniband.Machine}

func BenchmarkSimPredictsLocal(b *testing.B) {
	for workers := 1; workers <= 2; workers++ {
		var predicted, actual []float64
		for range 15 {
			predicted = append(predicted, masterTime(b, measured.Run, 16, workers))
			actual = append(actual, masterTime(b, local.Run, 16, workers))
		}
		slices.Sort(predicted)
		slices.Sort(actual)
		b.ReportMetric(predicted[7]/actual[7], fmt.Sprint("predicted/local-L", workers))
	}
	b.ReportMetric(0, "ns/op")
}

func BenchmarkSimCost(b *testing.B) {
	oneWorker := func() { masterTime(b, local.Run, 18, 1) }
	simulated := func() { masterTime(b, measured.Run, 18, 220) }
	seconds := solvertest.Fastest(7, oneWorker, simulated)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(seconds[1]/seconds[0], "×one-worker's-time")
}

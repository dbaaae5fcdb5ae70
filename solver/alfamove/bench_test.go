package alfamove

import (
	"context"
	"testing"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove/internal/kernel"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
)

// counted adds up the operations that one rank reports.
type counted struct {
	comm.Comm
	operations *float64
}

func (c counted) Work(_ comm.Code, operations float64) { *c.operations += operations }

// timed returns the seconds of a solve, and the operations of its first worker.
func timed(b *testing.B, tries int, s Solver, g generators.Generator, workers int) (seconds, operations float64) {
	var result solver.Result
	p := g.Build()
	seconds = solvertest.Fastest(tries, func() {
		operations = 0
		testenv.Must(b, local.Run(b.Context(), workers+1, func(ctx context.Context, c comm.Comm) error {
			if c.Rank() == 1 {
				c = counted{Comm: c, operations: &operations}
			}
			return solvertest.Body(s, p, &result)(ctx, c)
		}))
	})[0]
	_, err := result.Verify(p, 1e-12)
	testenv.Must(b, err)
	return seconds, operations
}

func compareWithPlain(b *testing.B, g generators.Generator, tries int, projections ...string) {
	plain, _ := timed(b, (tries+1)/2, Solver{Kernel: "plain"}, g, 1)
	for _, projection := range projections {
		for _, k := range kernel.Available() {
			if k.Peak == nil && tries == 1 && len(kernel.Available()) > 1 {
				continue // minutes more, for a figure that the hypercube gives
			}
			b.Run(projection+"/"+k.Name, func(b *testing.B) {
				seconds, operations := timed(b, tries, Solver{Projection: projection, Kernel: k.Name}, g, 1)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(seconds, "s")
				b.ReportMetric(plain, "s-plain")
				b.ReportMetric(plain/seconds, "×plain")
				b.ReportMetric(operations/seconds/1e9, "Gflop/s")
				if k.Peak != nil {
					const rounds = 1e7
					peak := rounds * kernel.PeakOperations / solvertest.Fastest(5, func() { k.Peak(rounds) })[0]
					b.ReportMetric(100*operations/seconds/peak, "%peak")
				}
			})
		}
	}
}

func BenchmarkHypercube16(b *testing.B) {
	compareWithPlain(b, generators.Hypercube{N: 16}, 5, "iterative", "exact")
}

func BenchmarkKleeMinty9(b *testing.B) {
	compareWithPlain(b, generators.KleeMinty{N: 9}, 1, "iterative")
}

func BenchmarkTwoWorkers(b *testing.B) {
	on := func(workers int) func() {
		return func() { timed(b, 1, Solver{}, generators.Hypercube{N: 18}, workers) }
	}
	seconds := solvertest.Fastest(7, on(1), on(2))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(seconds[0]/seconds[1], "×one-worker")
}

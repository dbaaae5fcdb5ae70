package calibration

import (
	"context"
	"math"
	"slices"

	"lpscale/harness/internal/measure"
	"lpscale/solver"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/lp"
)

// Rate returns the operations that a solver does in a second on one worker of this machine.
func Rate(ctx context.Context, s solver.Solver, p *lp.Problem) (float64, error) {
	ranks := s.Traits().Layout.Ranks(1)
	// The time on a machine that does one operation a second is their number.
	counter := sim.Cluster{Machine: sim.Machine{Bandwidth: math.Inf(1), Rate: 1}, CountWork: true}
	counted, err := measure.SolveAll(ctx, counter.Run, ranks, s, p)
	if err != nil {
		return 0, err
	}
	times := make([]float64, 7)
	for i := range times {
		out, err := measure.SolveAll(ctx, local.Run, ranks, s, p)
		if err != nil {
			return 0, err
		}
		times[i] = out.Seconds
	}
	return counted.Seconds / median(times), nil
}

// median sorts the values and returns the middle one, or the larger of two.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

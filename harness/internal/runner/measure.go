package runner

import (
	"context"
	"slices"
	"time"

	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// outcome is what rank 0 knows at the end of a solve.
type outcome struct {
	Result        solver.Result
	Seconds       float64
	Compute, Wait []float64
	// Hosts has an entry for each rank that is a process of its own.
	Hosts []host.Info
}

// measure is one rank's part in a run, on every backend. The clock runs from a barrier after the
// problem is loaded until the result is on rank 0. Only that rank's outcome is filled.
func measure(ctx context.Context, c comm.Comm, s solver.Solver, p *lp.Problem) (outcome, error) {
	var out outcome
	run, err := s.Load(ctx, c, p)
	if err != nil {
		return out, err
	}
	if err := c.Barrier(); err != nil {
		return out, err
	}
	start := c.Clock()
	if out.Result, err = run(ctx); err != nil {
		return out, err
	}
	spent := c.Clock().Since(start)
	out.Seconds = spent.Now
	var times []float64
	if c.Rank() == 0 {
		times = make([]float64, 2*c.Size())
	}
	if err := c.Gather(times, []float64{spent.Compute(), spent.Wait}); err != nil {
		return out, err
	}
	for ; len(times) > 0; times = times[2:] {
		out.Compute = append(out.Compute, times[0])
		out.Wait = append(out.Wait, times[1])
	}
	return out, nil
}

// fill copies the measurements into a record. The run took wall in all.
func (out outcome) fill(record *store.Record, wall time.Duration) {
	// A clock may not tick during a tiny solve, and a time of 0 has no speedup.
	record.Seconds = max(out.Seconds, 1e-9)
	if !record.Predicted {
		record.LaunchSeconds = max(0, wall.Seconds()-out.Seconds)
	}
	record.Compute = out.Compute
	record.Wait = out.Wait
	record.Critical = out.Result.Critical
	record.Iterations = out.Result.Iterations
	record.Phases = finite(out.Result.Phases)
	record.Figures = finite(out.Result.Figures)
	record.Warnings = append(record.Warnings, out.Result.Warnings...)
	record.Provenance.Kernel = out.Result.Kernel
}

// finite drops the figures that JSON cannot hold.
func finite(figures []solver.Figure) []solver.Figure {
	return slices.DeleteFunc(figures, func(f solver.Figure) bool { return !isFinite(f.Value) })
}

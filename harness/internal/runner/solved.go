package runner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/solver"
)

// finish puts the outcome of a solve that took wall in all into its record, and has the answer judged.
func (j job) finish(
	ctx context.Context, record *store.Record, out measure.Outcome, wall time.Duration,
) (solver.Result, error) {
	if !isFinite(out.Seconds) {
		return out.Result, fmt.Errorf("the solve took %v s; have the solver count a finite amount in Comm.Work",
			out.Seconds)
	}
	fill(record, out, wall)
	// A check cannot be stopped, and would disturb the runs after it. So one that takes too long ends the sweep.
	limit := max(j.Timeout, time.Minute)
	checked := *record
	judge := j.problems.judge
	var result solver.Result
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = judge.Decide(ctx, &checked, j.Series.Load.Solver.Solver, out.Result, out.Deferral)
		done <- err
	}()
	select {
	case err := <-done:
		*record = checked
		return result, err
	case <-ctx.Done():
		return out.Result, ctx.Err()
	case <-time.After(limit):
		return out.Result, fault.Fatal{Cause: fmt.Errorf("verifying the answer to %s took over %s; have the solver "+
			"return Dual, or the generator set Known, or raise timeout", j.Problem.Label, limit)}
	}
}

// fill copies the measurements into a record. The run took wall in all.
func fill(record *store.Record, out measure.Outcome, wall time.Duration) {
	// A clock may not tick during a tiny solve, and a time of 0 has no speedup.
	record.Seconds = max(out.Seconds, 1e-9)
	if !record.Predicted {
		record.LaunchSeconds = max(0, wall.Seconds()-out.Seconds)
	}
	record.Compute = out.Compute
	record.Wait = out.Wait
	record.Critical = out.Result.Critical
	record.Overlap = out.Result.Overlap
	record.Iterations = out.Result.Iterations
	record.Phases = finite(out.Result.Phases)
	record.Figures = finite(out.Result.Figures)
	record.Warnings = append(record.Warnings, out.Result.Warnings...)
	record.Provenance.Kernel = out.Result.Kernel
	record.Measure(metric.PeakMemory, out.PeakMemory)
}

// finite drops the figures that JSON cannot hold.
func finite(figures []solver.Figure) []solver.Figure {
	return slices.DeleteFunc(figures, func(f solver.Figure) bool { return !isFinite(f.Value) })
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

package runner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/lp"
)

// finish puts the outcome of a solve that took wall in all into its record, and verifies the answer.
func (j job) finish(ctx context.Context, record *store.Record, p *lp.Problem, out outcome, wall time.Duration) error {
	if !isFinite(out.Seconds) {
		return fmt.Errorf("the solve took %v s; have the solver count a finite amount in Comm.Work", out.Seconds)
	}
	out.fill(record, wall)
	// A check cannot be stopped, and would disturb the runs after it. So one that takes too long ends the sweep.
	limit := max(j.Timeout, time.Minute)
	checked := *record
	done := make(chan error, 1)
	go func() { done <- verify(ctx, &checked, p, out.Result, j.Series.Load.Solver.Traits().Tolerance) }()
	select {
	case err := <-done:
		*record = checked
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(limit):
		return fatal{fmt.Errorf("verifying the answer to %s took over %s; have the solver return Dual, "+
			"or the generator set Known, or raise timeout", j.Problem.Label, limit)}
	}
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
	record.Overlap = out.Result.Overlap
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

// verify checks a solver's claim, and leaves the record OK only for a verified optimum or track.
func verify(ctx context.Context, record *store.Record, p *lp.Problem, result solver.Result, tolerance float64) error {
	record.Verification = &store.Verification{Claim: result.Status, Tolerance: tolerance}
	noOptimum := result.Status == solver.Infeasible || result.Status == solver.Unbounded
	if !noOptimum {
		record.Objective = objective(p, result)
	}
	if result.Status == solver.Limit {
		record.Status = store.Failed
		record.Cause = "the solver stopped at a limit: " + result.Reason
		return nil
	}
	residuals, err := result.Verify(p, tolerance)
	if isFinite(residuals.Primal + residuals.Dual + residuals.Gap) {
		record.Verification.Residuals = residuals
	}
	record.Verification.Passed = err == nil
	switch {
	case err != nil:
		record.Status = store.Wrong
		record.Cause = "the answer failed verification: " + err.Error()
	case noOptimum:
		record.Status = store.Failed
		record.Cause = fmt.Sprintf("there is no optimum: the problem is %s", result.Status)
	case result.Status == solver.Tracked:
		record.Tracking, err = track(ctx, p.Drift, result.Track, record.Seconds)
		return err
	}
	return nil
}

// objective returns the value of the result's point, or nil if it has none. A problem that drifts
// is taken as it was in the last round.
func objective(p *lp.Problem, result solver.Result) *float64 {
	if rounds := len(result.Track); rounds > 0 && p.Drift != nil {
		p = p.Drift.At(rounds-1, result.Track[rounds-1].Asked)
	}
	if len(result.X) != len(p.C) || !isFinite(p.Objective(result.X)) {
		return nil
	}
	return new(p.Objective(result.X))
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

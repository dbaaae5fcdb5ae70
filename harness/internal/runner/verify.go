package runner

import (
	"context"
	"fmt"
	"math"

	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/lp"
)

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
		record.Tracking, err = track(context.WithoutCancel(ctx), p.Drift, result.Track, record.Seconds)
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

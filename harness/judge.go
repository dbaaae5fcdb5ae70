package harness

import (
	"fmt"
	"math"
	"slices"

	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/lp"
)

// judge verifies a solver's claim, and leaves the record OK only for a verified optimum or track.
func judge(record *store.Record, p *lp.Problem, result solver.Result, tolerance float64) {
	record.Verification = &store.Verification{Claim: result.Status, Tolerance: tolerance}
	last := p
	if rounds := len(result.Track); rounds > 0 && p.Drift != nil {
		last = p.Drift.At(rounds-1, result.Track[rounds-1].Asked)
	}
	if len(result.X) == len(p.C) && isFinite(last.Objective(result.X)) && result.Status != solver.Infeasible && result.Status != solver.Unbounded {
		record.Objective = new(last.Objective(result.X))
	}
	if result.Status == solver.Limit {
		record.Status, record.Cause = store.Failed, "the solver stopped at a limit: "+result.Reason
		return
	}
	residuals, err := result.Verify(p, tolerance)
	if isFinite(residuals.Primal + residuals.Dual + residuals.Gap) {
		record.Verification.Residuals = residuals
	}
	switch record.Verification.Passed = err == nil; {
	case err != nil:
		record.Status, record.Cause = store.Wrong, "the answer failed verification: "+err.Error()
	case result.Status == solver.Infeasible || result.Status == solver.Unbounded:
		record.Status, record.Cause = store.Failed, fmt.Sprintf("there is no optimum: the problem is %s", result.Status)
	}
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// finite drops the figures that JSON cannot hold.
func finite(figures []solver.Figure) []solver.Figure {
	return slices.DeleteFunc(figures, func(f solver.Figure) bool { return !isFinite(f.Value) })
}

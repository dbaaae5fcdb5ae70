// Package verdict decides whether a solver's answer counts. It treats every solver alike, and works after the
// clock has stopped: it verifies the claim, asks for a second opinion where verification may have been too
// forgiving, and measures how closely a drifting problem was followed.
package verdict

import (
	"context"
	"fmt"
	"math"

	"lpscale/harness/store"
	"lpscale/internal/claim"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

// Judge judges the answers to one problem.
type Judge struct{ referee claim.Referee }

// New returns the judge of a problem.
func New(p *lp.Problem) *Judge { return &Judge{referee: claim.Referee{Problem: p}} }

// Passes reports whether a result is an optimum or a track that passes verification.
func Passes(result solver.Result, p *lp.Problem, tolerance float64) bool {
	_, err := result.Verify(p, tolerance)
	return err == nil && (result.Status == solver.Optimal || result.Status == solver.Tracked)
}

// Decide checks the claim of a solver, and leaves the record OK only for a verified optimum or track. It returns
// the result as it stands after the checks.
func (j *Judge) Decide(
	ctx context.Context, record *store.Record, s solver.Solver, result solver.Result, d claim.Deferral,
) (_ solver.Result, err error) {
	p := j.referee.Problem
	v := &store.Verification{Claim: result.Status, Tolerance: s.Traits().Tolerance}
	record.Verification = v
	noOptimum := result.Status == solver.Infeasible || result.Status == solver.Unbounded
	if !noOptimum {
		record.Objective = objective(p, result)
	}
	if result.Status != solver.Limit {
		residuals, flaw := result.Verify(p, v.Tolerance)
		if isFinite(residuals.Primal + residuals.Dual + residuals.Gap) {
			v.Residuals = residuals
		}
		switch {
		case flaw != nil && d.IsTentative:
			result = claim.Withdraw(result, flaw)
		case flaw != nil:
			record.Status = store.Wrong
			record.Cause = fmt.Sprintf("the answer failed verification: %v", flaw)
			return result, nil
		case !isReferee(s):
			if result, err = j.referee.Review(ctx, result, v.Tolerance); err != nil {
				return result, err
			}
		}
	}
	v.Passed = result.Status != solver.Limit
	switch {
	case !v.Passed:
		v.Claim = solver.Limit
		record.Status = store.Failed
		record.Cause = "the solver stopped at a limit: " + result.Reason
	case noOptimum:
		record.Status = store.Failed
		record.Cause = fmt.Sprintf("there is no optimum: the problem is %s", result.Status)
	case result.Status == solver.Tracked:
		record.Tracking, err = track(ctx, p.Drift, result.Track, record.Seconds)
	}
	return result, err
}

// isReferee reports whether a solver is the one that gives second opinions, which would only repeat its own.
func isReferee(s solver.Solver) bool {
	_, isEdgewalk := s.(*edgewalk.Solver)
	return isEdgewalk && option.Changed(s) == ""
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

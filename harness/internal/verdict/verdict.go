// Package verdict decides whether a solver's answer counts. It treats every solver alike, and works after the
// clock has stopped: it verifies the claim, asks for a second opinion where verification may have been too
// forgiving, and measures how closely a drifting problem was followed.
package verdict

import (
	"context"
	"fmt"
	"math"

	"lpscale/harness/catalog"
	"lpscale/harness/store"
	"lpscale/internal/claim"
	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

// Judge judges the answers to one problem.
type Judge struct {
	referee  claim.Referee
	expected catalog.Expected
}

// New returns the judge of a problem, whose entry may give the right answer.
func New(p *lp.Problem, expected catalog.Expected) *Judge {
	return &Judge{referee: claim.Referee{Problem: p}, expected: expected}
}

// Passes reports whether a result is an optimum or a track that passes verification, or else has the fixed number of
// steps that were asked for.
func Passes(result solver.Result, p *lp.Problem, traits solver.Traits) bool {
	if traits.Steps > 0 {
		return result.Status == solver.Limit && result.Iterations == traits.Steps
	}
	_, err := result.Verify(p, traits.Tolerance)
	return err == nil && (result.Status == solver.Optimal || result.Status == solver.Tracked)
}

// Decide checks the claim of a solver, and leaves the record OK only for a verified optimum or track, or for the
// status that the entry expects. It returns the result as it stands after the checks.
func (j *Judge) Decide(
	ctx context.Context, record *store.Record, s solver.Solver, result solver.Result, d claim.Deferral,
) (_ solver.Result, err error) {
	p := j.referee.Problem
	v := &store.Verification{Claim: result.Status, Tolerance: s.Traits().Tolerance}
	record.Verification = v
	if steps := s.Traits().Steps; steps > 0 {
		v.Check = store.Unchecked
		if !Passes(result, p, s.Traits()) {
			record.Status = store.Failed
			record.Cause = fmt.Sprintf("the solver made %d of its %d steps: %s",
				result.Iterations, steps, result.Reason)
		}
		return result, nil
	}
	deniesOptimum := result.Status == solver.Infeasible || result.Status == solver.Unbounded
	if !deniesOptimum {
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
			fail(record, flaw)
			return result, nil
		case !isReferee(s):
			if result, err = j.referee.Review(ctx, result, v.Tolerance); err != nil {
				return result, err
			}
		}
	}
	v.Passed = result.Status != solver.Limit
	if v.Passed {
		j.checkStated(record, result)
	}
	switch {
	case record.Status == store.Wrong:
	case !v.Passed:
		v.Claim = solver.Limit
		record.Status = store.Failed
		record.Cause = "the solver stopped at a limit: " + result.Reason
	case deniesOptimum && j.expected.Status == "":
		record.Status = store.Failed
		record.Cause = noOptimum(string(result.Status))
	case result.Status == solver.Tracked:
		record.Tracking, err = track(ctx, p.Drift, result.Track, record.Seconds)
	}
	return result, err
}

// statedTolerance is the least at which a Go solver's objective is compared with one that an entry gives. Tables of
// optima have few digits, and the solver's answer has already passed at its own tolerance.
const statedTolerance = 1e-6

// checkStated holds a verified result against the answer that the problem's entry gives, and names the checks.
func (j *Judge) checkStated(record *store.Record, result solver.Result) {
	p, v := j.referee.Problem, record.Verification
	switch {
	case result.Status == solver.Tracked:
		return
	case p.Known != nil:
		v.Check = knownOptimum
	default:
		v.Check = certificate
	}
	right := j.stated()
	if right == nil {
		return
	}
	c := claimed{
		objective:    record.Objective,
		isInfeasible: result.Status == solver.Infeasible,
		isUnbounded:  result.Status == solver.Unbounded,
	}
	if _, flaw := right.compare(p, c, max(v.Tolerance, statedTolerance)); flaw != nil {
		v.Passed = false
		fail(record, fmt.Errorf("%w; the answer has passed its own check, so check the problem's entry too", flaw))
	}
	if p.Known == nil {
		v.Check += " and " + right.Check
	}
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

package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// Verify checks the claim against the problem, using nothing else that the solver computed.
func (r Result) Verify(p *lp.Problem, tol float64) (lp.Residuals, error) {
	if p.Known != nil && (r.Status == Infeasible || r.Status == Unbounded) {
		return lp.Residuals{}, fmt.Errorf("the problem is called %s, but its optimum is %.15g", r.Status, *p.Known)
	}
	if (p.Drift != nil) != (r.Status == Tracked) {
		err := fmt.Errorf("status %q does not fit: a drifting problem is tracked, and only that", r.Status)
		return lp.Residuals{}, err
	}
	switch r.Status {
	case Tracked:
		return lp.Residuals{}, verifyTrack(p.Drift, r.Track)
	case Optimal:
		return p.VerifyOptimal(r.X, r.Dual, tol)
	case Infeasible:
		return lp.Residuals{}, verifyInfeasible(p, r.Dual, tol)
	case Unbounded:
		return lp.Residuals{}, p.VerifyUnbounded(r.X, r.Ray, tol)
	default:
		return lp.Residuals{}, fmt.Errorf("status %q claims nothing that can be verified", r.Status)
	}
}

// verifyInfeasible also accepts a certificate that proves a smaller miss than tol, if it is that much more accurate.
func verifyInfeasible(p *lp.Problem, y []float64, tol float64) error {
	err := p.VerifyInfeasible(y, tol)
	for finer := min(tol/10, 1e-6); err != nil && finer > 5e-13; finer /= 10 {
		if p.VerifyInfeasible(y, finer) == nil {
			return nil
		}
	}
	return err
}

// verifyTrack rebuilds each round's problem from the drift, which must therefore be deterministic.
func verifyTrack(drift lp.Drift, track []Fix) error {
	if !slices.ContainsFunc(track, func(f Fix) bool { return f.Fresh }) {
		return errors.New("no round has an answer")
	}
	for round, fix := range track {
		p := drift.At(round, fix.Asked)
		if len(fix.X) != len(p.C) || !(floats.Norm(fix.X, 1) < math.Inf(1)) {
			return fmt.Errorf("round %d has no point of %d finite entries", round, len(p.C))
		}
		for _, h := range p.Inequalities() {
			outside := floats.Dot(h.A, fix.X) - h.B
			size := math.Abs(h.B) + floats.Norm(fix.X, 1)
			if fix.Fresh && !(outside <= fix.Slack+1e-12*size) {
				return fmt.Errorf("the answer of round %d lies %.2g outside the polytope, where %.2g is allowed",
					round, outside, fix.Slack)
			}
		}
	}
	return nil
}

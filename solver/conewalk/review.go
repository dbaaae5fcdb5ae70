package conewalk

import (
	"context"

	"lpscale/internal/claim"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

// isDoubtful reports whether rounding has spoiled the result, or may have. Projections lose what is small beside
// the largest cost or coefficient.
func isDoubtful(p *lp.Problem, r solver.Result) bool {
	return claim.IsSpoiled(r) || claim.IsDoubtful(p, r, tolerance)
}

// review solves p by edgewalk, which scales it and works by elimination. It returns that result if it is verified
// and differs.
func review(ctx context.Context, c comm.Comm, p *lp.Problem, own solver.Result) (solver.Result, error) {
	other, err := claim.Solve(ctx, edgewalk.Solver{}, c, p)
	if err != nil {
		return own, err
	}
	_, unverified := other.Verify(p.Unaided(), tolerance)
	if unverified == nil && !claim.Agree(p, own, other, tolerance) {
		other.Warnings = append(other.Warnings, "rounding errors spoiled conewalk's answer, so this one is edgewalk's")
		return other, nil
	}
	return own, nil
}

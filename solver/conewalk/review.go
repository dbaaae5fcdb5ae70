package conewalk

import (
	"context"
	"math"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/edgewalk"
	"lpscale/solver/internal/claim"
	"lpscale/solver/lp"
)

// isDoubtful reports whether rounding has spoiled the result, or may have. Projections lose what is small beside
// the largest cost or coefficient, and verification too forgives a violation that is small in absolute terms.
func (st state) isDoubtful(p *lp.Problem) bool {
	switch st.Status {
	case solver.Limit:
		return st.budget >= 0
	case solver.Optimal:
		return violatesRow(p, st.X) || violatesColumn(p, st.Dual)
	case solver.Unbounded:
		return violatesRow(p, st.X)
	default:
		return false
	}
}

// violatesRow reports whether x misses a row by much of the row's own terms.
func violatesRow(p *lp.Problem, x []float64) bool {
	sums := make([]float64, len(p.RowLo))
	sizes := make([]float64, len(p.RowLo))
	for j, col := range lp.Columns(p.A) {
		for k, i := range col.Rows {
			sums[i] += col.Values[k] * x[j]
			sizes[i] += math.Abs(col.Values[k] * x[j])
		}
	}
	for i, sum := range sums {
		if max(p.RowLo[i]-sum, sum-p.RowHi[i]) > tolerance*sizes[i] {
			return true
		}
	}
	return false
}

// violatesColumn does the same for multipliers, and the reduced costs that would need a bound where there is none.
func violatesColumn(p *lp.Problem, y []float64) bool {
	needsBound := func(multiplier, lo, hi float64) bool {
		return p.Sign()*multiplier > 0 && math.IsInf(lo, -1) || p.Sign()*multiplier < 0 && math.IsInf(hi, 1)
	}
	for j, col := range lp.Columns(p.A) {
		reduced := p.C[j]
		size := math.Abs(reduced)
		for k, i := range col.Rows {
			if !needsBound(y[i], p.RowLo[i], p.RowHi[i]) {
				reduced -= col.Values[k] * y[i]
				size += math.Abs(col.Values[k] * y[i])
			}
		}
		if math.Abs(reduced) > tolerance*size && needsBound(reduced, p.Lo[j], p.Hi[j]) {
			return true
		}
	}
	return false
}

// review solves p by edgewalk, which scales it and works by elimination. It returns that result if it is verified
// and differs.
func review(ctx context.Context, c comm.Comm, p *lp.Problem, own solver.Result) (solver.Result, error) {
	run, err := edgewalk.Solver{}.Load(ctx, c, p)
	if err != nil {
		return own, err
	}
	other, err := run(ctx)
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

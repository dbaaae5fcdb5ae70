package claim

import (
	"math"
	"slices"

	"lpscale/solver"
	"lpscale/solver/lp"
)

// IsDoubtful reports whether a verified answer holds only by the absolute part of the tolerance. Verification
// forgives a violation that is small in absolute terms, even where it is large beside the terms of its row.
func IsDoubtful(p *lp.Problem, r solver.Result, tolerance float64) bool {
	switch r.Status {
	case solver.Optimal:
		return violatesRow(p, r.X, tolerance) || r.Dual != nil && violatesColumn(p, r.Dual, tolerance)
	case solver.Unbounded:
		return violatesRow(p, r.X, tolerance)
	default:
		return false
	}
}

// violatesRow reports whether x misses a row by much of the row's own terms.
func violatesRow(p *lp.Problem, x []float64, tolerance float64) bool {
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

// violatesColumn reports whether the multipliers y leave a reduced cost that is large beside its own terms, and
// that would need a bound where the column has none.
func violatesColumn(p *lp.Problem, y []float64, tolerance float64) bool {
	for j, col := range lp.Columns(p.A) {
		reduced := p.C[j]
		size := math.Abs(reduced)
		for k, i := range col.Rows {
			if !needsBound(p, y[i], p.RowLo[i], p.RowHi[i]) {
				reduced -= col.Values[k] * y[i]
				size += math.Abs(col.Values[k] * y[i])
			}
		}
		if math.Abs(reduced) > tolerance*size && needsBound(p, reduced, p.Lo[j], p.Hi[j]) {
			return true
		}
	}
	return false
}

// isHarmless reports whether a problem is too large for a quick second opinion, and its optimum's violations are worth
// less than the tolerance. A first-order method leaves such violations in nearly every answer. A row's violation is
// worth its multiplier, and that of a dual constraint is worth its variable.
func isHarmless(p *lp.Problem, r solver.Result, tolerance float64) bool {
	const maxQuick = 10_000
	if r.Status != solver.Optimal || r.Dual == nil || p.Shape().Nonzeros <= maxQuick {
		return false
	}
	var ofRows, ofColumns float64
	sums := make([]float64, len(p.RowLo))
	for j, col := range lp.Columns(p.A) {
		col.AddTo(sums, r.X[j])
		if reduced := p.C[j] - col.Dot(r.Dual); needsBound(p, reduced, p.Lo[j], p.Hi[j]) {
			ofColumns += math.Abs(reduced * r.X[j])
		}
	}
	for i, sum := range sums {
		ofRows += max(p.RowLo[i]-sum, sum-p.RowHi[i], 0) * math.Abs(r.Dual[i])
	}
	return max(ofRows, ofColumns) <= tolerance*(p.CostUnit()+math.Abs(p.Objective(r.X)-p.Offset))
}

// needsBound reports whether a multiplier or a reduced cost belongs to a limit that does not exist.
func needsBound(p *lp.Problem, multiplier, lo, hi float64) bool {
	return p.Sign()*multiplier > 0 && math.IsInf(lo, -1) || p.Sign()*multiplier < 0 && math.IsInf(hi, 1)
}

// isTiny reports whether a problem is so small that edgewalk takes only milliseconds.
func isTiny(p *lp.Problem) bool {
	const maxSize = 2000
	shape := p.Shape()
	return shape.Nonzeros+float64(shape.Rows+shape.Cols) <= maxSize
}

// isBadlyScaled reports whether a tiny problem's numbers span many orders of magnitude.
func isBadlyScaled(p *lp.Problem) bool {
	const minSpan = 1e6
	return isTiny(p) && span(p) > minSpan
}

// isInexact reports whether a claim needs its tolerance. Between rows that are nearly parallel, such a claim can be far
// from the truth. Most optima of an iterative method need it, so those count only on a tiny problem, and not under a
// tolerance that is meant to be rough.
func isInexact(p *lp.Problem, r solver.Result, tolerance float64) bool {
	const exact, rough = 1e-11, 1e-6
	if r.Status == solver.Optimal && (!isTiny(p) || tolerance > rough || r.Dual == nil) {
		return false
	}
	_, err := r.Verify(p, exact)
	return err != nil
}

// span returns the largest size among a problem's finite numbers over the smallest that is not 0. It counts in 1,
// to which tolerances are relative.
func span(p *lp.Problem) float64 {
	least, most := 1.0, 1.0
	lists := [][]float64{p.C, p.Lo, p.Hi, p.RowLo, p.RowHi}
	for _, column := range lp.Columns(p.A) {
		lists = append(lists, slices.Clone(column.Values))
	}
	for _, v := range slices.Concat(lists...) {
		if v != 0 && !math.IsInf(v, 0) {
			least = min(least, math.Abs(v))
			most = max(most, math.Abs(v))
		}
	}
	return most / least
}

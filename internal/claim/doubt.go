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

// violatesRow reports whether x violates a row by more than the tolerance, relative to the size of that row's terms.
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

// violatesColumn reports whether the multipliers y violate a dual constraint by more than the tolerance, relative to
// the size of that constraint's terms.
func violatesColumn(p *lp.Problem, y []float64, tolerance float64) bool {
	for j, col := range lp.Columns(p.A) {
		reduced := p.C[j]
		size := math.Abs(reduced)
		for k, i := range col.Rows {
			if !pairsWithInfiniteBound(p, y[i], p.RowLo[i], p.RowHi[i]) {
				reduced -= col.Values[k] * y[i]
				size += math.Abs(col.Values[k] * y[i])
			}
		}
		if math.Abs(reduced) > tolerance*size && pairsWithInfiniteBound(p, reduced, p.Lo[j], p.Hi[j]) {
			return true
		}
	}
	return false
}

// hasNegligibleViolations reports whether a problem is too large for a quick second opinion, and the violations of its
// optimum change the objective by less than the tolerance. A first-order method leaves such violations in nearly every
// answer. A row's violation is weighted by its multiplier, and a dual constraint's by its variable.
func hasNegligibleViolations(p *lp.Problem, r solver.Result, tolerance float64) bool {
	const maxQuickNonzeros = 10_000
	if r.Status != solver.Optimal || r.Dual == nil || p.Shape().Nonzeros <= maxQuickNonzeros {
		return false
	}
	var primalEffect, dualEffect float64
	sums := make([]float64, len(p.RowLo))
	for j, col := range lp.Columns(p.A) {
		col.AddTo(sums, r.X[j])
		if reduced := p.C[j] - col.Dot(r.Dual); pairsWithInfiniteBound(p, reduced, p.Lo[j], p.Hi[j]) {
			dualEffect += math.Abs(reduced * r.X[j])
		}
	}
	for i, sum := range sums {
		primalEffect += max(p.RowLo[i]-sum, sum-p.RowHi[i], 0) * math.Abs(r.Dual[i])
	}
	return max(primalEffect, dualEffect) <= tolerance*(p.CostUnit()+math.Abs(p.Objective(r.X)-p.Offset))
}

// pairsWithInfiniteBound reports whether the sign of a multiplier or a reduced cost selects a bound that is infinite.
func pairsWithInfiniteBound(p *lp.Problem, multiplier, lo, hi float64) bool {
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
	const minRange = 1e6
	return isTiny(p) && dynamicRange(p) > minRange
}

// isInexact reports whether an answer passes verification only thanks to its tolerance. Between rows that are nearly
// parallel, such an answer can be far from the true one. Most optima of an iterative method are inexact, so an optimum
// counts only on a tiny problem, and only under a tight tolerance.
func isInexact(p *lp.Problem, r solver.Result, tolerance float64) bool {
	const exact, rough = 1e-11, 1e-6
	if r.Status == solver.Optimal && (!isTiny(p) || tolerance > rough || r.Dual == nil) {
		return false
	}
	_, err := r.Verify(p, exact)
	return err != nil
}

// dynamicRange returns the ratio of the largest to the smallest magnitude among a problem's finite, nonzero numbers.
// The number 1 is included, as tolerances are relative to it.
func dynamicRange(p *lp.Problem) float64 {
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

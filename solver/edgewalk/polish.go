package edgewalk

import (
	"math"

	"lpscale/solver"
)

// keepIncumbent stores a verified optimum. In a badly scaled problem a violation within the tolerances may hide a
// better answer, so the walk gets some moves to look for one.
func (w *walk) keepIncumbent(optimum *solver.Result) {
	w.incumbentUntil = w.Iterations + 50 + w.rows/10
	if w.incumbent == nil || w.isResolved() {
		w.incumbent = optimum
	}
}

// isResolved reports whether the terms at the vertex are so small that rounding does not affect its objective.
func (w *walk) isResolved() bool {
	size := 0.0
	for j, v := range w.variables {
		for _, e := range w.columns[j] {
			size += math.Abs(v.value * e.Value * w.duals[e.Index])
		}
	}
	return 1e-16*size <= tolerance*(math.Abs(w.objective)+w.problem.CostUnit()/math.Abs(w.costScale))
}

// hasBeatenIncumbent reports whether the vertex shows that the incumbent is no optimum.
func (w *walk) hasBeatenIncumbent() bool {
	x := w.point(0)
	p := w.problem
	value := p.Objective(w.incumbent.X)
	_, err := p.VerifyFeasible(x, tolerance)
	return err == nil && w.isResolved() &&
		p.Sign()*(value-p.Objective(x)) > 100*tolerance*(p.CostUnit()+math.Abs(value))
}

// polish reports whether an optimal vertex has violations that are too large for rounding. It then sets the
// tolerances below them.
func (w *walk) polish() bool {
	const noise = 1e-13
	var value, violation float64
	for _, j := range w.head {
		v := w.variables[j]
		value = max(value, math.Abs(v.value))
		violation = max(violation, v.lo-v.value, v.value-v.hi)
	}
	hasViolation := violation > noise*value && violation < w.primal
	if hasViolation {
		w.primal = max(violation/100, noise*value)
	}
	reduced := w.largestTrueReducedCost()
	hasEdge := reduced > 0 && reduced < w.dual
	if hasEdge {
		w.dual = reduced / 1e4
		w.pivot = min(w.pivot, reduced)
	}
	if hasViolation || hasEdge {
		w.heedSmallElements()
		w.restoreBounds()
	}
	return hasViolation || hasEdge
}

// largestTrueReducedCost returns the largest of those that are favourable, however small, and not the noise of terms
// that cancel. Noise changes entirely when the costs are disturbed in their last digits.
func (w *walk) largestTrueReducedCost() float64 {
	duals := make([]float64, w.rows)
	negligible := w.factors.Negligible
	w.factors.Negligible = 1e-200
	reducedCosts := func(disturbance float64) []float64 {
		for slot, j := range w.head {
			if cost := w.cost[j]; cost != 0 {
				w.scratch.Add(int32(slot), cost*(1+disturbance*(2*w.random.Float64()-1)))
			}
		}
		w.factors.SolveTransposed(w.scratch, false)
		clear(duals)
		w.scatter(w.scratch, duals)
		w.scratch.Clear()
		reduced := make([]float64, len(w.columns))
		for j, column := range w.columns {
			reduced[j] = w.cost[j]*(1+disturbance) - dot(column, duals)
			w.operations += 2 * len(column)
		}
		return reduced
	}
	first := reducedCosts(0)
	second := reducedCosts(1e-13)
	w.factors.Negligible = negligible
	largest := 0.0
	for j, d := range first {
		if w.places[j].isImprovedBy(d, 0) && math.Abs(second[j]-d) < 0.01*math.Abs(d) {
			largest = max(largest, math.Abs(d))
		}
	}
	return largest
}

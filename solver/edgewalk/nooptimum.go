package edgewalk

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
)

// concludeInfeasible handles the end of phase one at a vertex that is not feasible.
func (w *walk) concludeInfeasible() {
	err := w.certifyInfeasible(func(y []float64) error { return w.problem.VerifyInfeasible(y, tolerance) })
	if err == nil {
		return
	}
	if _, violated := w.problem.VerifyFeasible(w.point(0), tolerance); violated != nil {
		// The rows may miss by more than the tolerance of any one, and by less than that of their sum.
		verify := func(y []float64) error {
			_, err := solver.Result{Status: solver.Infeasible, Dual: y}.Verify(w.problem, tolerance)
			return err
		}
		if w.certifyInfeasible(verify) != nil {
			w.tighten(err)
		}
		return
	}
	// What is left is the rounding of the data, so the bounds give way for good.
	for j := range w.variables {
		if v := &w.variables[j]; v.cost != 0 {
			w.widenTo(v)
			w.lo[j] = min(w.lo[j], v.value)
			w.hi[j] = max(w.hi[j], v.value)
		}
	}
	w.isStale = true
	w.restorations++
	if w.restorations > 2*maxRestorations {
		w.tighten(err)
	}
}

// certifyInfeasible ends the walk if the multipliers of phase one are a proof.
func (w *walk) certifyInfeasible(verify func(y []float64) error) (err error) {
	for _, duals := range append(slices.Collect(denoised(w.duals)), w.prunedDuals()) {
		y := w.multipliers(duals, 1)
		if err = verify(y); err == nil {
			w.Status, w.Dual = solver.Infeasible, y
			break
		}
	}
	return err
}

// concludeUnbounded handles an edge that nothing blocks.
func (w *walk) concludeUnbounded(r route) {
	if w.violations > 0 { // the violations cannot fall for ever, so its cost is rounding
		w.setReduced(r.entering, 0)
		return
	}
	ray := make([]float64, len(w.variables))
	ray[r.entering] = r.sign
	for _, slot := range w.edge.Index {
		ray[w.head[slot]] = -r.sign * w.edge.Values[slot]
	}
	w.correctValues()
	x := w.rayStart()
	var err error
	for ray := range denoised(ray[:w.structurals]) {
		floats.Mul(ray, w.scales[:w.structurals])
		if err = w.problem.VerifyUnbounded(x, ray, tolerance); err == nil {
			w.Status, w.X, w.Ray = solver.Unbounded, x, ray
			return
		}
	}
	if w.isWidened && w.restorations < maxRestorations {
		w.restoreBounds()
		return
	}
	w.tighten(err)
}

// rayStart returns the vertex, or a nearer one if it is so far out that rounding makes it infeasible.
func (w *walk) rayStart() []float64 {
	x := w.point(0)
	if _, err := w.problem.VerifyFeasible(x, tolerance); err == nil || w.isWidened {
		return x
	}
	if w.feasibility == nil {
		other := newWalk(newModel(w.problem.Feasibility()), rule{count: 1, maxMoves: 2*w.Iterations + 100}, 1)
		for candidates := other.next(); candidates != nil; candidates = other.next() {
			other.take(candidates[0])
		}
		w.operations += other.operations + other.factors.Operations
		w.feasibility = &other.Result
	}
	if w.feasibility.Status != solver.Optimal {
		return x
	}
	return w.feasibility.X
}

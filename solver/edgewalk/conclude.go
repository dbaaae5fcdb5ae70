package edgewalk

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
)

// noises are the sizes that are in turn taken for rounding errors, until a certificate verifies.
var noises = []float64{0, 1e-15, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9}

// next returns the candidates at the present vertex, or nothing once the walk has a Status.
func (w *walk) next() []int32 {
	for w.Status == "" {
		if w.isStale {
			w.refresh()
		}
		if w.Path == nil {
			w.notePath()
		}
		switch candidates := w.candidates(); {
		case w.Status != "":
		case w.reserve != nil && w.Iterations > w.reserveMove:
			w.stop("")
		case len(candidates) > 0 && w.Iterations >= w.maxMoves:
			w.stop(fmt.Sprintf("no optimum after %d moves; raise max_iterations", w.maxMoves))
		case len(candidates) > 0:
			return candidates
		case len(w.rejected) > 0 && !w.isForced:
			w.isForced = w.rejectedSince == w.Iterations
			w.forgetRejections()
		case !w.isFresh:
			w.isStale = true
		default:
			w.conclude()
		}
	}
	return nil
}

// stop ends the walk at a limit, unless it has an optimum in reserve.
func (w *walk) stop(reason string) {
	if w.reserve != nil {
		w.Status, w.X, w.Dual = solver.Optimal, w.reserve.X, w.reserve.Dual
		return
	}
	w.Status, w.Reason = solver.Limit, reason
	w.X = w.point(0)
}

// point returns the vertex in the problem's own terms. Variables within a distance of a bound, or of 0, are put there.
func (w *walk) point(distance float64) []float64 {
	x := make([]float64, w.structurals)
	for j := range x {
		x[j] = w.variables[j].value
		for _, near := range [3]float64{0, w.lo[j], w.hi[j]} {
			if math.Abs(x[j]-near) < distance {
				x[j] = near
			}
		}
	}
	floats.Mul(x, w.scales[:w.structurals])
	w.problem.Clamp(x)
	return x
}

// multipliers returns those of the problem's rows, for costs that are in a unit.
func (w *walk) multipliers(duals []float64, unit float64) []float64 {
	y := make([]float64, w.rows)
	for i := range y {
		logical := w.structurals + i
		y[i] = duals[i]
		if w.places[logical] == basic {
			y[i] = -w.variables[logical].cost // without the rounding
		}
		y[i] *= unit / w.scales[logical]
	}
	return y
}

// conclude is for a vertex with no improving edge. It gives the walk a Status only with a verified certificate.
func (w *walk) conclude() {
	w.correctValues()
	w.correctDuals()
	w.operations += 8 * int(w.problem.Shape().Nonzeros)
	if w.violations > 0 {
		w.concludeInfeasible()
		return
	}
	if w.isWidened && w.restorations < maxRestorations {
		w.restoreBounds()
		return
	}
	// An answer that is well within the tolerance leaves a margin for other checks.
	optimum, err := w.certify(tolerance / 10)
	if err != nil {
		optimum, _ = w.certify(tolerance)
	}
	if optimum != nil {
		if w.reserve == nil {
			w.reserveMove = w.Iterations + 50 + w.rows/10
		}
		w.reserve = optimum
	}
	w.computeReducedCosts()
	switch {
	case err != nil && (optimum == nil || w.attempts < 2):
		w.tighten(err)
	case err != nil || w.restorations >= maxRestorations || !w.polish():
		w.stop("")
	}
}

// certify returns the vertex and its multipliers if they prove each other optimal.
func (w *walk) certify(tol float64) (*solver.Result, error) {
	var err error
	for _, noise := range noises {
		x := w.point(noise)
		if _, err = w.problem.VerifyFeasible(x, tol); err != nil {
			continue
		}
		for duals := range denoised(w.duals) {
			y := w.multipliers(duals, w.costScale)
			if _, err = w.problem.VerifyOptimal(x, y, tol); err == nil {
				return &solver.Result{X: x, Dual: y}, nil
			}
		}
		break
	}
	return nil, err
}

func (w *walk) concludeInfeasible() {
	var err error
	for duals := range denoised(w.duals) {
		y := w.multipliers(duals, 1)
		if err = w.problem.VerifyInfeasible(y, tolerance); err == nil {
			w.Status, w.Dual = solver.Infeasible, y
			return
		}
	}
	if _, violated := w.problem.VerifyFeasible(w.point(0), tolerance); violated != nil {
		w.tighten(err)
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

// concludeUnbounded is for an edge that nothing blocks.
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
	if w.anchor == nil {
		other := newWalk(newModel(w.problem.Feasibility()), rule{count: 1, maxMoves: 2*w.Iterations + 100}, 1)
		for candidates := other.next(); candidates != nil; candidates = other.next() {
			other.take(candidates[0])
		}
		w.operations += other.operations + other.factors.Operations
		w.anchor = &other.Result
	}
	if w.anchor.Status != solver.Optimal {
		return x
	}
	return w.anchor.X
}

// denoised yields copies of a vector with more and more of its small elements set to 0. Only in the scaled model
// does their size tell whether they are rounding errors.
func denoised(v []float64) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		largest := floats.Norm(v, math.Inf(1))
		for _, noise := range noises {
			clean := slices.Clone(v)
			for i, element := range clean {
				if math.Abs(element) < noise*largest {
					clean[i] = 0
				}
			}
			if !yield(clean) {
				return
			}
		}
	}
}

package edgewalk

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
)

const (
	// maxRestorations is how often widened bounds are put back. After that, verification decides.
	maxRestorations = 12
	// maxAttempts is how often the tolerances are tightened for a certificate that does not verify.
	maxAttempts = 5
)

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

func (w *walk) stop(reason string) {
	w.Status, w.Reason = solver.Limit, reason
	w.X = w.point()
}

// point returns the vertex in the problem's own terms.
func (w *walk) point() []float64 {
	x := make([]float64, w.structurals)
	for j := range x {
		x[j] = w.variables[j].value * w.scales[j]
	}
	w.problem.Clamp(x)
	return x
}

// multipliers returns those of the problem's rows, for costs that are in a unit.
func (w *walk) multipliers(unit float64) []float64 {
	y := make([]float64, w.rows)
	for i := range y {
		logical := w.structurals + i
		y[i] = w.duals[i]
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
	x := w.point()
	if w.violations > 0 {
		w.concludeInfeasible(x)
		return
	}
	if w.isWidened && w.restorations < maxRestorations {
		w.restoreBounds()
		return
	}
	y := w.multipliers(w.costScale)
	// A walk that is well within the tolerance leaves a margin for other checks.
	_, err := w.problem.VerifyOptimal(x, y, tolerance/10)
	if err != nil && w.attempts >= 2 {
		_, err = w.problem.VerifyOptimal(x, y, tolerance)
	}
	if err != nil {
		w.tighten(err)
		return
	}
	w.Status, w.X, w.Dual = solver.Optimal, x, y
}

func (w *walk) concludeInfeasible(x []float64) {
	y := w.multipliers(1)
	err := w.problem.VerifyInfeasible(y, tolerance)
	if err == nil {
		w.Status, w.Dual = solver.Infeasible, y
		return
	}
	if _, violated := w.problem.VerifyFeasible(x, tolerance); violated != nil {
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
	floats.Mul(ray, w.scales)
	ray = ray[:w.structurals]
	w.correctValues()
	x := w.point()
	switch err := w.problem.VerifyUnbounded(x, ray, tolerance); {
	case err == nil:
		w.Status, w.X, w.Ray = solver.Unbounded, x, ray
	case w.isWidened && w.restorations < maxRestorations:
		w.restoreBounds()
	default:
		w.tighten(err)
	}
}

// tighten goes on with smaller tolerances after a certificate has failed, or gives up.
func (w *walk) tighten(err error) {
	w.attempts++
	if w.attempts > maxAttempts {
		w.stop(fmt.Sprintf("rounding errors spoiled %d attempts (%v); "+
			"scale the problem's rows and columns to like sizes", maxAttempts, err))
		return
	}
	w.primal = max(w.primal/100, 1e-14)
	w.dual /= 100
	w.pivot /= 10
	w.threshold = 0.5
	w.restoreBounds()
	w.restorations = min(w.restorations, maxRestorations/2)
}

package edgewalk

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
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
		case w.Status != "":
		case w.incumbent != nil && w.Iterations > w.incumbentUntil:
			if w.hasBeatenIncumbent() {
				w.incumbent = nil
			} else {
				w.stop("")
			}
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

// stop ends the walk at a limit, unless it has an incumbent to return as the optimum.
func (w *walk) stop(reason string) {
	if w.incumbent != nil && !w.hasBeatenIncumbent() {
		w.Status, w.X, w.Dual = solver.Optimal, w.incumbent.X, w.incumbent.Dual
		return
	}
	w.Status, w.Reason = solver.Limit, reason
	if w.violations == 0 {
		w.X = w.point(0)
	}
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

// multipliers returns the multipliers of the problem's rows, for costs that are in a unit.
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

// conclude handles a vertex with no improving edge. It gives the walk a Status only with a verified certificate.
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
		w.keepIncumbent(optimum)
	}
	switch {
	case err != nil && (optimum == nil || w.attempts < 2):
		w.tighten(err)
	case w.restorations >= maxRestorations || !w.polish():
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

package edgewalk

import (
	"fmt"
	"math"
	"slices"

	"lpscale/solver"
)

const (
	// maxRestorations is how often widened bounds are put back. After that, verification decides.
	maxRestorations = 12
	// maxAttempts is how often the tolerances are tightened for a certificate that does not verify.
	maxAttempts = 8
	// maxCycles is how often the walk may come round to the same setback.
	maxCycles = 20
)

// safeguards are the walk's defences against degeneracy and rounding. Its tolerances are absolute, in the scaled model.
type safeguards struct {
	// primal is the violation of a bound, and dual the reduced cost, that count as none.
	primal, dual float64
	// pivot is the least element of an edge that can block it, and threshold that of the factorization.
	pivot, threshold float64
	// perturbation is how much bounds are widened at a vertex where the walk stalls.
	perturbation float64

	// isCareful is set once elements count that are as small as rounding errors.
	isCareful bool
	// isWidened is set if any bound has been. stalled counts the moves since the last that gained anything.
	isWidened bool
	stalled   int
	// setbacks are the objectives at which the basis proved singular, or the vertex infeasible.
	setbacks                       []float64
	restorations, attempts, cycles int
	// feasibility is the result of a walk without costs, once one has been needed.
	feasibility *solver.Result
	// incumbent is a verified optimum that the walk tries to improve on, up to move number incumbentUntil.
	incumbent      *solver.Result
	incumbentUntil int
}

// widenTo moves a bound out to the variable's value.
func (w *walk) widenTo(v *variable) {
	v.lo = min(v.lo, v.value)
	v.hi = max(v.hi, v.value)
	w.isWidened = true
}

// perturb widens the bounds of the basic variables by random amounts, so that the next moves have a length.
func (w *walk) perturb() {
	for _, j := range w.head {
		if j < 0 || w.lo[j] == w.hi[j] || w.violations > 0 && w.variables[j].cost != 0 {
			continue
		}
		v := &w.variables[j]
		amount := w.perturbation * (1 + w.random.Float64()) * (1 + 1e-3*math.Abs(v.value))
		if v.value-v.lo < w.perturbation {
			v.lo -= amount
		}
		if v.hi-v.value < w.perturbation {
			v.hi += amount
		}
	}
	w.isWidened = true
	w.stalled = 0
	w.operations += 4 * w.rows
}

// restoreBounds undoes all widening.
func (w *walk) restoreBounds() {
	for j := range int32(len(w.variables)) {
		w.variables[j].lo = w.lo[j]
		w.variables[j].hi = w.hi[j]
		if w.places[j] != basic {
			w.makeNonbasic(j)
		}
	}
	w.restorations++
	w.perturbation = max(w.perturbation/30, 3*w.primal)
	w.violations = 1 // unknown, so that the refresh widens nothing
	w.isWidened, w.isStale = false, true
}

// noteSetback takes a setback that has happened before as a sign that small elements, which were ignored, matter.
func (w *walk) noteSetback(objective float64) {
	isSame := func(earlier float64) bool { return math.Abs(earlier-objective) <= 1e-12*math.Abs(objective) }
	if !slices.ContainsFunc(w.setbacks, isSame) {
		w.setbacks = append(w.setbacks, objective)
		return
	}
	w.cycles++
	w.heedSmallElements()
	w.perturb()
	if w.cycles > maxCycles {
		w.stop("rounding errors lead the walk in a circle; scale the problem's rows and columns to like sizes")
	}
}

func (w *walk) heedSmallElements() {
	w.isCareful = true
	w.pivot /= 100
	w.factors.SmallestPivot /= 100
	w.factors.Negligible = min(w.factors.Negligible, w.pivot/100)
	w.threshold = 0.5
}

// tighten goes on with smaller tolerances after a certificate has failed, or gives up.
func (w *walk) tighten(err error) {
	w.attempts++
	if w.attempts > maxAttempts {
		w.stop(fmt.Sprintf("rounding errors spoiled %d attempts (%v); "+
			"scale the problem's rows and columns to like sizes", maxAttempts, err))
		return
	}
	w.primal /= 100
	w.dual /= 100
	w.heedSmallElements()
	w.restoreBounds()
	w.restorations = min(w.restorations, maxRestorations/2)
}

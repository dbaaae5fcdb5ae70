package edgewalk

import "math"

const (
	// maxStalled is the number of degenerate moves after which bounds are perturbed.
	maxStalled = 30
	// rejectionMoves is the number of moves for which an edge with a small pivot is not tried again.
	rejectionMoves = 30
)

// take moves along the edge of a variable, unless that proves unsound. The next candidates then differ.
func (w *walk) take(j int32) {
	r := w.follow(j, true)
	isSound := r.sign*r.reduced < -max(w.dual/2, 1e-13*r.terms)
	switch {
	case (!isSound || r.hasSmallPivot() || math.IsInf(r.step, 1)) && !w.isFresh && w.factors.Updates() > 0 &&
		len(w.rejected) == 0:
		w.isStale = true
	case !isSound:
		w.setReduced(j, 0)
	case math.IsInf(r.step, 1):
		w.concludeUnbounded(r)
	case r.hasSmallPivot() && !w.isForced:
		w.reject(j)
	case r.slot < 0:
		w.advance(r)
		w.makeNonbasic(j)
		w.setReduced(j, r.reduced)
		w.finishMove(r)
	default:
		w.exchange(r)
	}
}

// advance moves the vertex.
func (w *walk) advance(r route) {
	step := r.sign * max(r.step, 0)
	w.variables[r.entering].value += step
	rate := w.cost[r.entering]
	for _, slot := range w.edge.Index {
		j := w.head[slot]
		w.variables[j].value -= step * w.edge.Values[slot]
		rate -= w.cost[j] * w.edge.Values[slot]
	}
	w.objective += step * rate
	w.operations += 4 * len(w.edge.Index)
}

// exchange takes the entering variable into the basis, in place of the one that blocks it.
func (w *walk) exchange(r route) {
	pivot := w.edge.Values[r.slot]
	w.left.Clear()
	w.left.Add(r.slot, 1)
	w.factors.SolveTransposed(w.left, true)
	w.multiply(w.left)
	// The row and the column each give the pivot.
	drift := math.Abs(w.row[r.entering]/pivot - 1)
	if drift > 1e-6 && w.factors.Updates() > 0 {
		w.subtractRow(0)
		w.isStale = true
		return
	}
	leaving := w.head[r.slot]
	isAccurate := !w.needsWeights() || w.updateWeights(r.entering, leaving, pivot)
	w.advance(r)
	v := &w.variables[leaving]
	if r.step < 0 {
		w.widenTo(v)
	}
	w.makeNonbasic(leaving)
	w.places[r.entering] = basic
	w.subtractRow(r.reduced / pivot)
	w.setReduced(r.entering, 0)
	reduced := -r.reduced / pivot
	if w.violations > 0 && v.cost != 0 {
		reduced -= v.cost
		v.cost = 0
		w.violations--
		w.isStale = w.violations == 0
	}
	w.setReduced(leaving, reduced)
	w.factors.Update(r.slot, pivot)
	w.head[r.slot] = -1
	w.head = append(w.head, r.entering)
	w.isStale = w.isStale || w.factors.ShouldRefactorize() || drift > 1e-9 && w.factors.Updates() > 10
	if !isAccurate {
		w.resetWeights()
	}
	w.finishMove(r)
}

func (w *walk) finishMove(r route) {
	if w.violations > 0 && !w.isStale {
		w.updateViolations()
	}
	w.Iterations++
	w.notePath()
	w.isFresh, w.isForced = false, false
	if w.Iterations >= w.rejectedSince+rejectionMoves {
		w.forgetRejections()
	}
	w.stalled++
	if !w.isDegenerate(r, w.primal) {
		w.stalled = 0
	}
	if w.stalled > maxStalled {
		w.perturb()
	}
}

// updateViolations changes the costs of the basic variables that have crossed a bound, and so the reduced costs.
func (w *walk) updateViolations() {
	hasChanged := false
	for _, slot := range w.edge.Index {
		if w.head[slot] < 0 {
			continue
		}
		v := &w.variables[w.head[slot]]
		if cost := w.violation(v); cost != v.cost {
			w.scratch.Add(slot, cost-v.cost)
			w.violations += int(math.Abs(cost) - math.Abs(v.cost))
			v.cost, hasChanged = cost, true
		}
	}
	w.operations += 2 * len(w.edge.Index)
	if hasChanged {
		w.factors.SolveTransposed(w.scratch, false)
		w.multiply(w.scratch)
		w.subtractRow(1)
		w.scratch.Clear()
	}
	w.isStale = w.violations == 0
}

func (w *walk) notePath() { w.Path = append(w.Path, w.costScale*w.objective+w.problem.Offset) }

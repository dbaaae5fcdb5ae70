package edgewalk

import (
	"cmp"
	"math"
	"slices"
)

// block is a basic variable that reaches a bound along an edge.
type block struct {
	slot int32
	// step is where it does, and rate how fast it moves.
	step, rate float64
}

// route is the way along an edge to its far vertex.
type route struct {
	entering int32
	// sign is the direction in which that variable moves, and reduced its cost as the edge itself gives it.
	// terms is the size of what that was summed from.
	sign, reduced, terms float64
	// The block's slot is −1 where the variable reaches its own other bound, or, with an infinite step, none.
	block
	// length is the edge's, squared, and largest the size of its largest element.
	length, largest float64
	// gain is the fall of the cost.
	gain float64
}

// follow computes an edge and finds its end, with Harris's two-pass ratio test. In phase one it goes on past
// bounds that become satisfied, while the sum of the violations falls.
func (w *walk) follow(j int32, isEntering bool) route {
	w.edge.Clear()
	for _, e := range w.columns[j] {
		w.edge.Add(w.factors.SlotOf[e.Index], e.Value)
	}
	w.factors.Solve(w.edge, isEntering)
	if w.isCareful {
		w.dropNoise(j)
	}
	own := w.variables[j]
	r := route{entering: j, sign: -math.Copysign(1, w.reduced[j]), reduced: own.cost, length: 1}
	r.block = block{slot: -1, step: own.hi - own.value}
	if r.sign < 0 {
		r.step = own.value - own.lo
	}
	limit := r.step
	allowance := w.primal / 2
	w.blocks, w.crossings = w.blocks[:0], w.crossings[:0]
	for _, slot := range w.edge.Index {
		x := w.edge.Values[slot]
		v := &w.variables[w.head[slot]]
		r.reduced -= x * v.cost
		r.terms += math.Abs(x * v.cost)
		r.length += x * x
		size := math.Abs(x)
		if size > r.largest {
			r.largest = size
		}
		if size <= w.pivot {
			continue
		}
		rate := -r.sign * x
		behind, ahead := v.lo-v.value, v.hi-v.value
		if rate < 0 {
			behind, ahead = -ahead, -behind
		}
		if w.violations > 0 && v.cost != 0 {
			if v.cost*rate > 0 { // it moves further from its bounds
				continue
			}
			w.crossings = append(w.crossings, block{slot: slot, step: behind / size, rate: rate})
		}
		if ahead > limit*size || ahead > math.MaxFloat64 {
			continue
		}
		w.blocks = append(w.blocks, block{slot: slot, step: ahead / size, rate: rate})
		if relaxed := (max(ahead, -allowance) + allowance) / size; relaxed < limit {
			limit = relaxed
		}
	}
	w.operations += 10*len(w.edge.Index) + 2*len(w.blocks)
	if r.step > limit {
		for _, b := range w.blocks {
			if b.step <= limit && math.Abs(b.rate) > math.Abs(r.rate) {
				r.block = b
			}
		}
	}
	r.gain = -r.sign * r.reduced * max(r.step, 0)
	if len(w.crossings) > 0 {
		w.shorten(&r)
	}
	return r
}

// shorten ends a route of phase one where the sum of the violations stops falling.
func (w *walk) shorten(r *route) {
	crossings := slices.DeleteFunc(w.crossings, func(b block) bool { return b.step > r.step })
	slices.SortFunc(crossings, func(a, b block) int { return cmp.Or(cmp.Compare(a.step, b.step), int(a.slot-b.slot)) })
	w.operations += 10 * len(crossings)
	slope := r.sign * r.reduced
	largest := 0.0
	for k, b := range crossings {
		slope += math.Abs(b.rate)
		largest = max(largest, math.Abs(b.rate))
		if slope >= -w.dual || k == len(crossings)-1 && math.IsInf(r.step, 1) {
			// An earlier end is better than a small pivot.
			for math.Abs(crossings[k].rate) < largest/10 {
				k--
			}
			r.block = crossings[k]
			break
		}
	}
	r.gain = -r.sign * r.reduced * max(r.step, 0)
	for _, b := range crossings {
		r.gain -= math.Abs(b.rate) * max(r.step-b.step, 0)
	}
}

// isDegenerate reports whether a route is no longer than tolerances and perturbations make it.
func (w *walk) isDegenerate(r route, within float64) bool {
	return r.slot >= 0 && r.step*math.Abs(r.rate) <= within
}

// hasSmallPivot reports whether a route's pivot would make the basis nearly singular.
func (r route) hasSmallPivot() bool { return r.slot >= 0 && math.Abs(r.rate) < 1e-7*max(r.largest, 10) }

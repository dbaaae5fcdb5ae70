package edgewalk

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// noises are the relative sizes that are in turn taken for rounding errors.
var noises = []float64{0, 1e-15, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9}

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

// dropNoise zeroes the smallest elements of a variable's edge, if every row then still holds relative to its own
// terms. Those that a row needs are no rounding errors, however small.
func (w *walk) dropNoise(j int32) {
	values := w.edge.Values
	largest := 1.0
	for _, slot := range w.edge.Index {
		largest = max(largest, math.Abs(values[slot]))
	}
	sums, sizes := w.byRows[0], w.byRows[1]
	add := func(j int32, rate float64) {
		for _, e := range w.columns[j] {
			sums[e.Index] += e.Value * rate
			sizes[e.Index] += math.Abs(e.Value * rate)
		}
		w.operations += 4 * len(w.columns[j])
	}
	for _, noise := range slices.Backward(noises) {
		isNoise := func(slot int32) bool { return math.Abs(values[slot]) < noise*largest }
		if !slices.ContainsFunc(w.edge.Index, isNoise) {
			return
		}
		add(j, -1)
		for _, slot := range w.edge.Index {
			if !isNoise(slot) {
				add(w.head[slot], values[slot])
			}
		}
		holds := true
		for i, sum := range sums {
			holds = holds && math.Abs(sum) <= 1e-10*sizes[i]
		}
		clear(sums)
		clear(sizes)
		w.operations += 2 * w.rows
		if holds {
			for _, slot := range w.edge.Index {
				if isNoise(slot) {
					values[slot] = 0
				}
			}
			return
		}
	}
}

// prunedDuals returns the multipliers of phase one, without those in any column that would need a bound where it has
// none. If such a column's terms are all noise, the rest is still a certificate.
func (w *walk) prunedDuals() []float64 {
	y := slices.Clone(w.duals)
	for hasChanged := true; hasChanged; {
		hasChanged = false
		for j, column := range w.columns {
			var sum, size float64
			for _, e := range column {
				sum += e.Value * y[e.Index]
				size += math.Abs(e.Value * y[e.Index])
			}
			w.operations += 4 * len(column)
			bound := w.lo[j]
			if sum > 0 {
				bound = w.hi[j]
			}
			if math.Abs(sum) > tolerance/10*size && math.IsInf(bound, 0) {
				for _, e := range column {
					y[e.Index] = 0
				}
				hasChanged = true
			}
		}
	}
	return y
}

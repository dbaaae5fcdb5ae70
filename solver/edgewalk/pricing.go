package edgewalk

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"lpscale/solver/edgewalk/internal/lu"
)

// rule says which improving edges are followed.
type rule struct {
	// count is math.MaxInt for all.
	count    int
	isRandom bool
	// maxMoves limits the walk.
	maxMoves int
}

// needsWeights reports whether the rule looks at the edges' steepness.
func (r rule) needsWeights() bool { return !r.isRandom && r.count < math.MaxInt }

// pricing is what is known of the edges at the vertex, by their non-basic variables.
type pricing struct {
	// reduced are the reduced costs. merits are their squares where they are favourable, and otherwise 0.
	reduced, merits []float64
	// weights are the squared lengths of the edges within the reference variables, as in Forrest and
	// Goldfarb's projected steepest edge.
	weights     []float64
	isReference []bool
	// rejected are the edges whose pivots have been too small, since a number of moves. isForced accepts those too.
	rejected      []int32
	rejectedSince int
	isForced      bool

	chosen []int32
	// row holds the products of a vector with the columns in touched. byRows are two vectors by rows.
	row     []float64
	touched []int32
	byRows  [2][]float64
}

func newPricing(m *model) pricing {
	n := len(m.columns)
	return pricing{
		reduced:     make([]float64, n),
		merits:      make([]float64, n),
		weights:     make([]float64, n),
		isReference: make([]bool, n),
		row:         make([]float64, n),
		byRows:      [2][]float64{make([]float64, m.rows), make([]float64, m.rows)},
	}
}

func (w *walk) resetWeights() {
	for j, p := range w.places {
		w.weights[j] = 1
		w.isReference[j] = p != basic
	}
}

func (w *walk) setReduced(j int32, d float64) {
	w.reduced[j] = d
	w.merits[j] = 0
	if w.places[j].isImprovedBy(d, w.dual) {
		w.merits[j] = d * d
	}
}

func (w *walk) computeReducedCosts() {
	for j, column := range w.columns {
		d := 0.0
		if w.places[j] > fixed {
			d = w.variables[j].cost - dot(column, w.duals)
			w.operations += 2 * len(column)
		}
		w.setReduced(int32(j), d)
	}
}

// candidates returns the improving edges that the rule asks for. They are valid until the next call.
func (w *walk) candidates() []int32 {
	w.chosen = w.chosen[:0]
	w.operations += len(w.merits)
	for _, j := range w.rejected {
		w.merits[j] = 0
	}
	if w.needsWeights() {
		return w.steepest()
	}
	for j, merit := range w.merits {
		if merit > 0 {
			w.chosen = append(w.chosen, int32(j))
		}
	}
	if len(w.chosen) <= w.count {
		return w.chosen
	}
	for k := range w.count {
		other := k + w.random.IntN(len(w.chosen)-k)
		w.chosen[k], w.chosen[other] = w.chosen[other], w.chosen[k]
	}
	return w.chosen[:w.count]
}

func (w *walk) steepest() []int32 {
	weights := w.weights[:len(w.merits)]
	// least is the steepness to beat, once there are enough.
	least := 0.0
	for j, merit := range w.merits {
		if merit <= least*weights[j] {
			continue
		}
		own := merit / weights[j]
		at := sort.Search(len(w.chosen), func(k int) bool { return w.merits[w.chosen[k]] < own*weights[w.chosen[k]] })
		w.chosen = slices.Insert(w.chosen, at, int32(j))
		if len(w.chosen) >= w.count {
			w.chosen = w.chosen[:w.count]
			last := w.chosen[w.count-1]
			least = w.merits[last] / weights[last]
		}
	}
	return w.chosen
}

// reject leaves an edge alone for some moves.
func (w *walk) reject(j int32) {
	if len(w.rejected) == 0 {
		w.rejectedSince = w.Iterations
	}
	w.rejected = append(w.rejected, j)
}

func (w *walk) forgetRejections() {
	for _, j := range w.rejected {
		w.setReduced(j, w.reduced[j])
	}
	w.rejected = w.rejected[:0]
}

// multiply sets row to the products of a solved vector with the columns that can enter. The caller zeroes it.
func (w *walk) multiply(v *lu.Vector) {
	w.touched = w.touched[:0]
	if 4*len(v.Index) > w.rows {
		dense := w.scatter(v, w.byRows[0])
		for j, p := range w.places {
			if p <= fixed {
				continue
			}
			w.operations += 2 * len(w.columns[j])
			if product := dot(w.columns[j], dense); product != 0 {
				w.row[j] = product
				w.touched = append(w.touched, int32(j))
			}
		}
		clear(dense)
		return
	}
	row, places := w.row, w.places
	for _, slot := range v.Index {
		x := v.Values[slot]
		entries := w.byRow[w.factors.RowOf[slot]]
		for _, e := range entries {
			if places[e.Index] <= fixed {
				continue
			}
			if row[e.Index] == 0 {
				w.touched = append(w.touched, e.Index)
			}
			// A sum that cancels must not be listed twice.
			row[e.Index] = cmp.Or(row[e.Index]+x*e.Value, 1e-100)
		}
		w.operations += 2 * len(entries)
	}
}

func (w *walk) scatter(v *lu.Vector, byRows []float64) []float64 {
	for _, slot := range v.Index {
		byRows[w.factors.RowOf[slot]] = v.Values[slot]
	}
	return byRows
}

// subtractRow takes a multiple of row off the reduced costs, and zeroes it.
func (w *walk) subtractRow(factor float64) {
	for _, j := range w.touched {
		if factor != 0 {
			w.setReduced(j, w.reduced[j]-factor*w.row[j])
		}
		w.row[j] = 0
	}
	w.operations += 4 * len(w.touched)
}

// updateWeights updates the steepest-edge weights for a change of basis. The field row must hold the pivot row.
// It returns false if the weights have drifted too far.
func (w *walk) updateWeights(entering, leaving int32, pivot float64) bool {
	const leastWeight = 1e-4
	own := 0.0
	if w.isReference[entering] {
		own = 1
	}
	weight := own
	for _, slot := range w.edge.Index {
		if w.isReference[w.head[slot]] {
			x := w.edge.Values[slot]
			weight += x * x
			w.scratch.Add(slot, x)
		}
	}
	isAccurate := math.Abs(w.weights[entering]-weight) < 0.5*(1+weight)
	w.factors.SolveTransposed(w.scratch, false)
	products := w.scatter(w.scratch, w.byRows[1])
	for _, j := range w.touched {
		ratio := w.row[j] / pivot
		least := own*ratio*ratio + leastWeight
		if w.isReference[j] {
			least += 1 - leastWeight
		}
		if updated := w.weights[j] + ratio*(ratio*weight-2*dot(w.columns[j], products)); updated > least {
			least = updated
		}
		w.weights[j] = least
		w.operations += 2*len(w.columns[j]) + 8
	}
	w.weights[leaving] = max(weight/(pivot*pivot), leastWeight)
	for _, slot := range w.scratch.Index {
		products[w.factors.RowOf[slot]] = 0
	}
	w.scratch.Clear()
	w.operations += 2 * len(w.edge.Index)
	return isAccurate
}

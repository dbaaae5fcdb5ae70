package conewalk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

const (
	// activeSlack is the relative slack within which a constraint is active.
	activeSlack = 1e-13
	// parallel is the cosine within which a direction runs along a constraint.
	parallel = 1e-13
)

// walk is a point, and the cone of its working constraints.
type walk struct {
	*cone
	x []float64
	// value and size are each row's at x.
	value, size []float64
	// ignored are constraints that d seems to cross only through rounding, until d changes.
	ignored []int
}

func newWalk(s *system, x []float64) *walk {
	w := &walk{cone: newCone(s, x), x: x, value: make([]float64, len(s.rows)), size: make([]float64, len(s.rows))}
	w.measureRows()
	return w
}

// measure returns a row's value at x, and the size that its rounding errors scale with.
func measure(row lp.Column, x []float64) (value, size float64) {
	for k, j := range row.Rows {
		term := row.Values[k] * x[j]
		value += term
		size += math.Abs(term)
	}
	return value, size + 1e-3
}

func (w *walk) measureRows() {
	for i, row := range w.rows {
		w.value[i], w.size[i] = measure(row, w.x)
	}
}

// isStationary reports whether the direction is zero.
func (w *walk) isStationary() bool { return floats.Norm(w.d, math.Inf(1)) <= w.noise }

// nextConstraint returns the active constraint that d crosses most steeply, with step 0. If there
// is none, d is the projection on the whole cone, and it returns the first that blocks the way.
func (w *walk) nextConstraint() (next constraint, step float64) {
	floor := parallel * floats.Norm(w.d, 2)
	steepest := 0.0
	step = math.Inf(1)
	blocked := false // by more than rounding in d, which would otherwise end a ray far away
	consider := func(index int, rate, value, size float64) {
		c := constraint{index: index, side: math.Copysign(1, rate)}
		rate = math.Abs(rate)
		if rate <= floor || slices.Contains(w.ignored, index) {
			return
		}
		distance := c.side * (w.limit(c) - value)
		if distance <= activeSlack*size {
			distance = 0
		}
		blocked = blocked || distance == 0 || rate > w.noise && !math.IsInf(distance, 0)
		if distance/rate < step || distance == 0 && rate > steepest {
			next, step, steepest = c, distance/rate, rate
		}
	}
	for _, j := range w.free {
		consider(j, w.d[j], w.x[j], math.Abs(w.x[j])+1e-3)
	}
	for i, row := range w.rows {
		if index := len(w.x) + i; w.held[index] == 0 {
			consider(index, row.Dot(w.d), w.value[i], w.size[i])
			w.operations += 2 * float64(len(row.Rows))
		}
	}
	if !blocked {
		return constraint{}, step
	}
	return next, step
}

// move goes along d up to the blocking constraint.
func (w *walk) move(step float64, blocking constraint) {
	floats.AddScaled(w.x, step, w.d)
	if blocking.index < len(w.x) {
		w.x[blocking.index] = w.limit(blocking)
	}
	w.snap()
}

// snap projects x back on the working rows, so that rounding errors do not accumulate.
func (w *walk) snap() {
	off := make([]float64, len(w.working))
	shift := make([]float64, len(w.free))
	for place, i := range w.working {
		index := len(w.x) + i
		value, size := measure(w.rows[i], w.x)
		gap := w.limit(constraint{index: index, side: w.held[index]}) - value
		// A gap within rounding error is ignored: on nearly dependent rows it would be magnified.
		if math.Abs(gap) > 1e-15*size {
			off[place] = gap
		}
	}
	w.qr.addMinNorm(shift, off)
	for place, j := range w.free {
		w.x[j] += shift[place]
	}
	w.operations += 2*float64(len(shift)*len(off)) + 4*w.byVariable.Shape().Nonzeros
	w.measureRows()
}

// enter adds an active constraint that d crosses, and finds the new direction.
func (w *walk) enter(next constraint) {
	if w.add(next) {
		w.settle()
	}
	if w.held[next.index] == 0 {
		w.ignored = append(w.ignored, next.index)
		return
	}
	w.ignored = w.ignored[:0]
	if next.index < len(w.x) {
		w.x[next.index] = w.limit(next)
	}
}

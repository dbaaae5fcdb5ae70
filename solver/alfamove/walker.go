package alfamove

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/nnls"
	"lpscale/solver/lp"
)

const (
	// startSlack is the relative slack within which a row is active at a given start, which may
	// have been rounded when it was saved.
	startSlack = 2e-9
	// walkSlack is the same for points that the walk itself has computed.
	walkSlack = 1e-12
	// parallel is the cosine within which a direction runs along a row.
	parallel = 1e-12
)

// walker is the master's state: the point, and the inequalities that are active there.
type walker struct {
	*polytope
	u      []float64
	active []int
}

func newWalker(shape *polytope, start []float64) *walker {
	w := &walker{polytope: shape, u: slices.Clone(start)}
	for i, h := range w.inequalities {
		if h.Slack(w.u) <= startSlack {
			w.active = append(w.active, i)
		}
	}
	w.snap()
	return w
}

// direction recomputes the winning projection exactly, as moving along a worker's approximation
// would overshoot. Without a winner it tries the gradient itself. It returns nil at the optimum.
func (w *walker) direction(winner uint64) []float64 {
	at := activeSet{g: w.g, equalities: w.equalities}
	for _, i := range w.active {
		at.active = append(at.active, w.inequalities[i].A)
	}
	d, hasCrossed := at.along(winner)
	if hasCrossed && winner != 0 {
		// A short projection may cross a row at a wide angle within the workers' slack, and so beat the right one.
		if other, _ := at.along(at.steepestFace()); ascent(other, w.g) > (1+1e-6)*ascent(d, w.g) {
			d = other
		}
	}
	if d == nil && winner != 0 {
		d, _ = at.along(0)
	}
	return d
}

// along returns the unit projection of the gradient on the face of a subset, or nil if that does not ascend. Workers
// accept a direction that crosses a row slightly. Such a row joins the face, unless the subset is empty.
func (at *activeSet) along(subset uint64) (d []float64, hasCrossed bool) {
	for {
		d := span(at.face(nil, subset)).reject(at.g)
		length := floats.Norm(d, 2)
		if length*length <= negligible {
			return nil, hasCrossed
		}
		floats.Scale(1/length, d)
		crossed := uint64(0)
		for i, a := range at.active {
			if subset>>i&1 == 0 && floats.Dot(a, d) > max(parallel, 1e-15/length) {
				crossed = 1 << i
			}
		}
		switch {
		case crossed == 0:
			return d, hasCrossed
		case subset == 0:
			return nil, true
		}
		subset |= crossed
		hasCrossed = true
	}
}

// steepestFace returns the subset that the workers would have chosen without any slack. Its rows are those with a
// positive multiplier in the projection of the gradient on the cone of feasible directions.
func (at *activeSet) steepestFace() (subset uint64) {
	equalities := span(at.equalities)
	var rows [][]float64
	for _, a := range at.active {
		rows = append(rows, equalities.reject(a))
	}
	for i, multiplier := range nnls.Solve(rows, equalities.reject(at.g)) {
		if multiplier > 0 {
			subset |= 1 << i
		}
	}
	return subset
}

// ascent returns how fast the objective rises along a direction, which may be nil.
func ascent(d, g []float64) float64 {
	if d == nil {
		return 0
	}
	return floats.Dot(d, g)
}

// move goes along the unit direction d to the first blocking row, and reports whether there is one.
func (w *walker) move(d []float64) bool {
	step := math.Inf(1)
	blocking := -1
	stays := make([]bool, len(w.inequalities))
	for i, h := range w.inequalities {
		rate := floats.Dot(h.A, d)
		if slices.Contains(w.active, i) {
			// The face stays active by bookkeeping: far from the origin, rounding exceeds any tolerance.
			stays[i] = rate >= -parallel
		} else if distance := (h.B - floats.Dot(h.A, w.u)) / rate; rate > 1e-14 && distance < step {
			step, blocking = distance, i
		}
	}
	if blocking < 0 {
		return false
	}
	floats.AddScaled(w.u, max(step, 0), d)
	w.active = w.active[:0]
	for i, h := range w.inequalities {
		if stays[i] || i == blocking || h.Slack(w.u) <= walkSlack {
			w.active = append(w.active, i)
		}
	}
	w.snap()
	return true
}

// snap puts the point back on its active rows, so that rounding does not add up along the path.
// Bounds go first, and so end up exact.
func (w *walker) snap() {
	var rows []lp.Halfspace
	for _, i := range slices.Backward(w.active) {
		rows = append(rows, w.inequalities[i])
	}
	var b basis
	for _, h := range append(rows, w.equations...) {
		if q := b.add(h.A, 1e-7); q != nil {
			floats.AddScaled(w.u, (h.B-floats.Dot(h.A, w.u))/floats.Dot(h.A, q), q)
		}
	}
}

// operations estimates the arithmetic of one direction and move.
func (w *walker) operations() float64 {
	k := len(w.active) + len(w.equations)
	return float64(len(w.u) * (8*k*k + 8*len(w.inequalities)))
}

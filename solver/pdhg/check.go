package pdhg

import (
	"math"

	"lpscale/solver/comm"
	"lpscale/solver/pdhg/internal/kernel"
)

// point is a pair of local vectors with their products: ax is Ax, and g is Aᵀy.
type point struct{ x, y, ax, g []float64 }

func (b *block) newPoint() point {
	return point{x: b.cols.local(), y: b.rows.local(), ax: b.rows.local(), g: b.cols.local()}
}

func (p point) copyFrom(other point) {
	copy(p.x, other.x)
	copy(p.y, other.y)
	copy(p.ax, other.ax)
	copy(p.g, other.g)
}

// measuredStep is step in its plain form, which keeps the point (x⁺, y⁺) in next, all but its ax. It returns the
// length of the step in the norm in which the method's map is non-expansive.
func (m *method) measuredStep(w float64) (float64, error) {
	tau, sigma := m.stepSizes()
	if err := m.timesY(m.g, m.y); err != nil {
		return 0, err
	}
	p, d, next := m.primal, m.dual, m.next
	for j, x := range p.X {
		next.x[j] = kernel.Clip(x-tau*(p.Cost[j]-m.g[j]), p.Lo[j], p.Hi[j])
		next.g[j] = 2*next.x[j] - x // x̄, until next.g is known
	}
	if err := m.timesX(m.ax, next.g); err != nil {
		return 0, err
	}
	var xx, yy, xy float64
	for i, y := range d.Y {
		s := m.ax[i] - y/sigma
		next.y[i] = sigma * (kernel.Clip(s, d.Lo[i], d.Hi[i]) - s)
		yy += (next.y[i] - y) * (next.y[i] - y)
		d.Y[i] = w*(2*next.y[i]-y) + (1-w)*d.Anchor[i]
	}
	clear(m.ax)
	if err := m.rows.spread(next.y); err != nil {
		return 0, err
	}
	for i := m.rows.owned; i < len(m.y); i++ {
		m.y[i] = w*(2*next.y[i]-m.y[i]) + (1-w)*m.anchor.y[i]
	}
	if err := m.timesY(next.g, next.y); err != nil {
		return 0, err
	}
	for j, x := range p.X {
		move := next.x[j] - x
		xx += move * move
		xy += move * (next.g[j] - m.g[j])
		p.X[j] = w*(next.x[j]+move) + (1-w)*p.Anchor[j]
	}
	m.world.Work(comm.Scalar, float64(12*m.cols.owned+8*m.rows.owned+2*len(m.y)))
	square := m.sums[:1]
	square[0] = m.weight.value*xx + yy/m.weight.value + 2*stepSize*xy
	err := m.world.AllReduce(comm.Sum, square)
	return math.Sqrt(max(square[0], 0)), err
}

// report describes a point. Its objectives and its residuals are in the problem's own units.
type report struct {
	// primal is the objective, and dual the bound that the multipliers give, both without the constant.
	primal, dual float64
	// rowError and costError are the relative norms of the violations of the rows and of the dual constraints.
	// slackError is like costError, but has every reduced cost that does not press its variable against a bound.
	rowError, costError, slackError float64
	// doubt estimates how far the objective is from the optimum: the gap, and what the violations may be worth.
	doubt float64
	// These are scaled norms: of the point, and of its distance from the anchor.
	x, y, movedX, movedY float64
}

// merit is the measure by which the literature stops.
func (r report) merit() float64 {
	return max(r.rowError, r.costError, math.Abs(r.primal-r.dual)/(1+math.Abs(r.primal)+math.Abs(r.dual)))
}

// boundOf returns the limit that a multiplier or a reduced cost belongs to. It is 0 where that limit does not exist.
func boundOf(multiplier, lo, hi float64) (limit float64, exists bool) {
	limit = hi
	if multiplier > 0 {
		limit = lo
	}
	if math.Abs(limit) > math.MaxFloat64 {
		return 0, false
	}
	return limit, true
}

// examine completes the point next, and describes it.
func (m *method) examine() (report, error) {
	next := m.next
	if err := m.timesX(next.ax, next.x); err != nil {
		return report{}, err
	}
	var r report
	var rowWorth, costWorth float64
	for j, c := range m.cost {
		x, reduced := next.x[j], c-next.g[j]
		limit, exists := boundOf(reduced, m.lo[j], m.hi[j])
		r.primal += c * x
		r.dual += reduced * limit
		if !exists || x != limit {
			own := reduced / m.units.col[j]
			r.slackError += own * own
			if !exists {
				r.costError += own * own
				costWorth += math.Abs(reduced * x)
			}
		}
		r.x += x * x
		r.movedX += (x - m.anchor.x[j]) * (x - m.anchor.x[j])
	}
	for i, unit := range m.units.row {
		y := next.y[i]
		limit, _ := boundOf(y, m.rowLo[i], m.rowHi[i])
		r.dual += y * limit
		excess := next.ax[i] - kernel.Clip(next.ax[i], m.rowLo[i], m.rowHi[i])
		r.rowError += (excess * unit) * (excess * unit)
		rowWorth += math.Abs(excess * y)
		r.y += y * y
		r.movedY += (y - m.anchor.y[i]) * (y - m.anchor.y[i])
	}
	m.world.Work(comm.Scalar, float64(12*m.cols.owned+12*m.rows.owned))
	err := m.sum(&r.primal, &r.dual, &r.rowError, &r.costError, &r.slackError, &r.x, &r.y, &r.movedX, &r.movedY,
		&rowWorth, &costWorth)
	u := &m.units
	r.doubt = u.objective * max(rowWorth, math.Abs(r.primal-r.dual)+costWorth)
	r.primal *= u.objective
	r.dual *= u.objective
	r.rowError = math.Sqrt(r.rowError) / (1 + u.limitNorm)
	r.costError = u.objective * math.Sqrt(r.costError) / (1 + u.costNorm)
	r.slackError = u.objective * math.Sqrt(r.slackError) / (1 + u.costNorm)
	for _, square := range []*float64{&r.x, &r.y, &r.movedX, &r.movedY} {
		*square = math.Sqrt(*square)
	}
	return r, err
}

// sum replaces each of some numbers with its sum over all ranks.
func (m *method) sum(numbers ...*float64) error {
	buffer := m.sums[:len(numbers)]
	for k, v := range numbers {
		buffer[k] = *v
	}
	err := m.world.AllReduce(comm.Sum, buffer)
	for k, v := range numbers {
		*v = buffer[k]
	}
	return err
}

package pdhg

import (
	"math"

	"lpscale/solver/comm"
	"lpscale/solver/pdhg/internal/kernel"
)

// point holds the local vectors x and y, and their products with the matrix: ax is Ax, and g is Aᵀy.
type point struct{ x, y, ax, g []float64 }

func (b *block) newPoint() point {
	return point{x: b.cols.newVector(), y: b.rows.newVector(), ax: b.rows.newVector(), g: b.cols.newVector()}
}

func (p point) copyFrom(other point) {
	copy(p.x, other.x)
	copy(p.y, other.y)
	copy(p.ax, other.ax)
	copy(p.g, other.g)
}

// measuredStep makes the same step as step, without the kernels, and stores the point (x⁺, y⁺) in next, except for its
// ax. It returns the fixed-point residual, which is the length of the step in the norm in which the PDHG operator is
// non-expansive.
func (m *method) measuredStep(w float64) (float64, error) {
	tau, sigma := m.stepSizes()
	if err := m.multiplyTransposed(m.g, m.y); err != nil {
		return 0, err
	}
	p, d, next := m.primal, m.dual, m.next
	for j, x := range p.X {
		next.x[j] = kernel.Clip(x-tau*(p.Cost[j]-m.g[j]), p.Lo[j], p.Hi[j])
		next.g[j] = 2*next.x[j] - x // x̄, until next.g is known
	}
	if err := m.multiply(m.ax, next.g); err != nil {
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
	if err := m.rows.broadcastShared(next.y); err != nil {
		return 0, err
	}
	for i := m.rows.owned; i < len(m.y); i++ {
		m.y[i] = w*(2*next.y[i]-m.y[i]) + (1-w)*m.anchor.y[i]
	}
	if err := m.multiplyTransposed(next.g, next.y); err != nil {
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

// evaluation says how near a point is to an optimum. Its objectives and residuals are those of the unscaled problem.
type evaluation struct {
	// Both objectives leave out the constant term.
	primalObjective, dualObjective float64
	// primalResidual is the relative norm of the rows' violations, and dualResidual that of the dual constraints'.
	primalResidual, dualResidual float64
	// slacknessResidual is like dualResidual, but also counts the reduced costs that violate complementary slackness.
	slacknessResidual float64
	// objectiveErrorEstimate estimates the objective's distance from the optimum. It is made of the duality gap and
	// of how much the violations could change the objective.
	objectiveErrorEstimate float64
	// These are the norms of the scaled x and y, and their distances from the anchor.
	xNorm, yNorm, xDistance, yDistance float64
}

// kktError is the relative KKT error, which is the usual stopping criterion of first-order methods.
func (r evaluation) kktError() float64 {
	primal, dual := r.primalObjective, r.dualObjective
	return max(r.primalResidual, r.dualResidual, math.Abs(primal-dual)/(1+math.Abs(primal)+math.Abs(dual)))
}

// pairedBound returns the bound with which the dual objective multiplies a multiplier or a reduced cost: lo for a
// positive one, and otherwise hi. It returns 0 and false if that bound is infinite.
func pairedBound(multiplier, lo, hi float64) (limit float64, exists bool) {
	limit = hi
	if multiplier > 0 {
		limit = lo
	}
	if math.Abs(limit) > math.MaxFloat64 {
		return 0, false
	}
	return limit, true
}

// evaluate computes Ax for the point next, and then evaluates that point.
func (m *method) evaluate() (evaluation, error) {
	next := m.next
	if err := m.multiply(next.ax, next.x); err != nil {
		return evaluation{}, err
	}
	var r evaluation
	var primalEffect, dualEffect float64
	for j, c := range m.cost {
		x, reduced := next.x[j], c-next.g[j]
		limit, exists := pairedBound(reduced, m.lo[j], m.hi[j])
		r.primalObjective += c * x
		r.dualObjective += reduced * limit
		if !exists || x != limit {
			own := reduced / m.scaling.col[j]
			r.slacknessResidual += own * own
			if !exists {
				r.dualResidual += own * own
				dualEffect += math.Abs(reduced * x)
			}
		}
		r.xNorm += x * x
		r.xDistance += (x - m.anchor.x[j]) * (x - m.anchor.x[j])
	}
	for i, unit := range m.scaling.row {
		y := next.y[i]
		limit, _ := pairedBound(y, m.rowLo[i], m.rowHi[i])
		r.dualObjective += y * limit
		excess := next.ax[i] - kernel.Clip(next.ax[i], m.rowLo[i], m.rowHi[i])
		r.primalResidual += (excess * unit) * (excess * unit)
		primalEffect += math.Abs(excess * y)
		r.yNorm += y * y
		r.yDistance += (y - m.anchor.y[i]) * (y - m.anchor.y[i])
	}
	m.world.Work(comm.Scalar, float64(12*m.cols.owned+12*m.rows.owned))
	err := m.sum(&r.primalObjective, &r.dualObjective, &r.primalResidual, &r.dualResidual, &r.slacknessResidual,
		&r.xNorm, &r.yNorm, &r.xDistance, &r.yDistance, &primalEffect, &dualEffect)
	u := &m.scaling
	r.objectiveErrorEstimate = u.objective * max(primalEffect, math.Abs(r.primalObjective-r.dualObjective)+dualEffect)
	r.primalObjective *= u.objective
	r.dualObjective *= u.objective
	r.primalResidual = math.Sqrt(r.primalResidual) / (1 + u.limitNorm)
	r.dualResidual = u.objective * math.Sqrt(r.dualResidual) / (1 + u.costNorm)
	r.slacknessResidual = u.objective * math.Sqrt(r.slacknessResidual) / (1 + u.costNorm)
	for _, square := range []*float64{&r.xNorm, &r.yNorm, &r.xDistance, &r.yDistance} {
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

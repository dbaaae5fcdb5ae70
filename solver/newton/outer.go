package newton

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const (
	// accuracy is the relative residual at which the method stops.
	accuracy  = 1e-9
	maxRounds = 40
	maxBeta   = 1e8
)

// method is one rank's solve. Its vectors of length n are this rank's block.
type method struct {
	*inner
	options Solver
	form    lp.Form
	c, x, u []float64
	// reduced is c − Aᵀu, and size the magnitude of its terms.
	reduced, size []float64
	// costUnit is the size below which costs count as noise.
	costUnit float64
}

func newMethod(s Solver, form lp.Form, g *grid) *method {
	m := &method{
		inner:   newInner(g, form.RowHi, s.MaxIterations),
		options: s,
		form:    form,
		c:       form.C[g.cols.from:g.cols.to],
		u:       make([]float64, g.m),
	}
	m.x = make([]float64, len(m.c))
	m.reduced = slices.Clone(m.c)
	m.size = make([]float64, len(m.c))
	for j := range m.x {
		if image := form.Image(g.cols.from+j, s.Point); image.Role == lp.Plain {
			m.x[j] = image.Value
		}
	}
	m.costUnit = form.CostUnit()
	return m
}

// residuals are the paper's Δ1 = ‖Ax − b‖∞, Δ2 = ‖(Aᵀu − c)₊‖∞ and Δ3 = |cᵀx − bᵀu|.
type residuals struct {
	primal, dual, gap float64
	// optimal is true if all are small relative to the terms of each row and column, and not only relative to
	// the largest of b and c: on Klee-Minty that would let a whole row be wrong.
	optimal bool
}

// overflowed reports whether the iteration has overflowed.
func (r residuals) overflowed() bool { return !(r.primal < math.Inf(1)) }

func (m *method) run(ctx context.Context) (solver.Result, error) {
	start := m.world.Clock()
	var r residuals
	var first []float64
	beta := m.options.Beta
	rounds := 0
	p := make([]float64, m.m)
	for ; !r.optimal && rounds < maxRounds && m.steps < m.maxSteps && m.running(ctx) && !r.overflowed(); rounds++ {
		if rounds >= 2 && beta < maxBeta {
			beta *= 10
		}
		floats.AddScaledTo(m.w, m.x, -beta, m.reduced)
		clear(p) // p is relative to βu, so that its steps are not lost to rounding when β is large
		m.solveDual(ctx, p)
		for j, w := range m.w {
			m.x[j] = max(w, 0)
		}
		floats.AddScaled(m.u, 1/beta, p)
		m.updateReducedCosts()
		r = m.measure(m.x)
		if rounds == 0 {
			first = slices.Clone(m.x)
		}
	}
	result := solver.Result{Status: solver.Optimal}
	// If the first round was already optimal, it is the projection of the start (the paper's theorem 1).
	if r.optimal && (m.form.IsRestated() || !m.isNear(first, m.x)) {
		if x, ok := m.project(ctx); ok {
			m.x = x
			r = m.measure(x)
		} else {
			result.Warnings = []string{"x is optimal, but is not shown to be the optimum nearest to the point"}
		}
	}
	if x := m.gather(m.x); x != nil && !r.overflowed() {
		result.X = m.form.Point(x)
		result.Dual = m.form.Dual(m.u)
		// Scales in a file may be such that small residuals prove little. A matrix that is generated on
		// demand is not checked, as one rank would have to generate all of it.
		if _, stored := m.form.A.(*lp.Sparse); r.optimal && stored {
			r.optimal = m.form.Confirms(result.X, result.Dual, m.options.Traits().Tolerance)
		}
	}
	if !r.optimal {
		result.Status = solver.Limit
		result.Reason = fmt.Sprintf("after %d Newton steps in %d rounds Δ1=%.2g, Δ2=%.2g and Δ3=%.2g; "+
			"newton cannot tell a hard problem from an infeasible or unbounded one, "+
			"so try conewalk or edgewalk, or raise max_iterations", m.steps, rounds, r.primal, r.dual, r.gap)
	}
	result.Iterations = m.steps
	result.Kernel = m.describe()
	result.Phases = []solver.Figure{
		{Name: "linear", Value: m.linearSeconds},
		{Name: "rest", Value: m.world.Clock().Since(start).Now - m.linearSeconds},
	}
	result.Figures = []solver.Figure{
		{Name: "delta1", Value: r.primal},
		{Name: "delta2", Value: r.dual},
		{Name: "delta3", Value: r.gap},
		{Name: "rounds", Value: float64(rounds)},
		{Name: "cg_steps", Value: float64(m.cgSteps)},
		{Name: "grid_rows", Value: float64(m.gridRows)},
		{Name: "grid_cols", Value: float64(m.gridCols)},
		{Name: "rank0_nonzeros", Value: m.a.Shape().Nonzeros},
	}
	return result, m.err
}

func (m *method) describe() string {
	if m.factored {
		return m.scheme + ", factored"
	}
	return m.scheme + ", dense"
}

// updateReducedCosts recomputes the reduced costs from u.
func (m *method) updateReducedCosts() {
	for j := range m.c {
		col := m.a.Column(j, nil)
		var sum, size float64
		for k, i := range col.Rows {
			term := col.Values[k] * m.u[i]
			sum += term
			size += math.Abs(term)
		}
		m.reduced[j], m.size[j] = sum, size
	}
	m.work(3*m.a.Shape().Nonzeros + 4*float64(len(m.c)))
	m.reduceColumns(m.reduced)
	m.reduceColumns(m.size)
	for j, c := range m.c {
		m.reduced[j] = c - m.reduced[j]
		m.size[j] = m.size[j] + math.Abs(c) + m.costUnit/20
	}
}

// measure returns the residuals of x and u, whose reduced costs must be up to date. A primal residual
// of +∞ means that the numbers overflowed.
func (m *method) measure(x []float64) (r residuals) {
	sums, sizes := m.gradient, m.diagonal
	m.times(sums, x)
	m.accumulate(sizes, x, func(part lp.Column, weight float64) {
		for k, i := range part.Rows {
			sizes[i] += math.Abs(part.Values[k]) * weight
		}
	})
	worstRow, objectiveError := 0.0, 0.0
	for i, b := range m.b {
		violation := math.Abs(sums[i] - b)
		r.primal = max(r.primal, violation)
		worstRow = max(worstRow, violation/(1+math.Abs(b)+sizes[i]))
		objectiveError += violation * math.Abs(m.u[i])
	}
	dual := make([]float64, 2)
	value := []float64{floats.Dot(m.c, x)}
	for j, reduced := range m.reduced {
		if !(reduced >= 0) {
			dual[0], dual[1] = max(dual[0], -reduced), max(dual[1], -reduced/m.size[j])
		}
	}
	m.work(4 * float64(len(x)+m.m))
	m.reduce(m.rowComm, comm.Max, dual)
	m.reduce(m.rowComm, comm.Sum, value)
	r.dual = dual[0]
	r.gap = math.Abs(value[0] - floats.Dot(m.b, m.u))
	if !(r.primal+r.dual+r.gap < 1e150) {
		return residuals{primal: math.Inf(1), dual: math.Inf(1), gap: math.Inf(1)}
	}
	// objectiveError is what the objective may gain from the rows that are slightly violated.
	scale := m.costUnit + math.Abs(value[0]+m.form.ShiftCost())
	r.optimal = max(worstRow, dual[1], r.gap/scale, objectiveError/scale/10) <= accuracy
	return r
}

// isNear reports whether two points differ by no more than the method's errors.
func (m *method) isNear(a, b []float64) bool {
	sizes := []float64{floats.Distance(a, b, math.Inf(1)), normInf(b)}
	m.reduce(m.rowComm, comm.Max, sizes)
	return sizes[0] <= 10*accuracy*(1+sizes[1])
}

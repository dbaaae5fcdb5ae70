package pdhg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
	"lpscale/solver/pdhg/internal/kernel"
)

// termination holds the state of the tests that end a solve. Only rank 0 has the whole problem and can verify an
// answer, so all ranks first test a candidate together, by the measures that verification uses.
type termination struct {
	// nextOptimumCheck and nextRayCheck are the first steps at which those tests may run again.
	nextOptimumCheck, nextRayCheck int
	// isUnboundedIfFeasible is set once a ray has been verified. The costs are then 0, and rank 0 holds the ray.
	isUnboundedIfFeasible bool
	ray                   []float64
	// sizes is scratch for the sums of the magnitudes of the terms of each row and column.
	sizes sizes
}

// hasCosts reports whether the iteration has a nonzero objective at present.
func (m *method) hasCosts() bool {
	return m.scaling.largestCost > 0 && !m.isUnboundedIfFeasible && !m.isSeekingFeasibility()
}

// checkTermination returns a verified result if the point next settles the problem, and otherwise a result without a
// status.
func (m *method) checkTermination(r evaluation) (solver.Result, error) {
	costUnit := min(1, m.scaling.largestCost)
	size := costUnit + min(math.Abs(r.primalObjective), math.Abs(r.primalObjective+m.offset))
	isNear := r.primalResidual <= 10*m.Tolerance &&
		(!m.hasCosts() || r.objectiveErrorEstimate <= 0.9*m.Tolerance*size)
	if m.isSeekingFeasibility() && (r.primalResidual <= m.Tolerance || m.steps >= m.feasibility.end) {
		return solver.Result{}, m.endFeasibilityPhase()
	}
	if isNear && !m.isSeekingFeasibility() && m.steps >= m.nextOptimumCheck {
		if result, err := m.tryOptimum(); err != nil || result.Status != "" {
			return result, err
		}
	}
	if m.steps < m.nextRayCheck {
		return solver.Result{}, nil
	}
	m.nextRayCheck = m.steps + m.steps/10
	if result, err := m.tryInfeasible(); err != nil || result.Status != "" || !m.hasCosts() {
		return result, err
	}
	return solver.Result{}, m.tryRay()
}

// isVerified runs a check on rank 0, and tells every rank whether it has passed. The check is counted as so many passes
// over the matrix.
func (m *method) isVerified(passes float64, check func(p *lp.Problem) error) (bool, error) {
	verdict := m.sums[:1]
	verdict[0] = 0
	if m.world.Rank() == 0 {
		shape := m.problem.Shape()
		m.world.Work(comm.Scalar, passes*(4*shape.Nonzeros+20*float64(shape.Rows+shape.Cols)))
		if check(m.problem) == nil {
			verdict[0] = 1
		}
	}
	err := m.world.Bcast(verdict)
	return verdict[0] == 1, err
}

func (m *method) tryOptimum() (result solver.Result, err error) {
	rows, costs, err := m.worstViolations()
	if worst := max(rows, costs); err != nil || worst > m.Tolerance {
		m.weight.noteViolations(rows/m.Tolerance, costs/m.Tolerance)
		// A point that is far from passing will not pass at the next check either.
		if worst > 2*m.Tolerance {
			m.nextOptimumCheck = m.steps + m.steps/100
		}
		return result, err
	}
	if result.X, err = m.assembleX(m.next.x); err != nil {
		return result, err
	}
	if result.Dual, err = m.assembleDual(m.next.y); err != nil {
		return result, err
	}
	result.Status = solver.Optimal
	if !m.hasCosts() {
		clear(result.Dual)
	}
	if m.isUnboundedIfFeasible {
		result.Status, result.Dual, result.Ray = solver.Unbounded, nil, m.ray
	}
	hasPassed, err := m.isVerified(4, func(p *lp.Problem) error {
		_, err := result.Verify(p, m.Tolerance)
		return err
	})
	if !hasPassed {
		m.nextOptimumCheck = m.steps + m.steps/20
		return solver.Result{}, err
	}
	return result, err
}

// worstViolations returns the largest violation of a row, and the largest of a dual constraint, at the point next. Both
// are scaled as lp.VerifyOptimal scales them.
func (m *method) worstViolations() (rows, costs float64, err error) {
	next, u := m.next, &m.scaling
	if err := m.sumTermMagnitudes(next.x, next.y); err != nil {
		return 0, 0, err
	}
	worst := m.sums[:2]
	clear(worst)
	allowance := min(1, 1e-12/m.Tolerance)
	for i, unit := range u.row {
		nearest := kernel.Clip(next.ax[i], m.rowLo[i], m.rowHi[i])
		size := min(1, u.largestEntry[i])/unit + allowance*m.sizes.rows[i] + math.Abs(nearest)
		updateMax(&worst[0], math.Abs(next.ax[i]-nearest)/size)
	}
	floor := max(1e-3*min(1, u.largestCost), 1e-14/m.Tolerance*u.largestCost) / u.objective
	for j := 0; j < len(m.cost) && m.hasCosts(); j++ {
		reduced := m.cost[j] - next.g[j]
		if _, exists := pairedBound(reduced, m.lo[j], m.hi[j]); !exists {
			updateMax(&worst[1], math.Abs(reduced)/(floor*u.col[j]+math.Abs(m.cost[j])+m.sizes.cols[j]))
		}
	}
	m.world.Work(comm.Scalar, float64(6*m.cols.owned+8*m.rows.owned))
	err = m.world.AllReduce(comm.Max, worst)
	return worst[0], worst[1], err
}

// sumTermMagnitudes stores |A||x| and |A|ᵀ|y| in sizes. Both local vectors must have current shared entries.
func (m *method) sumTermMagnitudes(x, y []float64) error {
	if m.sizes.rows == nil {
		m.sizes = m.newSizes()
	}
	s := m.sizes
	clear(s.rows)
	clear(s.cols)
	m.eachLevel(func(cols *[kernel.Lanes]int32, level kernel.Level) {
		for lane, i := range level.Rows {
			s.rows[i] += math.Abs(level.Values[lane] * x[cols[lane]])
			s.cols[cols[lane]] += math.Abs(level.Values[lane] * y[i])
		}
	})
	m.world.Work(comm.Scalar, 6*m.entries())
	return m.reduceBoth(comm.Sum, s)
}

// rayThreshold is the largest ratio of a ray's violation to its improvement of the objective at which the ray is worth
// verifying. Both are taken in the scaled problem.
const rayThreshold = 1e-3

// tryInfeasible tries two Farkas certificates: the change of y since the last restart, and y itself.
func (m *method) tryInfeasible() (result solver.Result, err error) {
	for _, from := range []float64{1, 0} {
		multiplier := func(i int) float64 {
			y := m.next.y[i] - from*m.anchor.y[i]
			if _, exists := pairedBound(y, m.rowLo[i], m.rowHi[i]); !exists {
				return 0
			}
			return y
		}
		var improvement, violation float64
		for i := range m.rowLo {
			limit, _ := pairedBound(multiplier(i), m.rowLo[i], m.rowHi[i])
			improvement += multiplier(i) * limit
		}
		for j := range m.lo {
			reduced := from*m.anchor.g[j] - m.next.g[j]
			limit, exists := pairedBound(reduced, m.lo[j], m.hi[j])
			improvement += reduced * limit
			if !exists {
				violation += reduced * reduced
			}
		}
		m.world.Work(comm.Scalar, float64(5*m.cols.owned+8*m.rows.owned))
		if err := m.sum(&improvement, &violation); err != nil {
			return result, err
		}
		if !(math.Sqrt(violation) < rayThreshold*improvement) {
			continue
		}
		if result, err = m.verifyCertificate(multiplier); err != nil || result.Status != "" {
			return result, err
		}
	}
	return solver.Result{}, nil
}

// verifyCertificate verifies scaled multipliers as a Farkas certificate. It sets more and more of the smallest ones to
// 0, because verification compares each column's sum with that column's own terms, and so fails on a little noise in
// rows that have no part in the contradiction.
func (m *method) verifyCertificate(multiplier func(i int) float64) (solver.Result, error) {
	scaled, err := m.rows.assemble(m.world, multiplier)
	if err != nil {
		return solver.Result{}, err
	}
	y, err := m.rows.assemble(m.world, func(i int) float64 { return multiplier(i) / m.scaling.row[i] })
	if err != nil {
		return solver.Result{}, err
	}
	result := solver.Result{Status: solver.Infeasible, Dual: y}
	hasPassed, err := m.isVerified(16, func(p *lp.Problem) (err error) {
		largest := floats.Norm(scaled, math.Inf(1))
		for _, noise := range []float64{0, 1e-6, 1e-4} {
			for i, v := range scaled {
				if math.Abs(v) < noise*largest {
					y[i] = 0
				}
			}
			if _, err = result.Verify(p, m.Tolerance); err == nil {
				break
			}
		}
		return err
	})
	if !hasPassed {
		return solver.Result{}, err
	}
	return result, err
}

// tryRay tries the change of x since the last restart as an improving ray. If it is one, the problem is unbounded or
// infeasible, and the iteration starts again with a zero objective to find out which.
func (m *method) tryRay() error {
	// along returns a move, or 0 if a finite bound lies in its direction.
	along := func(move, lo, hi float64) float64 {
		if _, isBlocked := pairedBound(-move, lo, hi); isBlocked {
			return 0
		}
		return move
	}
	var improvement, violation float64
	for j, c := range m.cost {
		move := m.next.x[j] - m.anchor.x[j]
		free := along(move, m.lo[j], m.hi[j])
		improvement -= c * free
		violation += (move - free) * (move - free)
	}
	for i := range m.rowLo {
		move := m.next.ax[i] - m.anchor.ax[i]
		blocked := move - along(move, m.rowLo[i], m.rowHi[i])
		violation += blocked * blocked
	}
	m.world.Work(comm.Scalar, float64(6*m.cols.owned+6*m.rows.owned))
	if err := m.sum(&improvement, &violation); err != nil || !(math.Sqrt(violation) < rayThreshold*improvement) {
		return err
	}
	ray, err := m.cols.assemble(m.world, func(j int) float64 {
		return m.scaling.col[j] * along(m.next.x[j]-m.anchor.x[j], m.lo[j], m.hi[j])
	})
	if err != nil {
		return err
	}
	isRay, err := m.isVerified(8, func(p *lp.Problem) error {
		return recessionCone(p).VerifyUnbounded(make([]float64, len(ray)), ray, m.Tolerance)
	})
	if !isRay || err != nil {
		return err
	}
	m.isUnboundedIfFeasible, m.ray = true, ray
	clear(m.cost)
	return m.begin()
}

// recessionCone returns p with each finite limit at 0. It has the same rays, and the origin is feasible.
func recessionCone(p *lp.Problem) *lp.Problem {
	q := *p
	for _, limits := range []*[]float64{&q.Lo, &q.Hi, &q.RowLo, &q.RowHi} {
		*limits = slices.Clone(*limits)
		for k, limit := range *limits {
			if !math.IsInf(limit, 0) {
				(*limits)[k] = 0
			}
		}
	}
	return &q
}

// assembleX returns on rank 0 the problem's own point for the scaled entries x. A variable at a bound is exactly there.
func (m *method) assembleX(x []float64) ([]float64, error) {
	whole, err := m.cols.assemble(m.world, func(j int) float64 {
		switch x[j] {
		case m.lo[j]:
			return math.Inf(-1)
		case m.hi[j]:
			return math.Inf(1)
		default:
			return x[j] * m.scaling.col[j]
		}
	})
	if m.world.Rank() == 0 {
		m.problem.Clamp(whole)
	}
	return whole, err
}

// assembleDual returns on rank 0 the multipliers, in the problem's own sense, for the scaled entries y.
func (m *method) assembleDual(y []float64) ([]float64, error) {
	whole, err := m.rows.assemble(m.world, func(i int) float64 { return y[i] * m.scaling.objective / m.scaling.row[i] })
	for i := range whole {
		whole[i] *= m.problem.Sign()
	}
	return whole, err
}

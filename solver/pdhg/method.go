package pdhg

import (
	"context"
	"fmt"
	"math"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
	"lpscale/solver/pdhg/internal/kernel"
)

const (
	// stepSize is just below the inverse of the bound that scaling gives the matrix's norm.
	stepSize = 0.998
	// checkPeriod is the number of steps from one check to the next.
	checkPeriod = 100
)

// method is one rank's state of a solve.
type method struct {
	Solver
	*stepper
	units  units
	weight weight
	// problem is on rank 0 only, for verifying answers. offset is the constant of its objective, as a minimum.
	problem *lp.Problem
	offset  float64

	// anchor is the point of the last restart, next that of the last measured step, and best that of the least merit.
	anchor, next point
	best         candidate
	// steps counts all steps, and since those since the last restart. begun is the step of the last fresh start.
	steps, since, restarts, begun int
	// first is the length of the first step since the restart, and last that of the one that was last checked.
	// halfway is the length at the last check whose number since the restart was a power of 2.
	first, last, halfway float64
	claims
	probe probe
	sums  [16]float64
}

// candidate is the owned entries of a point, with its merit.
type candidate struct {
	x, y  []float64
	merit float64
	// weight is the primal weight that led there, and size the norm of y.
	weight, size float64
}

func (m *method) stepSizes() (tau, sigma float64) {
	return stepSize / m.weight.value, stepSize * m.weight.value
}

// prepare scales a block, and starts at the point of its bounds that is nearest to 0.
func (m *method) prepare(ctx context.Context, b *block, k kernel.Kernel) (err error) {
	if m.units, err = b.scale(ctx); err != nil {
		return err
	}
	m.anchor = b.newPoint()
	m.next = b.newPoint()
	m.stepper = newStepper(b, k, m.anchor)
	m.best = candidate{x: make([]float64, b.cols.owned), y: make([]float64, b.rows.owned)}
	err = m.begin()
	m.keepBest(report{rowError: math.MaxFloat64})
	return err
}

// begin starts the iteration afresh.
func (m *method) begin() error {
	clear(m.next.y)
	clear(m.next.g)
	for j := range m.lo {
		m.next.x[j] = kernel.Clip(0, m.lo[j], m.hi[j])
	}
	err := m.timesX(m.next.ax, m.next.x)
	m.weight = newWeight(1)
	m.begun = m.steps
	m.restart()
	return err
}

// restart makes the point next the iterate and the anchor.
func (m *method) restart() {
	m.anchor.copyFrom(m.next)
	copy(m.primal.X, m.next.x)
	copy(m.y, m.next.y)
	m.since = 0
	m.last = math.Inf(1)
	m.world.Work(comm.Scalar, float64(3*len(m.g)+3*len(m.y)))
}

func (m *method) keepBest(r report) {
	copy(m.best.x, m.next.x)
	copy(m.best.y, m.next.y)
	m.best.merit = r.merit()
	m.best.weight = m.weight.value
	m.best.size = r.y
	if r.merit() < 1e-6 {
		m.weight.limit = math.Inf(1) // so near the optimum, it no longer runs away
	}
	m.world.Work(comm.Scalar, float64(len(m.best.x)+len(m.best.y)))
}

// iterate makes up to limit steps. It returns a result without a status if no claim has been verified by then.
func (m *method) iterate(ctx context.Context, limit int) (solver.Result, error) {
	for m.steps < limit {
		if ctx.Err() != nil {
			return solver.Result{}, context.Cause(ctx)
		}
		w := float64(m.since+1) / float64(m.since+2)
		m.steps++
		m.since++
		var result solver.Result
		var err error
		switch {
		case m.since%checkPeriod == 0 || m.steps == limit && m.Steps == 0:
			result, err = m.check(w)
		case m.since == 1:
			m.first, err = m.measuredStep(w)
		default:
			tau, sigma := m.stepSizes()
			err = m.step(tau, sigma, w)
		}
		if err != nil || result.Status != "" {
			return result, err
		}
	}
	return solver.Result{}, nil
}

// check makes a step, looks whether its point settles the problem, and restarts from it if that is due.
func (m *method) check(w float64) (solver.Result, error) {
	length, err := m.measuredStep(w)
	if err != nil {
		return solver.Result{}, err
	}
	r, err := m.examine()
	if err != nil {
		return solver.Result{}, err
	}
	if !(r.x+r.y+length < math.MaxFloat64) {
		return m.giveUp("the numbers of the iteration overflowed; scale the problem's rows and columns to like sizes")
	}
	if m.Steps == 0 {
		if r.merit() < m.best.merit && !m.isProbing() {
			m.keepBest(r)
		}
		if r.x == 0 && !m.isProbing() { // while x has not set out, nothing has run away
			m.best.weight, m.best.size = m.weight.value, r.y
		}
		// A claim that is not yet an answer may have begun the iteration afresh.
		if result, err := m.tryClaims(r); err != nil || result.Status != "" || m.since == 0 {
			return result, err
		}
	}
	switch {
	case !m.isRestartDue(length):
	case m.isProbeDue(r):
		err = m.beginProbe()
	default:
		m.restarts++
		m.weight.update(r)
		m.restart()
	}
	return solver.Result{}, err
}

// isRestartDue takes in the length of a checked step. A restart is due when that has fallen far enough, when it has
// fallen somewhat and then risen, or when much of the whole solve has passed without one.
func (m *method) isRestartDue(length float64) bool {
	isDue := length <= 0.2*m.first || length <= 0.5*m.first && length > m.last ||
		float64(m.since) >= 0.36*float64(m.steps-m.begun)
	m.last = length
	if checks := m.since / checkPeriod; checks&(checks-1) == 0 {
		// Only a new weight helps a side that lags and has stalled. Anywhere else, early restarts do much harm.
		isDue = isDue || m.weight.lag != neither && checks >= 8 && length > 0.9*m.halfway
		m.halfway = length
	}
	return isDue
}

// giveUp returns the best point, and claims nothing. It adds to a reason what the verifier says of that point.
func (m *method) giveUp(reason string) (result solver.Result, err error) {
	if result.X, err = m.assembleX(m.best.x); err == nil {
		result.Dual, err = m.assembleDual(m.best.y)
	}
	if err == nil && m.world.Rank() == 0 {
		result.Status = solver.Optimal
		if _, flaw := result.Verify(m.problem, m.Tolerance); flaw != nil {
			reason += fmt.Sprintf(" (at the best point, %v)", flaw)
		}
	}
	result.Status = solver.Limit
	result.Reason = reason + "; raise max_iterations, or use the solver edgewalk"
	return result, err
}

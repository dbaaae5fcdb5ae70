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
	scaling scaling
	weight  primalWeight
	// problem is on rank 0 only, for verifying answers. offset is the constant of its objective, as a minimum.
	problem *lp.Problem
	offset  float64

	// anchor is the point of the last restart, and next is the point of the last measured step. best has had the least
	// KKT error.
	anchor, next point
	best         bestPoint
	// startStep is the step at which the iteration last started from the origin.
	steps, stepsSinceRestart, restarts, startStep int
	// These are fixed-point residuals since the last restart: of the first step, of the last check, and of the last
	// check whose number was a power of 2.
	firstResidual, lastResidual, halfwayResidual float64
	termination
	feasibility feasibilityPhase
	sums        [16]float64
}

// bestPoint holds the owned entries of the best point so far.
type bestPoint struct {
	x, y     []float64
	kktError float64
	// weight is the primal weight with which the point was reached.
	weight, yNorm float64
}

func (m *method) stepSizes() (tau, sigma float64) {
	return stepSize / m.weight.value, stepSize * m.weight.value
}

// prepare scales a block, and starts at the point of its bounds that is nearest to 0.
func (m *method) prepare(ctx context.Context, b *block, k kernel.Kernel) (err error) {
	if m.scaling, err = b.scale(ctx); err != nil {
		return err
	}
	m.anchor = b.newPoint()
	m.next = b.newPoint()
	m.stepper = newStepper(b, k, m.anchor)
	m.best = bestPoint{x: make([]float64, b.cols.owned), y: make([]float64, b.rows.owned)}
	err = m.begin()
	m.keepBest(evaluation{primalResidual: math.MaxFloat64})
	return err
}

// begin starts the iteration afresh.
func (m *method) begin() error {
	clear(m.next.y)
	clear(m.next.g)
	for j := range m.lo {
		m.next.x[j] = kernel.Clip(0, m.lo[j], m.hi[j])
	}
	err := m.multiply(m.next.ax, m.next.x)
	m.weight = newPrimalWeight(1)
	m.startStep = m.steps
	m.restart()
	return err
}

// restart makes the point next the iterate and the anchor.
func (m *method) restart() {
	m.anchor.copyFrom(m.next)
	copy(m.primal.X, m.next.x)
	copy(m.y, m.next.y)
	m.stepsSinceRestart = 0
	m.lastResidual = math.Inf(1)
	m.world.Work(comm.Scalar, float64(3*len(m.g)+3*len(m.y)))
}

func (m *method) keepBest(r evaluation) {
	copy(m.best.x, m.next.x)
	copy(m.best.y, m.next.y)
	m.best.kktError = r.kktError()
	m.best.weight = m.weight.value
	m.best.yNorm = r.yNorm
	if r.kktError() < 1e-6 {
		m.weight.limit = math.Inf(1) // so near the optimum, the weight no longer diverges
	}
	m.world.Work(comm.Scalar, float64(len(m.best.x)+len(m.best.y)))
}

// iterate makes up to limit steps. It returns a result without a status if no answer has been verified by then.
func (m *method) iterate(ctx context.Context, limit int) (solver.Result, error) {
	for m.steps < limit {
		if ctx.Err() != nil {
			return solver.Result{}, context.Cause(ctx)
		}
		w := float64(m.stepsSinceRestart+1) / float64(m.stepsSinceRestart+2)
		m.steps++
		m.stepsSinceRestart++
		var result solver.Result
		var err error
		switch {
		case m.stepsSinceRestart%checkPeriod == 0 || m.steps == limit && m.Steps == 0:
			result, err = m.check(w)
		case m.stepsSinceRestart == 1:
			m.firstResidual, err = m.measuredStep(w)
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

// check makes a measured step, tests for termination, and restarts from the new point if a restart is due.
func (m *method) check(w float64) (solver.Result, error) {
	residual, err := m.measuredStep(w)
	if err != nil {
		return solver.Result{}, err
	}
	r, err := m.evaluate()
	if err != nil {
		return solver.Result{}, err
	}
	if !(r.xNorm+r.yNorm+residual < math.MaxFloat64) {
		return m.giveUp("the numbers of the iteration overflowed; scale the problem's rows and columns to like sizes")
	}
	if m.Steps == 0 {
		if r.kktError() < m.best.kktError && !m.isSeekingFeasibility() {
			m.keepBest(r)
		}
		if r.xNorm == 0 && !m.isSeekingFeasibility() { // while x is still 0, a growing y is no divergence
			m.best.weight, m.best.yNorm = m.weight.value, r.yNorm
		}
		// The test may also have started the iteration afresh, with or without the objective.
		if result, err := m.checkTermination(r); err != nil || result.Status != "" || m.stepsSinceRestart == 0 {
			return result, err
		}
	}
	switch {
	case !m.isRestartDue(residual):
	case m.isFeasibilityPhaseDue(r):
		err = m.beginFeasibilityPhase()
	default:
		m.restarts++
		m.weight.update(r)
		m.restart()
	}
	return solver.Result{}, err
}

// isRestartDue records the fixed-point residual of a check, and applies PDLP's three criteria: the residual has decayed
// sufficiently, it has decayed somewhat and then risen, or much of the solve has passed without a restart.
func (m *method) isRestartDue(residual float64) bool {
	isDue := residual <= 0.2*m.firstResidual ||
		residual <= 0.5*m.firstResidual && residual > m.lastResidual ||
		float64(m.stepsSinceRestart) >= 0.36*float64(m.steps-m.startStep)
	m.lastResidual = residual
	if checks := m.stepsSinceRestart / checkPeriod; checks&(checks-1) == 0 {
		// If one residual lags and progress has stalled, only a new primal weight helps. In any other case, an early
		// restart does much harm.
		isDue = isDue || m.weight.lag != neither && checks >= 8 && residual > 0.9*m.halfwayResidual
		m.halfwayResidual = residual
	}
	return isDue
}

// giveUp returns the best point with the status Limit. It adds to the reason why that point fails verification.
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

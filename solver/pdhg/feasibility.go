package pdhg

import (
	"math"
	"slices"
)

// feasibilityPhase runs the iteration with a zero objective, to find a feasible point or a Farkas certificate. The
// multipliers of an infeasible problem grow without bound, and so do those of some feasible problems once the primal
// weight diverges. With a zero objective, an infeasible problem yields its certificate far sooner. A feasible problem
// yields a feasible point, and the solve then resumes with a limit on the weight.
type feasibilityPhase struct {
	// costs holds the block's objective during the phase, and is nil at other times.
	costs []float64
	// end is the step at which the phase is abandoned, and next is the first step at which another may begin.
	end, next   int
	hasDiverged bool
	// resume and weight are the point and the primal weight at which the solve was interrupted.
	resume point
	weight primalWeight
}

const (
	// The iteration has diverged once y and the primal weight are divergenceFactor times as large as at the best point.
	divergenceFactor = 30
	// stallSteps is the number of steps after which a solve that is still far from an optimum enters the phase.
	stallSteps = 10_000
	// feasibilityPhaseLength limits the steps of the phase, as a multiple of the steps before it.
	feasibilityPhaseLength = 8
)

func (m *method) isSeekingFeasibility() bool { return m.feasibility.costs != nil }

func (m *method) isFeasibilityPhaseDue(r evaluation) bool {
	if m.Steps > 0 || !m.hasCosts() || m.steps < m.feasibility.next {
		return false
	}
	m.feasibility.hasDiverged = r.yNorm > divergenceFactor*m.best.yNorm &&
		m.weight.value > divergenceFactor*m.best.weight && m.steps > stallSteps/10
	return m.feasibility.hasDiverged || m.steps >= stallSteps && m.best.kktError > 0.01
}

func (m *method) beginFeasibilityPhase() error {
	p := &m.feasibility
	p.costs = slices.Clone(m.cost)
	p.weight = m.weight
	p.end = m.steps + feasibilityPhaseLength*m.steps
	p.resume = m.newPoint()
	p.resume.copyFrom(m.next)
	clear(m.cost)
	return m.begin()
}

// endFeasibilityPhase resumes the solve where it was interrupted, or from the best point if it had diverged.
func (m *method) endFeasibilityPhase() error {
	p := &m.feasibility
	copy(m.cost, p.costs)
	p.next = 2 * m.steps
	if m.steps < p.end {
		p.next = math.MaxInt
	}
	m.next.copyFrom(p.resume)
	m.weight = p.weight
	p.costs = nil
	p.resume = point{}
	m.startStep = 0
	if p.hasDiverged {
		m.weight = newPrimalWeight(m.best.weight)
		m.weight.limit = 10 * m.best.weight
		copy(m.next.x, m.best.x)
		copy(m.next.y, m.best.y)
		if err := m.rows.broadcastShared(m.next.y); err != nil {
			return err
		}
		if err := m.multiply(m.next.ax, m.next.x); err != nil {
			return err
		}
		if err := m.multiplyTransposed(m.next.g, m.next.y); err != nil {
			return err
		}
	}
	m.restart()
	return nil
}

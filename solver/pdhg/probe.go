package pdhg

import (
	"math"
	"slices"
)

// probe is a spell without costs. The multipliers of an infeasible problem grow for ever, and so do those of some
// feasible ones once the primal weight runs away. Without costs, the first kind yields its certificate far sooner, and
// the second a feasible point, after which the solve goes on under a limit on the weight.
type probe struct {
	// costs are the block's own while a probe lasts, and nil at other times.
	costs []float64
	// end is the step at which the probe is given up, and next the one before which no other begins.
	end, next  int
	hasRunAway bool
	// resume and weight are where the solve was interrupted.
	resume point
	weight weight
}

const (
	// runaway is how many times as large as at the best point the multipliers must be to have run away.
	runaway = 30
	// patience is the steps after which a solve that has come nowhere near an optimum is probed.
	patience = 10_000
	// probeLength is how many times as long as the solve so far a probe may last.
	probeLength = 8
)

func (m *method) isProbing() bool { return m.probe.costs != nil }

func (m *method) isProbeDue(r report) bool {
	if m.Steps > 0 || !m.hasCosts() || m.steps < m.probe.next {
		return false
	}
	m.probe.hasRunAway = r.y > runaway*m.best.size && m.weight.value > runaway*m.best.weight && m.steps > patience/10
	return m.probe.hasRunAway || m.steps >= patience && m.best.merit > 0.01
}

func (m *method) beginProbe() error {
	p := &m.probe
	p.costs = slices.Clone(m.cost)
	p.weight = m.weight
	p.end = m.steps + probeLength*m.steps
	p.resume = m.newPoint()
	p.resume.copyFrom(m.next)
	clear(m.cost)
	return m.begin()
}

// endProbe goes on where the solve was interrupted, or else from the best point if the weight had run away.
func (m *method) endProbe() error {
	p := &m.probe
	copy(m.cost, p.costs)
	p.next = 2 * m.steps
	if m.steps < p.end {
		p.next = math.MaxInt
	}
	m.next.copyFrom(p.resume)
	m.weight = p.weight
	p.costs = nil
	p.resume = point{}
	m.begun = 0
	if p.hasRunAway {
		m.weight = newWeight(m.best.weight)
		m.weight.limit = 10 * m.best.weight
		copy(m.next.x, m.best.x)
		copy(m.next.y, m.best.y)
		if err := m.rows.spread(m.next.y); err != nil {
			return err
		}
		if err := m.timesX(m.next.ax, m.next.x); err != nil {
			return err
		}
		if err := m.timesY(m.next.g, m.next.y); err != nil {
			return err
		}
	}
	m.restart()
	return nil
}

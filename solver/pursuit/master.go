package pursuit

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/fault"
	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// The range of a cell's edge, relative to the size of the problem.
const (
	minRelativeEdge = 5e-10
	maxRelativeEdge = 1e9
)

// master moves and resizes the cube.
type master struct {
	Solver
	*roundData
	c       comm.Comm
	farm    *bsf.Farm
	problem *lp.Problem

	minEdge float64
	// streaks count, for each axis, the consecutive rounds in which the best cell lay in its upper outer
	// layer, or negatively in the lower one.
	streaks []int
}

func (m *master) run() (solver.Result, error) {
	size := m.size()
	m.edge[0] = cmp.Or(m.Edge, size/float64(m.Cells))
	m.minEdge = minRelativeEdge * size
	m.streaks = make([]int, len(m.centre))
	copy(m.centre, m.problem.Start)
	m.problem.Clamp(m.centre)
	if m.problem.Drift != nil {
		return m.track(maxRelativeEdge * size)
	}
	r := solver.Result{Status: solver.Limit}
	for r.Iterations < m.MaxIterations && m.edge[0] < maxRelativeEdge*size {
		smallest := m.edge[0] <= m.minEdge
		found, err := m.round()
		r.Iterations++
		if err != nil {
			return r, err
		}
		if !found {
			continue
		}
		r.X = slices.Clone(m.centre)
		m.problem.Clamp(r.X)
		if smallest && m.edge[0] <= m.minEdge {
			// The cube has shrunk onto a point. That is a claim of optimality only with a certificate.
			if _, err := m.problem.Unaided().VerifyOptimal(r.X, nil, tolerance/10); err == nil {
				r.Status = solver.Optimal
				return r, nil
			}
		}
	}
	r.Reason = fmt.Sprintf("after %d rounds the cube, whose cells have an edge of %.2g, has not converged; "+
		"pursuit cannot tell a hard problem from an infeasible or unbounded one, "+
		"so try conewalk or edgewalk, or raise max_iterations", r.Iterations, m.edge[0])
	return r, nil
}

// track follows the optimum of a drifting problem. Its data is fixed within a round.
func (m *master) track(maxEdge float64) (solver.Result, error) {
	r := solver.Result{Status: solver.Limit}
	start := m.c.Clock()
	for ; r.Iterations < m.Rounds && m.edge[0] < maxEdge; r.Iterations++ {
		fix := solver.Fix{Asked: m.c.Clock().Since(start).Now, Slack: slack * m.edge[0]}
		if !m.fill(m.problem.Drift.At(r.Iterations, fix.Asked)) {
			return r, fault.Requestf("in round %d the problem changed its size or its set of finite bounds; "+
				"keep those as they were", r.Iterations)
		}
		m.c.Work(comm.Scalar, 8*float64(len(m.order)))
		var err error
		if fix.Fresh, err = m.round(); err != nil {
			return r, err
		}
		fix.X = slices.Clone(m.centre)
		fix.Answered = m.c.Clock().Since(start).Now
		r.Track = append(r.Track, fix)
		if fix.Fresh {
			r.Status, r.X = solver.Tracked, fix.X
		}
	}
	if r.Status == solver.Limit || r.Iterations < m.Rounds {
		r.Status = solver.Limit
		r.Reason = fmt.Sprintf("in %d rounds the cube found no optimum to follow; "+
			"the problem may be infeasible or unbounded", r.Iterations)
	}
	return r, nil
}

// round searches the cube, and reports whether any cell had a point. The cube is then centred on the best.
func (m *master) round() (bool, error) {
	replies, err := m.farm.Step(m.order)
	if err != nil {
		return false, err
	}
	m.c.Work(comm.Scalar, float64(2*len(replies)+8*len(m.centre)))
	best := replies[0]
	for _, reply := range replies[1:] {
		if isBetter(reply[replyCell], reply[replyHeight], best) {
			best = reply
		}
	}
	if best[replyCell] < 0 {
		m.edge[0] *= 2
		return false, nil
	}
	if best[replyHeight] <= 0 && m.isCentreFeasible(slack*m.edge[0]/2) {
		// No cell improves on the last answer. Moving to a worse one could cycle.
		m.shrink()
		clear(m.streaks)
		return true, nil
	}
	m.resize(int(best[replyCell]), best[replyPoint:])
	floats.Add(m.centre, best[replyPoint:])
	return true, nil
}

// resize grows a cube that keeps falling behind, and shrinks one whose best point is near its centre.
func (m *master) resize(cell int, offset []float64) {
	behind := false
	for axis := range m.streaks {
		side := m.layer(cell, axis) / (m.Cells / 2) // ±1 in an outer layer, else 0
		if m.streaks[axis]*side <= 0 {
			m.streaks[axis] = 0
		}
		m.streaks[axis] += side
		behind = behind || m.streaks[axis]*side >= 3
	}
	switch {
	case behind:
		m.edge[0] *= 1.5
	case floats.Norm(offset, 2) <= float64(m.Cells)*m.edge[0]/4:
		m.shrink()
	}
}

func (m *master) shrink() { m.edge[0] = max(m.edge[0]/2, m.minEdge) }

// isCentreFeasible reports whether the cube's centre violates no constraint by more than tol.
func (m *master) isCentreFeasible(tol float64) bool {
	for i, margin := range m.b {
		for j, column := range m.columns {
			margin -= column[i] * m.centre[j]
		}
		if margin < -tol {
			return false
		}
	}
	return true
}

package newton

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const (
	// slackScale is how much cheaper than a variable a slack is to move. Each pass of a projection
	// divides the slacks' influence on the result by its square.
	slackScale = 100
	maxPasses  = 12
)

// project returns the optimum that is nearest to the user's point in the user's own variables.
//
// Given an optimal u, the optima are the feasible points that are 0 wherever a reduced cost is
// positive, so this is the Newton loop once more with those variables fixed at 0. A slack should
// not affect the distance: it is made cheap to move, and penalised only for leaving its value in the last pass.
func (m *method) project(ctx context.Context) ([]float64, bool) {
	images := make([]lp.Image, len(m.x))
	scales := make([]float64, len(m.x))
	for j := range images {
		images[j] = m.form.Image(m.cols.from+j, m.options.Point)
		switch images[j].Role {
		case lp.Plain:
			scales[j] = 1
		case lp.Half:
			scales[j] = 1 / math.Sqrt2
		case lp.Slack:
			scales[j] = slackScale * images[j].RowLength
		}
	}
	// Two halves that both stay above 0 act as one free variable. No entry of the answer exceeds bound.
	squares := []float64{floats.Dot(m.x, m.x)}
	m.reduce(m.rowComm, comm.Sum, squares)
	bound := 1 + math.Sqrt(squares[0]) + 2*floats.Norm(m.options.Point, 2)

	original := m.a
	if m.form.IsRestated() {
		m.a = scaleColumns(original, scales)
	}
	for j, image := range images {
		switch {
		case m.x[j] == 0 && m.reduced[j] > accuracy*m.size[j]:
			m.w[j] = -1e100
		case image.Role == lp.Slack:
			m.w[j] = m.x[j] / scales[j]
		case image.Role == lp.Half:
			m.w[j] = (image.Value/2 + bound) / scales[j]
		default:
			m.w[j] = image.Value
		}
	}
	x := slices.Clone(m.x)
	converged := false
	for pass := 0; pass < maxPasses && !converged; pass++ {
		previous := slices.Clone(x)
		m.solveDual(ctx, make([]float64, m.m))
		for j, w := range m.w {
			// A slack's centre moves by as much as the slack did, and the multipliers are kept.
			x[j] = max(w, 0) * scales[j]
			if images[j].Role == lp.Slack {
				m.w[j] += (x[j] - previous[j]) / scales[j]
			}
		}
		converged = !m.form.IsRestated() || m.isNear(previous, x)
	}
	m.a = original
	return x, converged && m.measure(x).optimal
}

func scaleColumns(a *lp.Sparse, scales []float64) *lp.Sparse {
	scaled := lp.NewSparse(a.Shape().Rows, int(a.Shape().Nonzeros))
	for j, col := range lp.Columns(a) {
		scaled.Append(col)
		floats.Scale(scales[j], scaled.Column(j, nil).Values)
	}
	return scaled
}

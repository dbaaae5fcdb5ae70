// Package fejermap is the Fejér map of a system of inequalities, which pursuit and fejer share.
// A step moves a point against the rows that it violates: x −= weight·Σ (a_iᵀx − b_i)₊·a_i.
package fejermap

import "lpscale/solver/lp"

// Map is the map of one system. It is not safe for concurrent use.
type Map struct {
	// Columns are the columns of the system's matrix.
	Columns []lp.Column
	// Weight is the weight of each violated row. If it is 0, one over their number is used.
	Weight float64
	// Clip keeps x ≥ 0.
	Clip bool
	// Operations counts the floating-point operations performed.
	Operations float64

	moves, scratch []float64
}

// New returns the map of a matrix with the given columns and number of rows.
func New(columns []lp.Column, rows int) *Map {
	return &Map{Columns: columns, moves: make([]float64, len(columns)), scratch: make([]float64, rows)}
}

// Block takes the given number of steps on block, which holds the coordinates of x from index first.
// The other coordinates stay fixed, in x and in the rows' inner products. residuals is Ax − b at the
// start. It is not modified, so that blocks are independent of one another.
func (m *Map) Block(block []float64, first int, residuals []float64, steps int) {
	if steps > 1 {
		residuals = m.scratch[:copy(m.scratch, residuals)]
	}
	for step := range steps {
		m.Step(block, first, residuals)
		if step < steps-1 {
			m.UpdateResiduals(residuals, first, m.moves[:len(block)])
		}
	}
}

// Step takes one step on a block and returns the change in each coordinate. The result is valid
// until the next step.
func (m *Map) Step(block []float64, first int, residuals []float64) []float64 {
	weight, moves := m.Weight, m.moves[:len(block)]
	if weight == 0 {
		violated := 0
		for _, r := range residuals {
			if r > 0 {
				violated++
			}
		}
		weight = 1 / float64(max(1, violated))
	}
	for j, x := range block {
		col, gradient := m.Columns[first+j], 0.0
		for k, i := range col.Rows {
			if r := residuals[i]; r > 0 {
				gradient += r * col.Values[k]
			}
		}
		moves[j] = -weight * gradient
		if m.Clip && x+moves[j] < 0 {
			moves[j] = -x
		}
		block[j] += moves[j]
		m.Operations += float64(2*len(col.Rows) + 4)
	}
	return moves
}

// UpdateResiduals updates residuals for the given changes in the coordinates from index first.
func (m *Map) UpdateResiduals(residuals []float64, first int, moves []float64) {
	for j, move := range moves {
		m.Columns[first+j].AddTo(residuals, move)
		m.Operations += float64(2 * len(m.Columns[first+j].Rows))
	}
}

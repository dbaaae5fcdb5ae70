// Package fejermap is the Fejér map of a system of inequalities, which pursuit and fejer share.
// A step moves a point against the rows that it violates: x −= weight·Σ (a_iᵀx − b_i)₊·a_i.
package fejermap

import "lpscale/solver/lp"

// Map is the map of one system. It is not safe for concurrent use.
type Map struct {
	// Columns are those of the system's matrix.
	Columns []lp.Column
	// Weight is that of each violated row; 0 stands for one over their number.
	Weight float64
	// Clip keeps x ≥ 0.
	Clip bool
	// Operations counts the arithmetic done.
	Operations float64

	moves, own []float64
}

// New returns the map of a matrix with so many rows.
func New(columns []lp.Column, rows int) *Map {
	return &Map{Columns: columns, moves: make([]float64, len(columns)), own: make([]float64, rows)}
}

// Block takes steps on the coordinates of x from first on, which block holds, while all others
// stay frozen: in place, and also in the rows' inner products. residuals is Ax − b at the start,
// and is left as it is, so that blocks are independent of one another.
func (m *Map) Block(block []float64, first int, residuals []float64, steps int) {
	if steps > 1 {
		residuals = m.own[:copy(m.own, residuals)]
	}
	for step := range steps {
		m.Step(block, first, residuals)
		if step < steps-1 {
			m.Follow(residuals, first, m.moves[:len(block)])
		}
	}
}

// Step takes one step on a block, and returns its moves, which are valid until the next.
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
		col, pull := m.Columns[first+j], 0.0
		for k, i := range col.Rows {
			if r := residuals[i]; r > 0 {
				pull += r * col.Values[k]
			}
		}
		moves[j] = -weight * pull
		if m.Clip && x+moves[j] < 0 {
			moves[j] = -x
		}
		block[j] += moves[j]
		m.Operations += float64(2*len(col.Rows) + 4)
	}
	return moves
}

// Follow brings the residuals up to date with moves of the coordinates from first on.
func (m *Map) Follow(residuals []float64, first int, moves []float64) {
	for j, move := range moves {
		m.Columns[first+j].AddTo(residuals, move)
		m.Operations += float64(2 * len(m.Columns[first+j].Rows))
	}
}
